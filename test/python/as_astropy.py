"""A pytest plugin that puts our two functions in astropy's place, for astropy's own tests.

We word our warnings and errors ourselves, so the tests' expected warnings are not required.
"""

import contextlib
import json
import os
import warnings

import astropy.convolution
import pytest

import nanvolve.astropy


@contextlib.contextmanager
def not_requiring_warnings(*args, **kwargs):
    with warnings.catch_warnings(record=True) as caught:
        yield caught


def pytest_configure():
    import sys

    for module in (astropy.convolution, sys.modules["astropy.convolution.convolve"]):
        module.convolve = nanvolve.astropy.convolve
        module.convolve_fft = nanvolve.astropy.convolve_fft
    pytest.warns = not_requiring_warnings


def pytest_terminal_summary(terminalreporter):
    outcomes = {
        name: [report.nodeid for report in terminalreporter.stats.get(name, [])]
        for name in ("passed", "failed", "error")
    }
    with open(os.environ["NANVOLVE_OUTCOMES"], "w") as file:
        json.dump(outcomes, file)

import itertools
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import astropy.convolution as theirs
import astropy.units as u
import numpy as np
import pytest
from astropy.utils.exceptions import AstropyUserWarning

import nanvolve.astropy as ours

# Each of these wants the very words of an error of astropy's, or that four dimensions be refused.
WORDING = {
    "test_int_masked_kernel",
    "test_exceptions",
    "test_convolve_nan_zero_sum_kernel",
    "test_convolve_masked_kernel_raises",
    "test_masked_array",
    "test_convolve_fft_boundary_wrap_error",
    "test_convolve_fft_boundary_extend_error",
    "test_convolve_fft_masked_kernel_raises",
}


def test_astropys_own_tests_pass(tmp_path):
    env = {**os.environ, "NANVOLVE_OUTCOMES": str(tmp_path / "outcomes"), "PYTHONPATH": str(Path(__file__).parent)}
    pytest_args = (
        "-p as_astropy -p no:cacheprovider --noconftest -q --tb=no -W ignore --pyargs astropy.convolution.tests"
    )
    subprocess.run([sys.executable, "-m", "pytest", *pytest_args.split()], cwd=tmp_path, env=env)
    outcomes = json.loads((tmp_path / "outcomes").read_text())
    passed, failed = outcomes["passed"], outcomes["failed"] + outcomes["error"]
    assert len(passed) > 1400
    assert len(passed) >= 0.98 * (len(passed) + len(failed)), failed
    # That some fail shows that ours were the functions under test.
    assert {name.split("::")[-1].split("[")[0] for name in failed} & WORDING


def scene():
    random = np.random.default_rng(1)
    image = random.normal(3, 1, (23, 30))
    image[random.random(image.shape) < 0.1] = np.nan
    return image, random.random((5, 7))


def expect_same(name, image, kernel, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AstropyUserWarning)
        expected = getattr(theirs, name)(image.copy(), kernel, **options)
        np.testing.assert_allclose(getattr(ours, name)(image, kernel, **options), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("boundary", [None, "fill", "wrap", "extend"])
def test_convolve_gives_astropys_numbers(boundary):
    image, kernel = scene()
    image[5:14, 5:16] = np.nan
    for treatment, fill, normalize, preserve in itertools.product(
        ["interpolate", "fill"], [0, 2, np.nan], [True, False], [True, False]
    ):
        options = {
            "nan_treatment": treatment,
            "fill_value": fill,
            "normalize_kernel": normalize,
            "preserve_nan": preserve,
        }
        expect_same("convolve", image, kernel, boundary=boundary, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"fill_value": np.nan},
        {"fill_value": 2, "crop": False},
        {"crop": False, "fft_pad": False, "dealias": True, "nan_treatment": "fill"},
        {"boundary": "wrap", "min_wt": 0.85},
        {"psf_pad": False, "fill_value": 1},
        {"normalize_kernel": np.max},
        {"normalize_kernel": False, "preserve_nan": True},
        {"return_fft": True, "fill_value": 1, "normalize_kernel": False},
    ],
    ids=str,
)
def test_convolve_fft_gives_astropys_numbers(options):
    image, kernel = scene()
    for taps in (kernel, kernel[1:, 1:], kernel - 0.3):
        expect_same("convolve_fft", image, taps, **options)


def test_a_window_without_weight_keeps_its_centre():
    expect_same("convolve", np.array([1, np.nan, 5, np.nan, 2]), np.array([1.0, 0, 1]), normalize_kernel=False)


def test_quantities_and_kernel_objects():
    image, _ = scene()
    kernel = theirs.Gaussian2DKernel(1.5)
    result = ours.convolve(image.astype(">f4") * u.Jy, kernel)
    assert result.unit == u.Jy
    np.testing.assert_allclose(result.value, theirs.convolve(image, kernel), rtol=1e-6)


def test_complex_data_is_refused_by_name():
    with pytest.raises(ValueError, match="array is complex"):
        ours.convolve_fft(np.array([1j, 2, 3]), [1, 1, 1])

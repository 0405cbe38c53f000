"""The three calls. They take arrays apart and put results together; every rule is the engine's."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ._arrays import as_array, is_instance
from ._bridge import Progress, call
from ._wire import Constant, Options, Room

# The options that have an entry for each sample.
_COMPANIONS = ("weights", "variance", "mask")


class Result(NamedTuple):
    """What a call gives if it is asked for more than the values. Each array is of the data's kind."""

    data: Any
    variance: Any = None
    coverage: Any = None
    clipped: Any = None


def convolve(data: Any, kernel: Any, **options: Any) -> Any:
    """Convolves data that has gaps with a kernel, counting samples. The options are those of docs/reference.md.

    The result is an array of the data's kind, or a `Result` if `variance` or `coverage` is passed.

    >>> convolve([1, np.nan, 3], [1, 1, 1], boundary="ignore", normalize_kernel=True)
    array([1., 2., 3.])
    """
    taps = as_array(kernel, "kernel")
    if callable(options.get("normalize_kernel")):
        options["normalize_kernel"] = Constant(options["normalize_kernel"](taps))
    return _run("convolve", data, {**options, "kernel": taps})


def smooth(data: Any, **options: Any) -> Any:
    """Smooths data in its own units. The options are those of docs/smoothing.md.

    The result is an array of the data's kind, or a `Result` if `variance`, `coverage` or `clipped=True` is passed.

    >>> smooth(sst, fwhm="300 km", gaps="barrier")
    """
    return _run("smooth", data, options)


def smooth_to(data: Any, **options: Any) -> Any:
    """Takes data from its own resolution, `from_`, to a target. The options are those of docs/beams.md and of `smooth`.

    >>> smooth_to(spectrum, resolving_power=2000, from_={"resolving_power": 5000})
    """
    return _run("smoothTo", data, options)


def _run(name: str, data: Any, given: Mapping[str, Any]) -> Any:
    options = {key: _with_arrays(key, value) for key, value in given.items() if value is not None}
    on_progress: Progress | None = options.pop("on_progress", None)
    wants_clipped = bool(options.pop("clipped", False))
    if wants_clipped and "clip" not in options:
        raise ValueError("clipped is True, but nothing is clipped; pass clip too")
    if "out" in options:
        raise ValueError("out is not an option in Python; use the array that is returned")
    companions = {key: options.pop(key) for key in _COMPANIONS if np.ndim(options.get(key, 0)) > 0}

    is_labelled = is_instance(data, "xarray", "DataArray")
    if is_labelled:
        from . import _xarray

        companions = {key: _xarray.aligned(value, data, key) for key, value in companions.items()}
    job = {"name": name, "options": Options(options), "dataArray": _xarray.describe(data) if is_labelled else None}
    samples = data.data if is_labelled else data

    if is_instance(samples, "dask.array", "Array"):
        from . import _dask

        if on_progress:
            raise ValueError(
                "on_progress cannot follow a Dask array, which is computed later; use Dask's own progress bar"
            )
        reply = _dask.lazily(job, samples, companions)
    else:
        values = as_array(samples, "data")
        inputs = {"values": values, **{key: as_array(value, key) for key, value in companions.items()}}
        reply = call(
            "whole", {"job": job, "inputs": inputs, "room": Room(values) if name == "convolve" else None}, on_progress
        )

    parts = {part: array for part, array in reply["arrays"].items() if part != "clipped" or wants_clipped}
    for part, array in parts.items():
        array = array.astype(bool) if part == "clipped" else _like(samples, array, part)
        parts[part] = _xarray.labelled(array, data, reply["descriptions"][part]) if is_labelled else array
    values = parts.pop("values")
    return Result(values, **parts) if parts else values


def _with_arrays(name: str, value: Any) -> Any:
    """An option, with each array in it as NumPy's. Those that go sample by sample may be lazy, and are left as they are."""
    if isinstance(value, Mapping):
        return {key: _with_arrays(key, field) for key, field in value.items()}
    is_array = name in ("kernel", "psf") or (hasattr(value, "ndim") and value.ndim > 0)
    if not is_array or name in _COMPANIONS:
        return value
    # Widths with a unit, one for each axis.
    return list(value) if hasattr(value, "unit") and name not in ("kernel", "psf") else as_array(value, name)


def _like(samples: Any, result: Any, part: str) -> Any:
    """A masked array gives one that is masked at its NaN, and a Quantity one with its unit."""
    if isinstance(samples, np.ma.MaskedArray):
        return np.ma.masked_array(result, np.isnan(result))
    if is_instance(samples, "astropy.units", "Quantity") and part != "coverage":
        return sys.modules["astropy.units"].Quantity(
            result, samples.unit ** (2 if part == "variance" else 1), copy=False
        )
    return result

"""The calls. Each gives an object of the type that it was given, as docs/python.md describes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._bridge import call
from ._objects import adapter_of, take_apart
from ._objects.arrays import Arrays
from ._objects.parts import is_instance
from ._objects.samples import as_array
from ._options import plain, with_keywords
from ._run import run
from .generated import options as keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack


@with_keywords(keywords.ConvolveOptions)
def convolve(data: Any, kernel: Any, **options: Unpack[keywords.ConvolveOptions]) -> Any:
    """Convolves data that has gaps with a kernel, counting samples.

    The result is of the data's type, or a `Result` if `variance` or `coverage` is passed.

    >>> convolve([1, np.nan, 3], [1, 1, 1], boundary="ignore", normalize_kernel=True)
    array([1., 2., 3.])
    """
    given: dict[str, Any] = dict(options)
    if callable(given.get("normalize_kernel")):
        given["normalize_kernel"] = {"$constant": float(given["normalize_kernel"](as_array(kernel, "kernel")))}
    return run("convolve", data, given, kernel=kernel)


@with_keywords(keywords.SmoothOptions)
def smooth(data: Any, **options: Unpack[keywords.SmoothOptions]) -> Any:
    """Smooths data in its own units: each output is the weighted mean of the valid samples around it.

    The result is of the data's type, or a `Result` if `variance`, `coverage` or `clipped` is passed.

    >>> smooth(sst, fwhm="300 km", gaps="barrier")
    >>> smooth(frame, box="30D", align="trailing")
    """
    return run("smooth", data, options)


@with_keywords(keywords.SmoothToOptions)
def smooth_to(data: Any, **options: Unpack[keywords.SmoothToOptions]) -> Any:
    """Takes data from its own resolution, `from_`, to a target: a beam, a line's width or a point-spread function.

    >>> smooth_to(hdu, beam=60 * u.arcsec)
    >>> smooth_to(spectrum, resolving_power=2000, from_={"resolving_power": 5000})
    """
    return run("smoothTo", data, options)


@with_keywords(keywords.InterpolateNansOptions)
def interpolate_nans(data: Any, kernel: Any, **options: Unpack[keywords.InterpolateNansOptions]) -> Any:
    """Fills each gap with the kernel-weighted mean of the samples around it, and leaves valid samples as they are.

    >>> interpolate_nans([1, np.nan, 5, 6], [1, 1, 1])
    array([1., 3., 5., 6.])
    """
    return run("interpolateNans", data, options, kernel=kernel)


@with_keywords(keywords.RebinOptions)
def rebin(data: Any, factor: int | Sequence[int], **options: Unpack[keywords.RebinOptions]) -> Any:
    """Joins blocks of `factor` samples into one, skipping gaps. Coordinates and headers follow.

    >>> rebin(hdu, 4)
    """
    return run("rebin", data, options, factor=factor)


@with_keywords(keywords.CollapseOptions)
def collapse(
    data: Any,
    axes: int | str | Sequence[int | str],
    statistic: Literal["mean", "sum", "integral"] = "mean",
    **options: Unpack[keywords.CollapseOptions],
) -> Any:
    """Takes the mean, sum or integral along one or more axes, which it drops. Gaps are skipped.

    >>> collapse(sst, ["lat", "lon"])
    """
    return run("collapse", data, options, axes=axes, statistic=statistic)


@with_keywords(keywords.VarconvolveOptions)
def varconvolve(x: Any, y: Any, kernel: Any, width: Any = None, **options: Unpack[keywords.VarconvolveOptions]) -> Any:
    """Convolves y(x) with a "gaussian", "box" or "lorentzian" whose width, in x's units, varies along x.

    `width` is one number, an array with one for each sample, a function of x, or ``{"resolving_power": R}``. Leave out
    `x` for an object that has its own. If `mode` changes the x of a NumPy array, the result is a `Result` that has it.

    >>> varconvolve(wavelength, flux, "gaussian", {"resolving_power": 2000})
    >>> varconvolve(spectrum, "gaussian", 2 * u.AA)
    """
    if isinstance(y, str):
        x, y, kernel, width = None, x, y, kernel
    if not isinstance(kernel, str):
        raise ValueError(f'kernel is a {type(kernel).__name__}, but must be "gaussian", "box" or "lorentzian"')
    if callable(width):
        if x is None:
            raise ValueError("width is a function of x, which was left out; pass x, or a width for each sample")
        width = [width(position) for position in x]
    if isinstance(width, list | tuple):
        width = np.asarray(width) if not hasattr(width[0], "unit") else type(width[0])(width)
    return run("varconvolve", y, {**options, "x": x}, profile=kernel, width=width)


def common_beam(*items: Any) -> dict[str, Any]:
    """The smallest beam that all these images, cubes and beams can be smoothed to. Pass it to `smooth_to` as `beam`.

    >>> smooth_to(line, beam=common_beam([line, continuum]))
    """
    listed = items[0] if len(items) == 1 and type(items[0]) in (list, tuple) else items
    beams = [entry for item in listed for entry in (item if is_instance(item, "radio_beam", "Beams") else [item])]
    described = [
        {"beam": plain(item, "beam")}
        if adapter_of(item) is Arrays
        else {"object": take_apart(item, "arrays").description()}
        for item in beams
    ]
    beam: dict[str, Any] = call("commonBeam", described)
    return beam

"""`convolve` and `convolve_fft` with astropy's arguments, defaults and numbers. docs/python.md lists the differences."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from astropy.convolution import Kernel, Kernel1D, Kernel2D
from astropy.convolution.utils import KernelSizeError
from astropy.nddata import NDData
from astropy.utils.exceptions import AstropyUserWarning

from ._bridge import call
from ._objects.parts import Array
from ._objects.samples import as_array
from ._options import as_options

__all__ = ["convolve", "convolve_fft"]

_ERRORS = {"kernel-size": KernelSizeError, "not-implemented": NotImplementedError}


def convolve(
    array: Any,
    kernel: Any,
    boundary: str | None = "fill",
    fill_value: float = 0.0,
    nan_treatment: str = "interpolate",
    normalize_kernel: bool = True,
    mask: Any = None,
    preserve_nan: bool = False,
    normalization_zero_tol: float = 1e-8,
) -> Any:
    """Convolves an array, Quantity, NDData or Kernel with a kernel of odd size, as `astropy.convolution.convolve` does."""
    if isinstance(array, Kernel) and isinstance(kernel, Kernel):
        warnings.warn("two kernels are convolved with the default options, whatever was passed", AstropyUserWarning, 2)
        boundary, fill_value, nan_treatment, normalize_kernel = "fill", 0.0, "interpolate", True
    samples, unit, dtype = _unpack(array, mask)
    options = {
        "boundary": boundary,
        "fill_value": float(fill_value),
        "nan_treatment": nan_treatment,
        "normalize_kernel": bool(normalize_kernel),
        "preserve_nan": bool(preserve_nan),
        "normalization_zero_tol": normalization_zero_tol,
    }
    result = _call("astropyConvolve", samples, kernel, options)
    if isinstance(array, Kernel):
        return _as_kernel(result, array, kernel)
    return _with_unit(result.astype(dtype, copy=False) if dtype.kind == "f" else result, unit)


def convolve_fft(
    array: Any,
    kernel: Any,
    boundary: str | None = "fill",
    fill_value: float = 0.0,
    nan_treatment: str = "interpolate",
    normalize_kernel: bool | Callable[[Array], complex] = True,
    normalization_zero_tol: float = 1e-8,
    preserve_nan: bool = False,
    mask: Any = None,
    crop: bool = True,
    return_fft: bool = False,
    fft_pad: bool | None = None,
    psf_pad: bool | None = None,
    min_wt: float = 0.0,
    allow_huge: bool = False,
    fftn: object = np.fft.fftn,
    ifftn: object = np.fft.ifftn,
    complex_dtype: object = complex,
    dealias: bool = False,
) -> Any:
    """Gives the numbers of `astropy.convolution.convolve_fft`, by whichever method is quickest.

    `allow_huge`, `fftn`, `ifftn` and `complex_dtype` only say how astropy should work, and have no effect here.
    """
    if isinstance(array, Kernel) and isinstance(kernel, Kernel):
        raise TypeError("convolve_fft takes no Kernel as its array; use convolve for two kernels")
    samples, unit, _ = _unpack(array, mask)
    divisor: object = bool(normalize_kernel)
    if callable(normalize_kernel):
        divisor = {"$constant": complex(normalize_kernel(as_array(kernel, "kernel"))).real}
    options = {
        "boundary": boundary,
        "fill_value": float(fill_value),
        "nan_treatment": nan_treatment,
        "normalize_kernel": divisor,
        "normalization_zero_tol": normalization_zero_tol,
        "preserve_nan": bool(preserve_nan),
        "crop": bool(crop),
        "return_fft": bool(return_fft),
        "fft_pad": fft_pad,
        "psf_pad": psf_pad,
        "min_wt": min_wt,
        "dealias": bool(dealias),
    }
    result = _call("astropyConvolveFft", samples, kernel, options)
    return _with_unit(result["real"] + 1j * result["imag"] if return_fft else result["values"], unit)


def _unpack(array: Any, mask: Any) -> tuple[Array, Any, np.dtype[Any]]:
    """The samples as float64 with their mask, their unit, and the type that they came in."""
    unit = getattr(array, "unit", None)
    if isinstance(array, NDData):
        array, mask = array.data, array.mask if mask is None else mask
    given = as_array(array, "array")
    samples = given.astype(np.float64, copy=False)
    if mask is not None:
        samples = np.ma.masked_array(samples, np.ma.getmaskarray(samples) | (np.asarray(mask) != 0))
    return samples, unit, given.dtype


def _call(operation: str, samples: Array, kernel: Any, options: dict[str, Any]) -> Any:
    taps = as_array(kernel, "kernel")
    if np.ma.is_masked(taps):
        raise ValueError("kernel has masked values, but every tap must be a number; pass kernel.filled(0)")
    arguments = {"data": samples, "kernel": taps.astype(np.float64), "options": as_options(options)}
    return call(operation, arguments, samples.nbytes, category=AstropyUserWarning, errors=_ERRORS)


def _with_unit(result: Array, unit: Any) -> Any:
    return result if unit is None else result << unit


def _as_kernel(result: Array, first: Any, second: Any) -> Any:
    kernel = (Kernel1D if result.ndim == 1 else Kernel2D)(array=result)
    # A Kernel has no public way to say what it is.
    kernel._is_bool = False
    kernel._separable = first.separable and (not isinstance(second, Kernel) or second.separable)
    return kernel

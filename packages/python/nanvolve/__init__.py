"""Convolution for data with gaps, on NumPy, xarray and Dask. The engine is nanvolve's own, in an embedded V8."""

from . import kernels
from ._bridge import NanvolveWarning
from ._calls import Result, convolve, smooth, smooth_to

__all__ = ["NanvolveWarning", "Result", "convolve", "kernels", "smooth", "smooth_to"]

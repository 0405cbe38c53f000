"""Convolution for data with gaps. It takes NumPy, pandas, xarray, Dask and astropy objects, and gives them back.

The engine is nanvolve's own, in an embedded V8.
"""

from . import kernels
from ._calls import collapse, common_beam, convolve, interpolate_nans, rebin, smooth, smooth_to, varconvolve
from ._figures import Figure, compare, plot
from ._replies import NanvolveWarning
from ._run import Result

__all__ = [
    "Figure",
    "NanvolveWarning",
    "Result",
    "collapse",
    "common_beam",
    "compare",
    "convolve",
    "interpolate_nans",
    "kernels",
    "plot",
    "rebin",
    "smooth",
    "smooth_to",
    "varconvolve",
]

"""Takes users' objects apart, and puts results together as objects of the same type.

An adapter holds no rule of smoothing, and imports its package only when it meets one of its objects. This folder needs
NumPy alone, since the JupyterLab panel runs a copy of it in kernels that may lack nanvolve.
"""

from __future__ import annotations

import functools
import importlib
import sys
from typing import Any

from .arrays import Arrays
from .parts import Apart
from .samples import as_array

# A type's module and name, and its adapter's. Subclasses come before their bases.
_ADAPTERS = [
    ("xarray", "DataArray", "xarrays", "Xarray"),
    ("xarray", "Dataset", "xarrays", "Xarray"),
    ("xarray", "Variable", "xarrays", "Xarray"),
    ("pandas", "Series", "frames", "Frame"),
    ("pandas", "DataFrame", "frames", "Frame"),
    ("astropy.table", "Table", "tables", "AstropyTable"),
    ("astropy.io.fits", "HDUList", "hdus", "Hdus"),
    ("astropy.io.fits.hdu.base", "_BaseHDU", "hdus", "Hdus"),
    ("spectral_cube.spectral_cube", "BaseSpectralCube", "cubes", "Cube"),
    ("spectral_cube.lower_dimensional_structures", "LowerDimensionalObject", "cubes", "Cube"),
    ("specutils", "Spectrum", "nddata", "Spectrum"),
    ("specutils", "Spectrum1D", "nddata", "Spectrum"),
    ("astropy.nddata", "NDData", "nddata", "NdData"),
    ("astropy.nddata", "NDUncertainty", "nddata", "Uncertainty"),
    ("netCDF4", "Variable", "stores", "Stored"),
    ("h5py", "Dataset", "stores", "Stored"),
    ("zarr", "Array", "stores", "Stored"),
]

# The options that say how to take an object apart, and the adapters that have them.
_HINTS = {
    "x": ("Arrays", "Frame", "AstropyTable", "Hdus"),
    "header": ("Arrays",),
    "by": ("Frame", "AstropyTable", "Hdus"),
}
HINTS = tuple(_HINTS)


def adapter_of(value: object) -> Any:
    kind: Any = value.__class__
    return _adapter_for(kind)


@functools.lru_cache(64)
def _adapter_for(kind: type) -> Any:
    for package, name, module, adapter in _ADAPTERS:
        if issubclass(kind, getattr(sys.modules.get(package), name, ())):
            return getattr(importlib.import_module(f".{module}", __name__), adapter)
    return Arrays


def take_apart(value: object, name: str, **hints: Any) -> Apart:
    """`name` is the argument's name in errors."""
    adapter = adapter_of(value)
    for hint in hints:
        if adapter.__name__ not in _HINTS[hint]:
            raise ValueError(f"{hint} does not apply where {name} is a {type(value).__name__}; leave it out")
    apart: Apart = adapter(value, name, **hints)
    if apart.main is not None and not apart.parts[apart.main].shape:
        raise ValueError(f"{name} is a single value, but must be an array with at least one axis")
    return apart


def samples_in(apart: Apart, name: str) -> list[Any]:
    """Each part's samples in memory, or None."""
    loaded = [part.load() if part.load and part.shape else None for part in apart.parts]
    return [None if samples is None else as_array(samples[:], name) for samples in loaded]

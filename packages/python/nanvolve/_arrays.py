"""NumPy's view of whatever is given as an array."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._wire import Array


class NotNumbersError(ValueError, TypeError):
    """A ValueError like all of ours, and a TypeError for scripts that were written for astropy."""


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether the value is of a class from a package that need not be installed, and is slow to import."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def as_array(value: Any, name: str) -> Array:
    """Real numbers with at least one axis. A masked array stays one, and a Kernel or a Quantity gives its numbers."""
    if is_instance(value, "astropy.convolution", "Kernel"):
        value = value.array
    if is_instance(value, "astropy.utils.masked", "Masked"):
        value = np.ma.masked_array(np.asarray(value.unmasked), value.mask)
    array: Array = value if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
    if array.dtype.kind == "O":
        try:
            array = array.astype(np.float64)
        except (TypeError, ValueError):
            pass
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex, but must be real; pass its real and imaginary parts in turn")
    if array.dtype.kind not in "biuf":
        raise NotNumbersError(f"{name} holds {array.dtype}, but must hold real numbers; use NaN for a gap")
    if array.ndim == 0:
        raise ValueError(f"{name} is a single value, but must be an array with at least one axis")
    return array

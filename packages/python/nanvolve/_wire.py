"""The form in which values cross between Python and V8: JSON, with arrays in memory that both sides can reach.

src/exchange/wire.ts is the other end.
"""

from __future__ import annotations

import functools
import json
from collections.abc import Callable
from typing import Any

import numpy as np

from ._objects.parts import Array

# Arrays start on cache lines. The first holds the share of the work that is done.
_ALIGNMENT = 64
_MOST_COMPARED = 2**24


class Typed:
    """Samples that must cross in this type. `pieces` pairs boxes of the array that crosses with their samples."""

    __slots__ = ("dtype", "pieces", "shape")

    def __init__(self, shape: tuple[int, ...], dtype: str, pieces: list[tuple[Any, Array]]) -> None:
        self.shape, self.dtype, self.pieces = shape, dtype, pieces


def crossing_type(array: Any) -> str:
    """Float32 stays float32, and flags and bytes cross as bytes. The engine takes all else as float64."""
    if array.dtype.char in "?B" and not np.ma.is_masked(array):
        return "uint8"
    return "float32" if array.dtype.kind == "f" and array.dtype.itemsize <= 4 else "float64"


_BYTES = {"uint8": 1, "float32": 4, "float64": 8}


class Message:
    """A value as JavaScript, and the arrays that must be put in shared memory for it."""

    def __init__(self, value: object) -> None:
        self.size = _ALIGNMENT
        self._arrays: list[tuple[Typed, int]] = []
        # Unlike JSON, JavaScript has NaN and Infinity.
        self.code = json.dumps(value, default=self._plain, check_circular=False)

    @functools.cached_property
    def key(self) -> object:
        """Equal for equal messages, unless they are too large to keep."""
        pieces = [samples for array, _ in self._arrays for _, samples in array.pieces]
        if self.size > _MOST_COMPARED or any(isinstance(samples, np.ma.MaskedArray) for samples in pieces):
            return object()
        return self.code, [(samples.dtype, samples.tobytes()) for samples in pieces]

    def write(self, shared: memoryview) -> None:
        shared[:8] = bytes(8)
        for array, offset in self._arrays:
            whole: Array = np.ndarray(array.shape, array.dtype, shared, offset)
            for box, samples in array.pieces:
                if not isinstance(samples, np.ma.MaskedArray):
                    whole[box] = samples
                    continue
                whole[box] = samples.data
                if np.ma.is_masked(samples):
                    np.copyto(whole[box], np.nan, where=samples.mask)

    def _plain(self, value: object) -> object:
        if isinstance(value, np.ndarray) and value.ndim > 0:
            value = Typed(value.shape, crossing_type(value), [(..., value)])
        if isinstance(value, Typed):
            self._arrays.append((value, self.size))
            place = [value.dtype, value.shape, self.size]
            length = _BYTES[value.dtype]
            for count in value.shape:
                length *= count
            self.size += -(-length // _ALIGNMENT) * _ALIGNMENT
            return {"$array": place}
        if isinstance(value, np.generic | np.ndarray):
            return value.item()
        raise ValueError(f"{value!r} is not a number, text, list, dict or array, so nanvolve cannot take it")


def decode(text: str, shared: memoryview, buffer_at: Callable[[int], memoryview], copies: bool) -> Any:
    """A reply. Unless it `copies` them, its arrays last only until the isolate's next call."""

    def revive(fields: dict[str, Any]) -> object:
        if "$array" not in fields:
            return float(fields["$number"]) if "$number" in fields else fields
        dtype, shape, offset, buffer = fields["$array"]
        array: Array = np.ndarray(shape, dtype, shared if buffer is None else buffer_at(buffer), offset)
        return array.copy() if copies else array

    return json.loads(text, object_hook=revive)

"""The form in which values cross between Python and V8. src/wire.ts is the other end."""

from __future__ import annotations

import datetime
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

# Arrays start on cache lines. The first holds the share of the work that is done.
_ALIGNMENT = 64


@dataclass(frozen=True)
class Options:
    """A mapping whose keys are names of options, at any depth."""

    values: Mapping[str, object]


@dataclass(frozen=True)
class Room:
    """Memory for a result like this array."""

    like: Array


@dataclass(frozen=True)
class Constant:
    """A function that gives this number."""

    value: float


def result_type(array: Any) -> np.dtype[Any]:
    """Float32 stays float32. The engine takes all else as float64."""
    return np.dtype(np.float32 if array.dtype.kind == "f" and array.dtype.itemsize <= 4 else np.float64)


def stored_type(array: Array) -> np.dtype[Any]:
    """Flags cross as bytes."""
    return np.dtype(np.uint8) if array.dtype.kind == "b" and not np.ma.is_masked(array) else result_type(array)


class Message:
    """A value as JSON, and the arrays that must be put in shared memory for it."""

    def __init__(self, value: object) -> None:
        self.size = _ALIGNMENT
        self._arrays: list[tuple[Array, int]] = []
        self.json = json.dumps(self._plain(value, False))

    def write(self, shared: memoryview) -> None:
        shared[:8] = bytes(8)
        for array, offset in self._arrays:
            target: Array = np.ndarray(array.shape, stored_type(array), shared, offset)
            np.copyto(target, np.ma.getdata(array), casting="unsafe")
            if np.ma.is_masked(array):
                np.copyto(target, np.nan, where=np.ma.getmaskarray(array))

    def _place(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> dict[str, object]:
        place = {"type": dtype.name, "shape": shape, "offset": self.size}
        self.size += math.ceil(math.prod(shape) * dtype.itemsize / _ALIGNMENT) * _ALIGNMENT
        return {"$array": place}

    def _plain(self, value: object, is_option: bool) -> object:
        if isinstance(value, Options):
            return self._plain(value.values, True)
        if isinstance(value, Mapping):
            fields = {str(key): self._plain(field, is_option) for key, field in value.items()}
            return {"$options": fields} if is_option else fields
        if isinstance(value, list | tuple):
            return [self._plain(entry, is_option) for entry in value]
        if isinstance(value, Room):
            return self._place(value.like.shape, result_type(value.like))
        if isinstance(value, Constant):
            return {"$constant": self._plain(value.value, False)}
        if isinstance(value, np.ndarray) and value.ndim > 0:
            self._arrays.append((value, self.size))
            return self._place(value.shape, stored_type(value))
        return _scalar(value)


def _scalar(value: object) -> object:
    if isinstance(value, np.timedelta64):
        return f"{float(value / np.timedelta64(1, 's'))!r} s"
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()!r} s"
    if hasattr(value, "unit") and hasattr(value, "value"):
        return f"{float(value.value)!r} {value.unit}"
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"$number": json.dumps(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    raise ValueError(f"{value!r} is not a number, text, list, dict or array, so nanvolve cannot take it")


def decode(text: str, shared: memoryview, buffer_at: Callable[[int], memoryview]) -> Any:
    """A reply, with copies of its arrays."""

    def revive(fields: dict[str, Any]) -> object:
        if "$number" in fields:
            return float(fields["$number"])
        if "$array" not in fields:
            return fields
        place = fields["$array"]
        memory = buffer_at(place["buffer"]) if "buffer" in place else shared
        return np.ndarray(place["shape"], place["type"], memory, place["offset"]).copy()

    return json.loads(text, object_hook=revive)

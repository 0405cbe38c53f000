"""The form in which values cross between Python and V8: JSON, with arrays in memory that both sides can reach.

src/exchange/wire.ts is the other end.
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._objects.parts import Array

# Arrays start on cache lines.
_ALIGNMENT = 64
_BYTES = {"uint8": 1, "float32": 4, "float64": 8}
# A job's arrays of up to this many bytes are part of its key. Others are quicker to compare than to hash.
_MOST_HASHED = 2**10


@dataclass(slots=True)
class Typed:
    """An array that crosses in this type. Without `samples`, its sender fills it."""

    shape: tuple[int, ...]
    dtype: str
    samples: Any = None


def crossing_type(array: Any) -> str:
    """Float32 stays float32, and flags and bytes cross as bytes. The engine takes all else as float64."""
    char = array.dtype.char
    if char in "?B" and not np.ma.is_masked(array):
        return "uint8"
    return "float32" if char in "ef" else "float64"


def fill(target: Array, samples: Any) -> None:
    """Masked samples become NaN."""
    if type(samples) is np.ndarray or not isinstance(samples, np.ma.MaskedArray):
        target[...] = samples
        return
    target[...] = samples.data
    if np.ma.is_masked(samples):
        np.copyto(target, np.nan, where=samples.mask)


class Message:
    """A value as JSON, and the arrays that must be put in shared memory for it, with their offsets."""

    def __init__(self, value: object) -> None:
        self.size = 0
        self.arrays: list[tuple[Typed, int]] = []
        self.text = json.JSONEncoder(default=self._plain, check_circular=False, separators=(",", ":")).encode(value)

    def write(self, shared: memoryview) -> None:
        for array, offset in self.arrays:
            fill(np.ndarray(array.shape, array.dtype, shared, offset), array.samples)

    def views(self, shared: memoryview) -> list[Array]:
        return [np.ndarray(array.shape, array.dtype, shared, offset) for array, offset in self.arrays]

    def _plain(self, value: object) -> object:
        if isinstance(value, np.ndarray) and value.ndim > 0:
            value = Typed(value.shape, crossing_type(value), value)
        if isinstance(value, Typed):
            self.arrays.append((value, self.size))
            place = [value.dtype, value.shape, self.size]
            self.size += -(-_BYTES[value.dtype] * math.prod(value.shape) // _ALIGNMENT) * _ALIGNMENT
            return {"$array": place}
        if isinstance(value, np.generic | np.ndarray):
            return value.item()
        raise ValueError(f"{value!r} is not a number, text, list, dict or array, so nanvolve cannot take it")


class Job:
    """A call without its samples, as src/jobs/job.ts has it. Equal jobs have equal keys, and equal `contents`."""

    def __init__(self, value: Mapping[str, Any]) -> None:
        message = Message(value)
        self.call, self.text, self.size = value["call"], message.text, message.size
        self._offsets = [offset for _, offset in message.arrays]
        # The bytes of each array. Until `keep`, they may be the caller's own.
        self.contents: list[Any] = [_bytes_of(array) for array, _ in message.arrays]
        self.key = self.text, *(bytes(content) for content in self.contents if len(content) <= _MOST_HASHED)

    def keep(self) -> None:
        """Copies the arrays, which the caller may change afterwards."""
        self.contents = [content if type(content) is bytearray else bytearray(content) for content in self.contents]

    def write(self, memory: memoryview) -> None:
        for offset, content in zip(self._offsets, self.contents):
            memory[offset : offset + len(content)] = content


def _bytes_of(array: Typed) -> memoryview:
    samples = array.samples
    if type(samples) is not np.ndarray or samples.dtype != array.dtype:
        given, samples = samples, np.empty(array.shape, array.dtype)
        fill(samples, given)
    return samples.ravel().view(np.uint8).data


def decode(text: str, shared: memoryview, copies: bool) -> Any:
    """A reply. Unless it `copies` them, its arrays last only until the isolate's next question."""

    def revive(fields: dict[str, Any]) -> object:
        if "$array" not in fields:
            return float(fields["$number"]) if "$number" in fields else fields
        dtype, shape, offset = fields["$array"]
        array: Array = np.ndarray(shape, dtype, shared, offset)
        return array.copy() if copies else array

    return json.JSONDecoder(object_hook=revive).raw_decode(text)[0]

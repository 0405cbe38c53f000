"""Repeats a small call on another NumPy array or DataArray, with no more work than to send the samples.

The key holds all that the job was made from, down to a kernel's bytes, so a caller may change anything between calls.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ._bridge import borrowed
from ._objects import adapter_of
from ._objects.parts import Array
from ._replies import warn
from ._wire import Job

_MOST_KEPT = 64
# The bytes of a kernel or of coordinates.
_MOST_BYTES = 2**18
_EXACT = frozenset((str, int, bool, type(None), type(...)))

# The options whose samples are sent with the data's, in this order.
SENT = ("weights", "variance")

# Makes a call's result from its data and the engine's arrays, which it must copy.
Finish = Callable[[Any, Mapping[str, Array]], Any]

_shortcuts: dict[object, tuple[Job, Finish]] = {}


class _Bytes:
    """They are far quicker to compare than to hash."""

    __slots__ = ("content",)

    def __init__(self, array: Array) -> None:
        self.content = array.tobytes()

    def __hash__(self) -> int:
        return hash(self.content[-64:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Bytes) and self.content == other.content


class _NoKey(Exception):
    """A value says more than a key could hold."""


def key_of(
    call: str, given: Any, options: Mapping[str, Any], operands: Mapping[str, Any]
) -> tuple[object, list[Array]]:
    """The call's key, if it has one, and the arrays that it sends."""
    likeness = (given, ()) if type(given) is np.ndarray else adapter_of(given).likeness(given)
    if not likeness:
        return None, []
    data, facts = likeness
    key, arrays = [call, type(given), data.shape, data.dtype, *options], [data]
    for name in SENT:
        if type(array := options.get(name)) is np.ndarray and array.shape == data.shape and array.dtype.kind in "biuf":
            arrays.append(array)
            key.append(array.dtype)
            options = {**options, name: ...}
    try:
        _add(key, options.values())
        _add(key, (*operands.values(), *facts))
    except _NoKey:
        return None, arrays
    return None if data.dtype.hasobject else tuple(key), arrays


def _add(key: list[Any], values: Iterable[Any]) -> None:
    """Each value comes after its type, since 1 equals 1.0 and True."""
    for value in values:
        kind = type(value)
        if kind in _EXACT:
            key += kind, value
        elif kind is float or (isinstance(value, np.floating | np.integer) and kind is not np.timedelta64):
            # -0.0 equals 0.0, and NaN equals nothing.
            key += kind, value if value and value == value else repr(value)
        elif kind is np.ndarray and value.nbytes <= _MOST_BYTES and not value.dtype.hasobject:
            key += kind, value.shape, value.dtype, value.tobytes() if value.nbytes < 512 else _Bytes(value)
        elif (kind is list or kind is tuple or kind is dict) and len(value) <= _MOST_KEPT:
            key += kind, len(value)
            if value:
                _add(key, [*value, *value.values()] if kind is dict else value)
        elif isinstance(value, np.dtype):
            key += kind, value
        else:
            raise _NoKey


def remember(key: object, job: Job, finish: Finish) -> None:
    if len(_shortcuts) >= _MOST_KEPT:
        _shortcuts.clear()
    _shortcuts[key] = job, finish


def repeated(key: object, data: Any, arrays: list[Array]) -> Any:
    """The result, or None if the call must go the long way."""
    shortcut = _shortcuts.get(key)
    if not shortcut:
        return None
    job, finish = shortcut
    with borrowed() as engine:
        repeat = engine.again(job, arrays)
        if not repeat:
            return None
        result = finish(data, repeat.outputs[0])
    if repeat.warnings:
        warn(repeat.warnings)
    return result

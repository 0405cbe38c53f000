"""Asks the engine for one operation of src/operations.ts."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from ._v8 import Isolate, Loan
from ._wire import Message, decode

# An idle isolate keeps this many bytes at most, of shared memory and of results that V8 has yet to free.
_MOST_KEPT = 2**27

Progress = Callable[[float], object]


class NanvolveWarning(UserWarning):
    """A result that may surprise."""


def call(
    operation: str,
    arguments: Mapping[str, object],
    on_progress: Progress | None = None,
    category: type[Warning] = NanvolveWarning,
    errors: Mapping[str, type[Exception]] | None = None,
) -> Any:
    """`category` is that of its warnings, and `errors` gives the class of each further error by its code."""
    message = Message(arguments)
    with Loan(_check_backend) as isolate:
        reply = _exchange(isolate, operation, message, on_progress)
    for text in reply["warnings"]:
        warnings.warn(text, category, stacklevel=_depth_of_caller())
    if "error" in reply:
        raise _exception(reply["error"], errors or {})
    if on_progress:
        on_progress(1.0)
    return reply.get("value")


def _exchange(isolate: Isolate, operation: str, message: Message, on_progress: Progress | None = None) -> Any:
    if len(isolate.shared) < message.size:
        isolate.reserve(message.size)
    message.write(isolate.shared)
    done = isolate.shared[:8].cast("d")
    code = f"nanvolve.call({json.dumps(operation)}, {json.dumps(message.json)})"
    text = isolate.evaluate(code, (lambda: on_progress(done[0])) if on_progress else None)
    reply = decode(str(text), isolate.shared, lambda index: isolate.evaluate(f"nanvolve.bufferAt({index})"))
    if message.size > _MOST_KEPT:
        isolate.reserve(8)
        isolate.evaluate("nanvolve.forget()")
        isolate.collect_garbage()
    return reply


def _check_backend(isolate: Isolate) -> None:
    if _exchange(isolate, "backend", Message({}))["value"] != "wasm-simd":
        text = "WebAssembly SIMD is unavailable here, so the answers are the same but about ten times as slow"
        warnings.warn(text, NanvolveWarning, stacklevel=_depth_of_caller())


def _exception(error: Mapping[str, str], classes: Mapping[str, type[Exception]]) -> Exception:
    code, text = error.get("code"), error["message"]
    if code == "no-memory":
        return MemoryError(f"{text}; smooth the data in parts, or as a Dask array")
    return classes.get(code, ValueError)(text) if code else RuntimeError(text)


def _depth_of_caller() -> int:
    """The stack level, for the function that calls this, of the nearest code outside the package."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        depth, frame = depth + 1, frame.f_back
    return depth

"""Asks the engine for one operation of src/operations.ts."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ._v8 import Loan
from ._wire import Message, decode

# Shared memory beyond a message's own, for the small arrays of its reply.
_SPARE = 2**20

# A job's arrays have shared memory of their own, since they must outlast its calls.
_JOB, _CALL = 0, 1

Progress = Callable[[float], object]


class NanvolveWarning(UserWarning):
    """A result that may surprise."""


class Engine(Loan):
    """An isolate, for the length of a `with`."""

    # Code that has yet to go with the next operation's.
    _prelude = ""

    def __enter__(self) -> Engine:
        if self.borrow() and self.ask("backend", {})["value"] != "wasm-simd":
            warn(["WebAssembly SIMD is unavailable here, so the answers are the same but about ten times as slow"])
        return self

    def ask(self, operation: str, arguments: object, room: int = 0, on_progress: Progress | None = None) -> Any:
        """The reply, with its warnings and any error. `room` is the bytes that its arrays are expected to take.

        The arrays of "blocks" are not copied, and last only until the isolate's next call.
        """
        isolate, message = self.isolate, Message(arguments)
        shared = self._send(message, _CALL, room)
        code = f'{self._prelude}nanvolve.call("{operation}", {message.size}, {message.code})'
        self._prelude = ""
        text = isolate.evaluate(code, (lambda: on_progress(shared[:8].cast("d")[0])) if on_progress else None)
        return decode(
            text, shared, lambda index: isolate.evaluate(f"nanvolve.bufferAt({index})"), operation != "blocks"
        )

    def take_up(self, job: Message, key: object) -> None:
        """Makes this the job of the operations that follow. The isolate keeps its plan for as long as the key is the same."""
        if key != self.isolate.job:
            self._send(job, _JOB, 0)
            self._prelude, self.isolate.job = f"nanvolve.takeUp({job.code});", key

    def _send(self, message: Message, slot: int, room: int) -> memoryview:
        if len(self.isolate.shared[slot]) < message.size + room:
            self.isolate.reserve(slot, message.size + room + _SPARE)
        message.write(self.isolate.shared[slot])
        return self.isolate.shared[slot]

    def __exit__(self, *details: object) -> None:
        if self._prelude:
            self.isolate.job = None
        super().__exit__(*details)


def call(operation: str, arguments: object, room: int = 0, **classes: Any) -> Any:
    """The value of one operation. `classes` are those of `settled`."""
    with Engine() as engine:
        reply = engine.ask(operation, arguments, room)
    return settled(reply, **classes)


def settled(
    reply: Mapping[str, Any],
    category: type[Warning] = NanvolveWarning,
    errors: Mapping[str, type[Exception]] | None = None,
) -> Any:
    """Gives a reply's warnings in this `category`, and raises its error. `errors` has classes for some errors' codes."""
    warn(reply["warnings"], category)
    if "error" not in reply:
        return reply.get("value")
    code, text = reply["error"].get("code"), reply["error"]["message"]
    if code == "no-memory":
        raise MemoryError(f"{text}; smooth the data in parts, or as a Dask array")
    raise (errors or {}).get(code, ValueError)(text) if code else RuntimeError(text)


def warn(texts: Iterable[str], category: type[Warning] = NanvolveWarning) -> None:
    """Each warning points at the nearest code outside the package."""
    for text in dict.fromkeys(texts):
        depth, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            depth, frame = depth + 1, frame.f_back
        warnings.warn(text, category, stacklevel=depth)

"""The embedded V8 that runs the engine. Each call has an isolate to itself, so threads neither wait nor interfere.

We call mini-racer's C interface, because its Python classes route each call through asyncio and take five times as long.
"""

from __future__ import annotations

import atexit
import ctypes
import functools
import mmap
import os
import queue
import sys
import threading
import warnings
from collections.abc import Callable
from importlib import resources
from typing import Any

from py_mini_racer import LibAlreadyInitializedError, init_mini_racer

from ._fork import gate

# V8's baseline compiler would run our loops three times as slowly, and threads of its own would not survive a fork.
_FLAGS = ("--single-threaded", "--no-liftoff")
# Seconds between looks at a call's progress.
_POLL = 0.1
# An idle isolate keeps this many bytes of shared memory at most.
_MOST_KEPT = 2**26
# Bytes of address space, and not of memory: too many for the gaps between other mappings, or for a stack that is reused.
_LOW_STACK = 2**28
# mini-racer's codes for the types of values.
_TEXT, _BUFFER, _FIRST_ERROR = 5, 102, 200

# V8 crashes if several threads make a process's first isolates at once.
_starting = threading.Lock()


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        return init_mini_racer(flags=_FLAGS)
    except LibAlreadyInitializedError:
        message = "another package started V8 with its own settings, so nanvolve may be slow; call nanvolve first"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return init_mini_racer(ignore_duplicate_init=True)


def _on_low_stack(action: Callable[[], int]) -> int:
    """Runs the action on a thread whose stack lies below that of the next thread to start.

    V8's compiler takes its stack's limit from the thread that made the isolate, though mini-racer runs it on another. If
    that one's stack is lower, the compiler believes it to be full and inlines no built-in, so loops take four times as long.
    """
    if sys.platform != "linux":
        return action()
    # Linux gives each mapping the highest addresses that are free, so this one keeps a place above the thread's stack.
    above = mmap.mmap(-1, _LOW_STACK, flags=mmap.MAP_PRIVATE, prot=0)
    outcome: list[int] = []
    is_ready = threading.Event()

    def run() -> None:
        is_ready.wait()
        outcome.append(action())

    thread = threading.Thread(target=run, name="nanvolve")
    usual = threading.stack_size(_LOW_STACK)
    try:
        thread.start()
    finally:
        threading.stack_size(usual)
        above.close()
        is_ready.set()
    thread.join()
    return outcome[0]


class Isolate:
    """One V8 with the bundle loaded, and memory that both sides can reach. Scripts run on a thread of its own."""

    def __init__(self) -> None:
        answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._answers = answers
        with gate, _starting:
            self._library = _library()
            callback_type: Any = self._library.mr_init_context.argtypes[0]
            self._on_answer = callback_type(lambda _, handle: answers.put(handle))
            self._context = _on_low_stack(lambda: self._library.mr_init_context(self._on_answer))
        self.shared = [memoryview(b"")] * 2
        # The key of the job that it has planned.
        self.job: object = None
        self.is_running = False
        self.scripts: set[str] = set()
        self.load("bundle.js")

    def load(self, script: str) -> None:
        """Runs one of the build's scripts, unless it has done so. It takes the place of the one before."""
        if script not in self.scripts:
            self.evaluate(generated(script).decode())
            self.scripts.add(script)
            self.shared, self.job = [memoryview(b"")] * 2, None

    def evaluate(self, code: str, while_waiting: Callable[[], object] | None = None) -> Any:
        """The text or the ArrayBuffer that the code gives. A buffer's view is valid only while the script keeps it."""
        library, context, source = self._library, self._context, code.encode()
        with gate:
            script = library.mr_alloc_string_val(context, source, len(source), _TEXT)
            self.is_running = True
            task = library.mr_eval(context, script, 1)
            try:
                answer = self._wait(while_waiting)
            except BaseException:
                library.mr_cancel_task(context, task)
                raise
            self.is_running = False
            try:
                return _value_of(answer.contents)
            finally:
                library.mr_free_value(context, script)
                library.mr_free_value(context, answer)

    def _wait(self, while_waiting: Callable[[], object] | None) -> Any:
        while True:
            try:
                return self._answers.get(timeout=_POLL)
            except queue.Empty:
                pass
            if while_waiting:
                while_waiting()

    def reserve(self, slot: int, size: int) -> None:
        """Replaces one of the shared memories."""
        self.shared[slot] = self.evaluate(f"nanvolve.reserve({slot}, {size})")

    def release(self) -> None:
        """Frees the shared memories, the open job and the last results."""
        self.shared, self.job = [memoryview(b"")] * 2, None
        self.evaluate("nanvolve.release()")
        with gate:
            self._library.mr_low_memory_notification(self._context)

    def close(self) -> None:
        """Stops the script, if one is running, and waits for it to end."""
        with gate:
            self._library.mr_free_context(self._context)


def generated(name: str) -> bytes:
    return resources.files(__package__).joinpath("generated").joinpath(name).read_bytes()


def _value_of(answer: Any) -> str | memoryview | None:
    if answer.type == _BUFFER:
        return memoryview((ctypes.c_ubyte * answer.len).from_address(answer.value.value_ptr or 0)).cast("B")
    if answer.type != _TEXT and answer.type < _FIRST_ERROR:
        return None
    text = ctypes.string_at(answer.value.value_ptr, answer.len).decode()
    if answer.type != _TEXT:
        raise RuntimeError(text)
    return text


_idle: list[Isolate] = []
_lent: list[Isolate] = []


class Loan:
    """An isolate that nobody else uses. A subclass borrows it as its `with` begins."""

    def borrow(self) -> bool:
        """Whether the isolate is new."""
        try:
            self.isolate, is_new = _idle.pop(), False
        except IndexError:
            self.isolate, is_new = Isolate(), True
        _lent.append(self.isolate)
        return is_new

    @staticmethod
    def lent() -> int:
        return len(_lent)

    def __exit__(self, *_: object) -> None:
        isolate = self.isolate
        _lent.remove(isolate)
        if isolate.is_running:
            # A script that was stopped may have left anything half done.
            isolate.close()
            return
        if len(isolate.shared[0]) + len(isolate.shared[1]) > _MOST_KEPT:
            isolate.release()
        _idle.append(isolate)


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


# In a child, the parent's isolates have lost their threads, and closing one would wait for those for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
    os.register_at_fork(after_in_child=_lent.clear)

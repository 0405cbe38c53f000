"""The embedded V8 that runs the engine.

We call mini-racer's C interface, because its Python classes route each call through asyncio and take five times as long.
"""

from __future__ import annotations

import collections
import ctypes
import functools
import mmap
import queue
import sys
import threading
import warnings
from collections.abc import Callable
from importlib import resources
from typing import Any, TypeVar

from py_mini_racer import LibAlreadyInitializedError, init_mini_racer

_Entry = TypeVar("_Entry")

# V8's baseline compiler would run our loops three times as slowly, and threads of its own would not survive a fork.
_FLAGS = ("--single-threaded", "--no-liftoff")
# Seconds between looks at a call's progress.
_POLL = 0.1
# Bytes of address space, and not of memory: too many for the gaps between other mappings, or for a stack that is reused.
_LOW_STACK = 2**28
# mini-racer's codes for the types of values.
_TEXT, _BUFFERS, _FIRST_ERROR = 5, (101, 102), 200
# Why V8 calls back.
_END, _CALL = 1, 2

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
    """One V8. Scripts run on a thread of its own, in the order that they were started. Use it inside `with gate`."""

    def __init__(self) -> None:
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # The scripts whose ends we have not yet seen.
        self.scripts: collections.deque[Any] = collections.deque()
        # These run on V8's thread: when a script calls `python()`, and when one ends. They must not raise.
        self.on_call: Callable[[], object] = nothing
        self.on_end: Callable[[], object] = nothing
        # Values that are yet to be freed. V8's thread must not do that, since the isolate may be closing.
        self._spent: list[Any] = []
        self._is_known_thread = False
        with _starting:
            self._library = library = _library()
            callback_type: Any = library.mr_init_context.argtypes[0]
            self._callback = callback_type(self._called_back)
            self._context = context = _on_low_stack(lambda: library.mr_init_context(self._callback))
        self.start("globalThis")
        scope, function = self._ended.get(), library.mr_make_js_callback(context, _CALL)
        self.scripts.clear()
        library.mr_set_object_item(context, scope, self._text("python"), function)

    def _called_back(self, reason: int, value: Any) -> None:
        if not self._is_known_thread:
            # Otherwise Python would make a state for V8's thread at each call, and free it again, which stalls every core.
            self._is_known_thread = True
            ctypes.pythonapi.PyGILState_Ensure()
        if reason == _END:
            # Once the end is known, `on_end` may be that of the next script.
            on_end = self.on_end
            self._ended.put(value)
            on_end()
        else:
            self._spent.append(value)
            self.on_call()

    def _text(self, text: str) -> Any:
        encoded = text.encode()
        return self._library.mr_alloc_string_val(self._context, encoded, len(encoded), _TEXT)

    def start(self, code: str) -> None:
        script = self._text(code)
        self.scripts.append(script)
        self._library.mr_eval(self._context, script, _END)

    def finish(self, while_waiting: Callable[[], object] | None = None) -> memoryview | None:
        """Waits for the oldest script, and gives its value if that is a buffer. The view is valid while V8 keeps that."""
        value = taken(self._ended, while_waiting)
        try:
            return _buffer_of(value.contents)
        finally:
            self._spent += self.scripts.popleft(), value
            while self._spent:
                self._library.mr_free_value(self._context, self._spent.pop())

    def collect_garbage(self) -> None:
        self._library.mr_low_memory_notification(self._context)

    def close(self) -> None:
        """Stops the script, if one is running, and waits for it to end."""
        self._library.mr_free_context(self._context)


def nothing() -> None:
    pass


def taken(source: queue.SimpleQueue[_Entry], while_waiting: Callable[[], object] | None) -> _Entry:
    while True:
        try:
            return source.get(timeout=_POLL)
        except queue.Empty:
            pass
        if while_waiting:
            while_waiting()


def generated(name: str) -> bytes:
    return resources.files(__package__).joinpath("generated").joinpath(name).read_bytes()


def _buffer_of(value: Any) -> memoryview | None:
    if value.type >= _FIRST_ERROR:
        text = ctypes.string_at(value.value.value_ptr, value.len).decode()
        raise (MemoryError if "allocation failed" in text else RuntimeError)(text)
    if value.type not in _BUFFERS:
        return None
    return memoryview((ctypes.c_ubyte * value.len).from_address(value.value.value_ptr or 0)).cast("B")

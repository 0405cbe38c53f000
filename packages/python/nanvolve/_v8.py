"""The embedded V8 that runs the engine. Each call has an isolate to itself, so threads neither wait nor interfere."""

from __future__ import annotations

import asyncio
import atexit
import concurrent.futures
import ctypes
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import resources

from py_mini_racer import LibAlreadyInitializedError, init_mini_racer, mini_racer

# V8's baseline compiler would run our loops three times as slowly, and threads of its own would not survive a fork.
_FLAGS = ("--single-threaded", "--no-liftoff")
# Seconds between looks at a call's progress.
_POLL = 0.1


class Isolate:
    """One V8 with the bundle loaded, and memory that both sides can reach."""

    def __init__(self) -> None:
        self._stack = ExitStack()
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="nanvolve", daemon=True)
        self._thread.start()
        self._racer = self._stack.enter_context(mini_racer(self._loop))
        self.evaluate(resources.files(__package__).joinpath("generated/bundle.js").read_text("utf-8"))
        self.shared = memoryview(b"")

    def evaluate(self, code: str, while_waiting: Callable[[], object] | None = None) -> object:
        future = asyncio.run_coroutine_threadsafe(self._racer.eval_cancelable(code), self._loop)
        try:
            while not concurrent.futures.wait([future], _POLL).done:
                if while_waiting:
                    while_waiting()
            return future.result()
        finally:
            # After Ctrl-C this stops the script.
            future.cancel()

    def buffer(self, code: str) -> memoryview:
        """The ArrayBuffer that the code gives. The view is valid only while the script keeps the buffer."""
        view = self.evaluate(code)
        assert isinstance(view, memoryview)
        return view.cast("B")

    def reserve(self, size: int) -> None:
        """Replaces the shared memory."""
        self.shared = self.buffer(f"nanvolve.reserve({size})")

    def collect_garbage(self) -> None:
        self._racer.low_memory_notification()

    def close(self) -> None:
        # This waits its turn, and so for a script that was stopped to have ended.
        self.evaluate("0")
        self._stack.close()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


class Pool:
    """The isolates of this process."""

    def __init__(self) -> None:
        self._idle: list[Isolate] = []
        self._busy = 0
        self._changed = threading.Condition()
        self._has_started = False

    @contextmanager
    def lend(self, on_start: Callable[[Isolate], None]) -> Iterator[Isolate]:
        """An isolate that nobody else uses. `on_start` is called with each new one."""
        with self._changed:
            self._start_v8()
            self._busy += 1
            isolate = self._idle.pop() if self._idle else None
        try:
            if isolate is None:
                isolate = Isolate()
                on_start(isolate)
            yield isolate
        except BaseException:
            # A script that was stopped may have left anything half done.
            if isolate is not None:
                isolate.close()
            isolate = None
            raise
        finally:
            with self._changed:
                self._busy -= 1
                if isolate is not None:
                    self._idle.append(isolate)
                self._changed.notify_all()

    def close(self) -> None:
        with self._changed:
            while self._idle:
                self._idle.pop().close()

    def before_fork(self) -> None:
        """Waits for other threads' calls, which may hold locks of V8's that the child could never get."""
        self._changed.acquire()
        self._changed.wait_for(lambda: self._busy == 0)

    def after_fork_in_parent(self) -> None:
        self._changed.release()

    def after_fork_in_child(self) -> None:
        # The parent's isolates have lost their threads, and freeing one would wait for those for ever.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._idle))
        self._idle = []
        self._changed = threading.Condition()

    def _start_v8(self) -> None:
        if self._has_started:
            return
        self._has_started = True
        try:
            init_mini_racer(flags=_FLAGS)
        except LibAlreadyInitializedError:
            message = "another package started V8 with its own settings, so nanvolve may be slow; call nanvolve first"
            warnings.warn(message, RuntimeWarning, stacklevel=1)


pool = Pool()
atexit.register(pool.close)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=pool.before_fork, after_in_parent=pool.after_fork_in_parent, after_in_child=pool.after_fork_in_child
    )

"""Asks the engine for the operations of src/operations.ts. Each call has an isolate to itself, so threads do not interfere."""

from __future__ import annotations

import atexit
import os
import pickle
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ._fork import gate
from ._mailbox import Mailbox
from ._objects.parts import Array
from ._replies import settled, warn
from ._wire import Job, Message, crossing_type, decode, fill

# Shared memory beyond a question's own, for the small arrays and the text of its answer.
_SPARE = 2**20
# An idle isolate keeps this many bytes of shared memory and of a job's arrays at most.
_MOST_KEPT = 2**26
# It keeps the plans of this many jobs. Only one of them may be large, since its plan may be so too.
_MOST_JOBS = 16
_LARGE_JOB = 2**18

Progress = Callable[[float], object]


class _Repeat(NamedTuple):
    """Where a job's samples go in this shared memory, and the reply that an empty answer stands for."""

    shared: memoryview
    types: list[str]
    inputs: list[Array]
    outputs: list[dict[str, Array]]
    warnings: list[str]
    # Pickled, so that no two results share its lists and arrays.
    plan: bytes


class _Known:
    """A job that an isolate has, under this number."""

    __slots__ = ("contents", "layout", "number", "repeat")

    def __init__(self, number: int, contents: list[Any]) -> None:
        self.number, self.contents = number, contents
        self.repeat: _Repeat | None = None
        # Where it goes in blocks, what _compute.py keeps of those.
        self.layout: Any = None


class Engine(Mailbox):
    """Get one from `borrowed`, and use it in a `with`."""

    def load(self, script: str) -> None:
        super().load(script)
        self._forget()

    def _forget(self) -> None:
        self._known: dict[object, _Known] = {}
        self._job_count = self._large_size = 0

    def __enter__(self) -> Engine:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            if not self.is_busy and len(self.shared) + self._large_size > _MOST_KEPT:
                with gate:
                    self._forget()
                    self.shared = self.evaluate("nanvolve.release()")
                    self.collect_garbage()
        finally:
            del _lent[self]
            if self.is_busy:
                # A script that was stopped may have left anything half done.
                with gate:
                    self.close()
            else:
                _idle.append(self)

    def known(self, job: Job) -> _Known | None:
        known = self._known.get(job.key)
        if known is None or (known.contents is not job.contents and known.contents != job.contents):
            return None
        job.contents = known.contents
        return known

    def fits(self, message: Message, room: int) -> bool:
        """Whether it can be sent about a known job, with no other script."""
        return message.size + len(message.text) + room + _SPARE // 4 <= len(self.shared)

    def make_room(self, message: Message, room: int, job: Job | None = None) -> None:
        """`room` is the bytes that the answer's arrays are expected to take."""
        if job and not self.known(job):
            room += len(job.text) + min(job.size, _LARGE_JOB)
        if not self.fits(message, room):
            self.shared = self.evaluate(f"nanvolve.reserve({message.size + len(message.text) + room + _SPARE})")

    def send(self, operation: str, message: Message, job: Job | None = None, more: str = "") -> None:
        """Leaves a question, for which room has been made, and whose arrays have been written."""
        known = job and self.known(job)
        number, end = known.number if known else 0, message.size
        if job and not known:
            if job.size > _LARGE_JOB:
                job.write(self.evaluate(f"nanvolve.reserveForJob({job.size})"))
            else:
                job.write(self.shared[end:])
                end += job.size
            # The isolate is of no use if an interrupt leaves us with a job that it lacks.
            self.is_busy = True
            number = self._number(job, operation != "whole" or max(job.size, message.size // 8) > _LARGE_JOB)
            more += f',"job":{job.text},"jobBytes":{job.size}'
        text = f'{{"operation":"{operation}","argument":{message.text},"used":{message.size}{more}}}'
        self.post(number, end, text.encode())

    def begin(self, operation: str, argument: object, room: int = 0, job: Job | None = None, more: str = "") -> Message:
        message = Message(argument)
        self.make_room(message, room, job)
        message.write(self.shared)
        self.send(operation, message, job, more)
        return message

    def _number(self, job: Job, is_large: bool) -> int:
        """Gives a new job the number of an old one. A large job has 0."""
        if is_large:
            number, self._large_size = 0, job.size
        else:
            number = self._job_count = self._job_count % _MOST_JOBS + 1
        # Too large a job is forgotten when the isolate is given back.
        if job.size <= _MOST_KEPT:
            job.keep()
        self._known = {key: known for key, known in self._known.items() if known.number != number}
        self._known[job.key] = _Known(number, job.contents)
        return number

    def reply(self, copies: bool = True) -> Any:
        """It has the warnings, and a value or an error."""
        return decode(self.answer(), self.shared, copies)

    def ask(self, operation: str, argument: object, room: int = 0, job: Job | None = None) -> Any:
        with gate:
            self.begin(operation, argument, room, job)
            self.wait(len(_lent) == 1)
            return self.reply()

    def whole(self, job: Job, question: Mapping[str, Any], room: int, on_progress: Progress | None) -> Any:
        """The reply to a job that comes with all its samples. From its third time on, they are all that is sent."""
        known = self.known(job)
        arrays = [array for array in (*question["samples"], *question["given"].values()) if array is not None]
        repeat = known and known.repeat
        if known and repeat and repeat.shared is self.shared and repeat.types == list(map(crossing_type, arrays)):
            if not self._is_alike(known, repeat, arrays, on_progress):
                return self.reply()
            outputs = [{name: view.copy() for name, view in task.items()} for task in repeat.outputs]
            return {"warnings": repeat.warnings, "value": {"arrays": outputs, "plan": pickle.loads(repeat.plan)}}
        if known:
            known.repeat = None
        with gate:
            more = ',"isKept":true' if known else ""
            message = self.begin("whole", question, room, job, more)
            shared = self.shared
            self.wait(len(_lent) == 1 or not lent(), on_progress)
        if known:
            reply = self.reply(copies=False)
            if value := reply.get("value"):
                types, plan = [array.dtype for array, _ in message.arrays], pickle.dumps(value["plan"])
                known.repeat = _Repeat(shared, types, message.views(shared), value["arrays"], reply["warnings"], plan)
        return self.reply()

    def again(self, job: Job, arrays: list[Array]) -> _Repeat | None:
        """Repeats the job's last `whole` on arrays of the same shapes and types, if it can, and the reply is the same."""
        known = self.known(job)
        repeat = known and known.repeat
        if not known or not repeat or repeat.shared is not self.shared:
            return None
        return repeat if self._is_alike(known, repeat, arrays, None) else None

    def _is_alike(self, known: _Known, repeat: _Repeat, arrays: Iterable[Array], on_progress: Progress | None) -> bool:
        for target, array in zip(repeat.inputs, arrays):
            fill(target, array)
        # The isolate may keep another reply, and an interrupt may keep us from reading it.
        known.repeat = None
        with gate:
            self.post(known.number, 0, b"")
            self.wait(len(_lent) == 1 or not lent(), on_progress)
        if self.answer():
            return False
        known.repeat = repeat
        return True


_idle: list[Engine] = []
# Each with its borrower's thread.
_lent: dict[Engine, int] = {}


def borrowed() -> Engine:
    """An isolate that nobody else uses, until the end of a `with`."""
    try:
        engine = _idle.pop()
    except IndexError:
        engine = _started()
    _lent[engine] = threading.get_ident()
    return engine


def _started() -> Engine:
    with gate:
        engine = Engine()
        if engine.ask("backend", {})["value"] != "wasm-simd":
            warn(["WebAssembly SIMD is unavailable here, so the answers are the same but about ten times as slow"])
        engine.rest()
    return engine


def prepare(count: int) -> None:
    """Sees that this many isolates are idle. They start side by side."""
    lacking = count - len(_idle)
    threads = [threading.Thread(target=lambda: _idle.append(_started()), name="nanvolve") for _ in range(lacking)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()


def lent() -> int:
    """The isolates that other threads have. This one's may include any that an interrupt kept it from giving back."""
    threads = list(_lent.values())
    return len(threads) - threads.count(threading.get_ident())


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


def _rest_all() -> None:
    for engine in [*_idle, *_lent]:
        if not engine.is_busy:
            engine.rest()


gate.before_fork = _rest_all
# In a child, the parent's isolates have lost their threads, and closing one would wait for those for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
    os.register_at_fork(after_in_child=_lent.clear)


def call(operation: str, arguments: object, room: int = 0, **classes: Any) -> Any:
    """The value of one operation. `classes` are those of `settled`."""
    with borrowed() as engine:
        reply = engine.ask(operation, arguments, room)
    return settled(reply, **classes)

"""Questions and answers between Python and an isolate, in memory that both can reach. src/exchange/mailbox.ts is the other end.

To wake the other thread takes tens of microseconds each way, which is longer than a small call. So in a loop of calls
neither side sleeps: Python watches for the answer, and the isolate lingers for the next question. That pays only while
each has a core, so whenever one of them waits in vain, both sleep through ever more of the calls that follow.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from time import perf_counter

from ._cores import cores
from ._v8 import Isolate, generated

# The mailbox's words. Questions are numbered, and an answer has its question's number.
_ASKED, _PATIENCE, _JOB, _QUESTION = 0, 1, 2, 3
_TAKEN, _ANSWERED, _IS_OVER, _HAS_GROWN, _ANSWER = 32, 33, 34, 35, 36
# Its doubles. The first two are offsets in the shared memory, of the texts whose lengths are above.
_QUESTION_AT, _ANSWER_AT, _PROGRESS = 2, 19, 20

# The times that the isolate looks for another question. It has no fine clock, but these take about 0.3 ms.
_LOOKS = 8000
# The seconds that Python watches for the isolate to take a question, and to answer it.
_TO_TAKE, _TO_ANSWER = 1e-4, 8e-4
_MOST_SLEPT = 64
# V8 has chores that wait for a script's end, so none answers more questions than this.
_MOST_SERVED = 4096


class Mailbox(Isolate):
    """An isolate that runs one of the build's scripts. Use it inside `with gate`."""

    def __init__(self) -> None:
        super().__init__()
        # From a question until its answer, and while any other script runs.
        self.is_busy = False
        self._is_lingering = False
        # The calls that are still to be slept through, and those that the next wait in vain will cost.
        self._to_sleep, self._penalty = 1, 1.0
        # Python has no fence, which ARM needs between a message and its number. To release a lock and take it again is one.
        self._fence = threading.Lock()
        self._fence.acquire()
        self.load("bundle.js")

    def load(self, script: str) -> None:
        """It takes the place of the one before."""
        self.script = script
        mailbox = self.evaluate(f"{generated(script).decode()};nanvolve.mailbox")
        self._words, self._doubles = mailbox.cast("i"), mailbox.cast("d")
        self.shared = memoryview(b"")

    def evaluate(self, code: str) -> memoryview:
        """The buffer that the code gives, if any."""
        self.rest()
        self.is_busy = True
        self.start(code)
        buffer = self.finish()
        self.is_busy = False
        return buffer or memoryview(b"")

    def post(self, job: int, offset: int, text: bytes) -> None:
        """Leaves a question, whose arrays are in the shared memory already. An empty one repeats the job's last."""
        words = self._words
        self.is_busy = True
        words[_JOB], words[_QUESTION] = job, len(text)
        if text:
            self.shared[offset : offset + len(text)] = text
            self._doubles[_QUESTION_AT] = offset
        self._fence.release()
        self._fence.acquire()
        words[_ASKED] = words[_ASKED] % 2**30 + 1

    def serve(self, patience: int = 0, fetches: bool = False) -> None:
        """Starts the script that answers. If it `fetches`, it calls `on_call` for each question."""
        self._words[_PATIENCE], self._words[_IS_OVER] = patience, 0
        self.start("nanvolve.serve(python)" if fetches else "nanvolve.serve()")

    def wait(self, may_watch: bool, on_progress: Callable[[float], object] | None = None) -> None:
        """Until the question has its answer."""
        words = self._words
        number = words[_ASKED]
        if self._to_sleep or not may_watch or not number % _MOST_SERVED:
            self._to_sleep = max(0, self._to_sleep - 1)
        elif self._watch(number) and not words[_HAS_GROWN]:
            self.is_busy = False
            return
        words[_PATIENCE] = 0
        while_waiting = (lambda: on_progress(self.progress())) if on_progress else None
        if not self.scripts or (words[_IS_OVER] and words[_ANSWERED] != number):
            self.serve()
        self.rest(while_waiting)
        if words[_ANSWERED] != number:
            # The question came just as the script was ending.
            self.serve()
            self.rest(while_waiting)
        self.is_busy = False

    def _watch(self, number: int) -> bool:
        """Whether the answer came in time."""
        words, was_lingering = self._words, self._is_lingering
        if not was_lingering:
            if cores() == 1:
                return self._back_off()
            self._is_lingering = True
            self.serve(_LOOKS)
        elif words[_IS_OVER] and words[_ANSWERED] != number:
            return self._back_off()
        began = perf_counter()
        while words[_ANSWERED] != number:
            if perf_counter() - began > (_TO_ANSWER if words[_TAKEN] == number else _TO_TAKE):
                return self._back_off()
        self._fence.release()
        self._fence.acquire()
        if was_lingering and self._penalty > 1:
            self._penalty *= 0.85
        return True

    def _back_off(self) -> bool:
        self._to_sleep, self._penalty = int(self._penalty), min(2 * self._penalty, _MOST_SLEPT)
        return False

    def rest(self, while_waiting: Callable[[], object] | None = None) -> None:
        """Waits for its scripts to end, after which their promises settle."""
        if self.scripts:
            was_busy, self.is_busy = self.is_busy, True
            self._words[_PATIENCE], self._is_lingering = 0, False
            while self.scripts:
                self.shared = self.finish(while_waiting) or self.shared
            self.is_busy = was_busy

    def answer(self) -> str:
        """Empty, if it is that of the question which was repeated."""
        length = self._words[_ANSWER]
        if not length:
            return ""
        offset = int(self._doubles[_ANSWER_AT])
        return str(self.shared[offset : offset + 2 * length], "utf-16-le")

    def progress(self) -> float:
        """The share of the question that is done."""
        return self._doubles[_PROGRESS] if self._words[_TAKEN] != self._words[_ANSWERED] else 0

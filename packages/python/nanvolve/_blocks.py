"""Runs a job's blocks on several isolates, each on a thread of its own.

A block's samples are copied in once, with their halo, and its result is copied out once. Blocks are small enough to
stay in the processor's caches between those steps.
"""

from __future__ import annotations

import itertools
import math
import os
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._bridge import Engine, Progress
from ._objects.parts import Array
from ._objects.samples import as_array
from ._wire import Message, Typed, crossing_type

# Small blocks, such as a table's columns, go to the engine in batches of this many samples.
BATCH = 2**16
# More threads than this would be short of the memory's bandwidth.
_MOST_THREADS = 8

Slab = Mapping[str, Any]


class Block(NamedTuple):
    """One slab for each axis, of the task with this number.

    `inputs` has that task's whole arrays: the object's parts by their number, the values first, and options by their name.
    """

    task: int
    dtype: str
    slabs: Sequence[Slab]
    inputs: Mapping[int | str, Any]

    def shape(self) -> tuple[int, ...]:
        return tuple(sum(count for _, count in slab["runs"]) for slab in self.slabs)

    def request(self) -> dict[str, Any]:
        """Its samples with their halo. Along an axis that wraps they come from both ends."""
        along = [list(_pairs_of_slices(slab["runs"])) for slab in self.slabs]
        boxes = [tuple(zip(*pairs)) for pairs in itertools.product(*along)]
        shape = self.shape()
        arrays: dict[int | str, Typed] = {}
        for key, whole in self.inputs.items():
            pieces = [(target, as_array(whole[source], "data")) for target, source in boxes]
            has_gaps = any(
                isinstance(samples, np.ma.MaskedArray) and samples.dtype.char in "?B" for _, samples in pieces
            )
            dtype = self.dtype if not arrays else "float64" if has_gaps else crossing_type(pieces[0][1])
            arrays[key] = Typed(shape, dtype, pieces)
        return {
            "task": self.task,
            "first": [slab["inputFirst"] for slab in self.slabs],
            "own": [slab["own"] for slab in self.slabs],
            "parts": [array for key, array in arrays.items() if isinstance(key, int)],
            "given": {key: array for key, array in arrays.items() if isinstance(key, str)},
        }

    def own(self, padded: Array) -> Array:
        """The part of the engine's result that lies outside the halo."""
        return padded[tuple(slice(slab["skipped"], slab["skipped"] + slab["count"]) for slab in self.slabs)]

    def box(self) -> tuple[slice, ...]:
        return tuple(slice(slab["first"], slab["first"] + slab["count"]) for slab in self.slabs)


def _pairs_of_slices(runs: Sequence[Sequence[int]]) -> Iterator[tuple[slice, slice]]:
    at = 0
    for first, count in runs:
        yield slice(at, at + count), slice(first, first + count)
        at += count


def room_for(blocks: Sequence[Block]) -> int:
    return sum(math.prod(block.shape()) * np.dtype(block.dtype).itemsize + 64 for block in blocks)


def cores() -> int:
    """Those that this process may use."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, _MOST_THREADS)


def default_threads() -> int:
    """One inside a Dask worker, which has its own; elsewhere, one for each core that other calls leave free."""
    state = getattr(sys.modules.get("distributed.worker"), "thread_state", None)
    return 1 if hasattr(state, "execution_state") else max(1, cores() - Engine.lent())


class _Stopped(Exception):
    """Another thread has failed, or the user has pressed Ctrl-C."""


class Crew:
    """The threads of one call, for the length of a `with`. The helpers open the job while the calling thread plans it."""

    def __init__(self, job: Message, threads: int) -> None:
        self._job = job
        self._helpers = [
            threading.Thread(target=self._help, args=(number,), name="nanvolve", daemon=True)
            for number in range(1, threads)
        ]
        self._is_planned = threading.Event()
        self._threads = self._done = 0
        self._counts: list[tuple[int, list[int]]] = []
        self._is_stopped = False
        self._failures: list[BaseException] = []
        # Those that have a warning or an error.
        self.replies: list[Mapping[str, Any]] = []

    def __enter__(self) -> Crew:
        for helper in self._helpers:
            helper.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._is_stopped = True
        self._is_planned.set()
        self._join()

    def _join(self) -> None:
        for helper in self._helpers:
            helper.join()

    def run(
        self,
        engine: Engine,
        blocks: Sequence[Block],
        results: Mapping[int, Mapping[str, Array]],
        threads: int,
        on_progress: Progress | None,
    ) -> None:
        """Fills `results`, which has each task's arrays by name. `engine` has the job open, and works on this thread."""
        batches = list(_batches_of(blocks))
        self._waiting, self._results, self._threads = iter(batches), results, min(threads, len(batches))
        self._is_planned.set()

        def report(share: float) -> None:
            if on_progress:
                on_progress(min(0.999, (self._done + share) / len(batches)))

        self._work(engine, report)
        self._join()
        if self._failures:
            raise self._failures[0]

    def flagged(self, task: int) -> list[int]:
        """For each of the task's arrays of flags, the number of samples that it marks."""
        return [sum(counts) for counts in zip(*(counts for own, counts in self._counts if own == task))]

    def _help(self, number: int) -> None:
        try:
            with Engine() as engine:
                engine.take_up(self._job, self._job.key)
                engine.ask("plan", None, on_progress=self._check)
                self._is_planned.wait()
                if number < self._threads:
                    self._work(engine, self._check)
        except _Stopped:
            pass
        except BaseException as failure:
            self._failures.append(failure)
            self._is_stopped = True

    def _check(self, _: float) -> None:
        if self._is_stopped and not any("error" in reply for reply in self.replies):
            raise _Stopped

    def _work(self, engine: Engine, on_progress: Progress) -> None:
        for batch in self._waiting:
            if self._is_stopped:
                return
            reply = engine.ask("blocks", [block.request() for block in batch], room_for(batch), on_progress)
            if reply["warnings"] or "error" in reply:
                self.replies.append({**reply, "value": None})
                self._is_stopped = self._is_stopped or "error" in reply
            for block, done in zip(batch, reply.get("value", ())):
                self._counts.append((block.task, done["counts"]))
                for name, result in self._results[block.task].items():
                    result[block.box()] = block.own(done["arrays"][name])
            self._done += 1
            on_progress(0)


def _batches_of(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    batch: list[Block] = []
    size = 0
    for block in blocks:
        batch.append(block)
        size += math.prod(block.shape())
        if size >= BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch

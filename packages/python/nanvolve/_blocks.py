"""Runs a job's blocks on several isolates, each on a thread of its own.

A block's samples are copied in once, with their halo, and its result is copied out once. Blocks are small enough to
stay in the processor's caches between those steps.
"""

from __future__ import annotations

import collections
import itertools
import math
import queue
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._bridge import Engine, Progress, lent
from ._cores import cores
from ._fork import gate
from ._objects.parts import Array
from ._objects.samples import as_array
from ._v8 import nothing, taken
from ._wire import Job, Message, Typed, crossing_type

# Small blocks, such as a table's columns, go to the engine in batches of this many samples.
BATCH = 2**16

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


def default_threads() -> int:
    """One inside a Dask worker, which has its own; elsewhere, one for each core that other calls leave free."""
    state = getattr(sys.modules.get("distributed.worker"), "thread_state", None)
    return 1 if hasattr(state, "execution_state") else max(1, cores() - lent())


class Crew:
    """The work of one call. `results` has each task's arrays by name.

    Each isolate's own thread calls back for its next batch, and makes the copies. So no thread waits for another, and a
    block stays in one core's caches. The calling thread only reports progress, and heeds Ctrl-C.
    """

    def __init__(self, job: Job, blocks: Sequence[Block], results: Mapping[int, Mapping[str, Array]]) -> None:
        self.job, self._results = job, results
        self.waiting = collections.deque(_batches_of(blocks))
        self._total, self._done = len(self.waiting), 0
        self._counts: list[tuple[int, list[int]]] = []
        self.failures: list[BaseException] = []
        # Those that have a warning or an error.
        self.replies: list[Mapping[str, Any]] = []

    def run(self, engines: Sequence[Engine], on_progress: Progress | None) -> None:
        """The engines must know the job."""
        ended: queue.SimpleQueue[_Hand] = queue.SimpleQueue()
        hands = [_Hand(self, engine, ended) for engine in engines[: self._total]]

        def report() -> None:
            if on_progress:
                done = self._done + sum(engine.progress() for engine in engines)
                on_progress(min(0.999, done / self._total))

        try:
            # A fork stops them all, between batches.
            while hands := [hand for hand in hands if hand.has_work()]:
                with gate:
                    running = sum(hand.start() for hand in hands)
                    while running:
                        hand = taken(ended, report)
                        hand.stop()
                        running -= bool(gate.forking) or not hand.start()
                        report()
        finally:
            self.waiting.clear()
        if self.failures:
            raise self.failures[0]

    def take(self, batch: Sequence[Block], reply: Mapping[str, Any]) -> None:
        if reply["warnings"] or "error" in reply:
            self.replies.append({**reply, "value": None})
        if "error" in reply:
            self.waiting.clear()
        for block, done in zip(batch, reply.get("value", ())):
            self._counts.append((block.task, done["counts"]))
            for name, result in self._results[block.task].items():
                result[block.box()] = block.own(done["arrays"][name])
        self._done += 1

    def flagged(self, task: int) -> list[int]:
        """For each of the task's arrays of flags, the number of samples that it marks."""
        return [sum(counts) for counts in zip(*(counts for own, counts in self._counts if own == task))]


class _Hand:
    """One isolate of a crew."""

    def __init__(self, crew: Crew, engine: Engine, ended: queue.SimpleQueue[_Hand]) -> None:
        self._crew, self._engine, self._ended = crew, engine, ended
        # The batch that it has been sent; and the next, if that needs more shared memory than it has.
        self._sent: list[Block] | None = None
        self._held: tuple[list[Block], Message, int] | None = None

    def has_work(self) -> bool:
        return bool(self._held or self._crew.waiting) and not self._crew.failures

    def start(self) -> bool:
        if not self.has_work():
            return False
        engine = self._engine
        engine.rest()
        if self._held:
            engine.make_room(*self._held[1:])
        engine.on_call, engine.on_end = self._fetch, lambda: self._ended.put(self)
        engine.is_busy = True
        engine.serve(fetches=True)
        return True

    def stop(self) -> None:
        self._engine.on_call = self._engine.on_end = nothing
        self._engine.rest()
        self._collect()
        self._engine.is_busy = False

    def _collect(self) -> None:
        if batch := self._sent:
            self._sent = None
            self._crew.take(batch, self._engine.reply(copies=False))
            self._engine.is_busy = True

    def _fetch(self) -> None:
        """Runs on the isolate's thread, where it cannot wait for another script."""
        crew, engine = self._crew, self._engine
        try:
            must_pause = self._sent and gate.forking
            self._collect()
            if not self._held:
                try:
                    batch = crew.waiting.popleft()
                except IndexError:
                    return
                self._held = batch, Message([block.request() for block in batch]), room_for(batch)
            batch, message, room = self._held
            if engine.fits(message, room) and not must_pause:
                engine.send("blocks", message, room, crew.job)
                self._sent, self._held = batch, None
        except BaseException as failure:
            crew.failures.append(failure)
            crew.waiting.clear()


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

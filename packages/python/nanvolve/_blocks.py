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
from typing import Any

import numpy as np

from ._bridge import Engine, Progress, lent
from ._cores import cores
from ._fork import gate
from ._objects.parts import Array
from ._v8 import nothing, taken
from ._wire import Job, Message, Typed, crossing_type, fill

# Small blocks, such as a table's columns, go to the engine in batches of this many samples.
_BATCH = 2**14

Slab = Mapping[str, Any]


# A task's whole arrays: the object's parts by their number, the values first, and options by their name.
# The values may be anything that gives an array when it is sliced.
Inputs = Mapping[int | str, Any]


def types_of(dtype: str, inputs: Inputs) -> dict[int | str, str]:
    """Those in which the inputs cross, where the values do in `dtype`."""
    values, *others = inputs
    return {values: dtype, **{key: crossing_type(inputs[key]) for key in others}}


class Block:
    """One slab for each axis, of the task with this number."""

    def __init__(self, task: int, slabs: Sequence[Slab], types: Mapping[int | str, str]) -> None:
        self.task = task
        self.shape = tuple(sum(count for _, count in slab["runs"]) for slab in slabs)
        self.room = math.prod(self.shape) * np.dtype(next(iter(types.values()))).itemsize + 64
        # Where its samples go, halo and all, and where they come from. Along an axis that wraps, that is both ends.
        along = [list(_pairs_of_slices(slab["runs"])) for slab in slabs]
        self.pieces = [tuple(zip(*pairs)) for pairs in itertools.product(*along)]
        # The part of the engine's result that lies outside the halo, and its place in the whole.
        self.own = tuple(slice(slab["skipped"], slab["skipped"] + slab["count"]) for slab in slabs)
        self.box = tuple(slice(slab["first"], slab["first"] + slab["count"]) for slab in slabs)
        self.request = {
            "task": task,
            "first": [slab["inputFirst"] for slab in slabs],
            "own": [slab["own"] for slab in slabs],
            "parts": [Typed(self.shape, dtype) for key, dtype in types.items() if isinstance(key, int)],
            "given": {key: Typed(self.shape, dtype) for key, dtype in types.items() if isinstance(key, str)},
        }


def _pairs_of_slices(runs: Sequence[Sequence[int]]) -> Iterator[tuple[slice, slice]]:
    at = 0
    for first, count in runs:
        yield slice(at, at + count), slice(first, first + count)
        at += count


class Batch:
    """Blocks that go to the engine together. It holds no samples, and so serves each call of its job."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.blocks = blocks
        self.message = Message([block.request for block in blocks])
        self.room = sum(block.room for block in blocks)

    def send(self, engine: Engine, job: Job, inputs: Mapping[int, Inputs]) -> None:
        engine.make_room(self.message, self.room, job)
        views = iter(self.message.views(engine.shared))
        for block in self.blocks:
            for whole, view in zip(inputs[block.task].values(), views):
                for target, source in block.pieces:
                    fill(view[target], whole[source])
        engine.send("blocks", self.message, job)


def default_threads() -> int:
    """One inside a Dask worker, which has its own; elsewhere, one for each core that other calls leave free."""
    state = getattr(sys.modules.get("distributed.worker"), "thread_state", None)
    return 1 if hasattr(state, "execution_state") else max(1, cores() - lent())


class Crew:
    """The work of one call. `results` has each task's arrays by name.

    Each isolate's own thread calls back for its next batch, and makes the copies. So no thread waits for another, and a
    block stays in one core's caches. The calling thread only reports progress, and heeds Ctrl-C.
    """

    def __init__(
        self,
        job: Job,
        batches: Sequence[Batch],
        inputs: Mapping[int, Inputs],
        results: Mapping[int, dict[str, Array]],
    ) -> None:
        self.job, self.inputs, self._results = job, inputs, results
        self._batches, self.waiting = batches, collections.deque(batches)
        self._total, self._done = len(self.waiting), 0
        self._counts: list[tuple[int, list[int]]] = []
        # Very small or large variances come as doubles. These have them, by task and name, with their blocks.
        self._wide: dict[tuple[int, str], tuple[Array, set[Block]]] = {}
        self.failures: list[BaseException] = []
        # Those that have a warning or an error.
        self.replies: list[Mapping[str, Any]] = []

    def run(self, engines: Sequence[Engine], on_progress: Progress | None) -> None:
        """The engines must know the job."""
        ended: queue.SimpleQueue[_Hand] = queue.SimpleQueue()
        hands = [_Hand(self, engine, ended) for engine in engines[: self._total]]

        done = 0.0

        def report() -> None:
            nonlocal done
            if on_progress:
                done = max(done, self._done + sum(engine.progress() for engine in engines))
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
        for (task, name), (wide, blocks) in self._wide.items():
            for block in (block for batch in self._batches for block in batch.blocks):
                if block.task == task and block not in blocks:
                    wide[block.box] = self._results[task][name][block.box]
            self._results[task][name] = wide

    def take(self, batch: Batch, reply: Mapping[str, Any]) -> None:
        if reply["warnings"] or "error" in reply:
            self.replies.append({**reply, "value": None})
        if "error" in reply:
            self.waiting.clear()
        for block, done in zip(batch.blocks, reply.get("value", ())):
            self._counts.append((block.task, done["counts"]))
            for name, result in self._results[block.task].items():
                own = done["arrays"][name][block.own]
                if name in ("variance", "errors") and own.itemsize > result.itemsize:
                    result, blocks = self._wide.setdefault((block.task, name), (np.empty(result.shape), set()))
                    blocks.add(block)
                result[block.box] = own
        self._done += 1

    def flagged(self, task: int) -> list[int]:
        """For each of the task's arrays of flags, the number of samples that it marks."""
        return [sum(counts) for counts in zip(*(counts for own, counts in self._counts if own == task))]


class _Hand:
    """One isolate of a crew."""

    def __init__(self, crew: Crew, engine: Engine, ended: queue.SimpleQueue[_Hand]) -> None:
        self._crew, self._engine, self._ended = crew, engine, ended
        # The batch that it has been sent; and the next, if that needs more shared memory than it has.
        self._sent: Batch | None = None
        self._held: Batch | None = None

    def has_work(self) -> bool:
        return bool(self._held or self._crew.waiting) and not self._crew.failures

    def start(self) -> bool:
        if not self.has_work():
            return False
        engine = self._engine
        engine.rest()
        if self._held:
            engine.make_room(self._held.message, self._held.room)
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

    def _fetch(self) -> None:
        """Runs on the isolate's thread, where it cannot wait for another script."""
        crew, engine = self._crew, self._engine
        try:
            must_pause = self._sent and gate.forking
            self._collect()
            try:
                batch = self._held = self._held or crew.waiting.popleft()
            except IndexError:
                return
            if engine.fits(batch.message, batch.room) and not must_pause:
                batch.send(engine, crew.job, crew.inputs)
                self._sent, self._held = batch, None
        except BaseException as failure:
            crew.failures.append(failure)
            crew.waiting.clear()


def batches_of(tasks: Sequence[Mapping[str, Any]], types: Mapping[int, Mapping[int | str, str]]) -> Iterator[Batch]:
    """For the tasks whose `types` are given."""
    blocks: list[Block] = []
    size = 0
    for number, own in types.items():
        for slabs in itertools.product(*tasks[number]["slabs"]):
            blocks.append(Block(number, slabs, own))
            size += math.prod(blocks[-1].shape)
            if size >= _BATCH:
                yield Batch(blocks)
                blocks, size = [], 0
    if blocks:
        yield Batch(blocks)

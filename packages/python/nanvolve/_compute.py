"""Computes a job: in one round trip if it is small, in blocks if it is large, and later if it is lazy."""

from __future__ import annotations

import math
import pickle
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._blocks import Batch, Crew, Inputs, batches_of, default_threads, types_of
from ._bridge import Engine, Progress, borrowed, prepare
from ._cores import cores
from ._fork import gate
from ._objects import samples_in, take_apart
from ._objects.parts import Apart, is_instance
from ._objects.samples import as_array, spread
from ._replies import settled
from ._wire import Job

# Up to this many samples, a call is one round trip to the engine, unless it proves costly.
_SMALL = 2**17
# Up to this many, it is never cut.
_TINY = 2**15

# A plan, and each of its tasks' arrays by name.
Computed = tuple[Any, list[Mapping[str, Any]]]


class NoMeasurements(ValueError):
    """The rules for whole files find none among the object's parts."""


class _Costly(Exception):
    """The samples are few, but their work is enough for several threads."""


_ERRORS = {"no-measurements": NoMeasurements, "costly": _Costly}


def _is_lazy(samples: Any) -> bool:
    return type(samples) is not np.ndarray and is_instance(samples, "dask.array", "Array")


class PerSample:
    """The weights, variance and mask that were given as arrays."""

    def __init__(self, apart: Apart, given: Mapping[str, Any]) -> None:
        self._apart, self.given = apart, given

    def descriptions(self) -> dict[str, Any]:
        """For their units and grids."""
        return {name: take_apart(value, name).description() for name, value in self.given.items()}

    def of(self, part: int) -> dict[str, Any]:
        """Their samples for one part of the data. They may lack its leading axes."""
        shape, arrays = self._apart.parts[part].shape, {}
        for name, value in self.given.items():
            own = take_apart(self._apart.aligned(value, name, part), name)
            load = own.main is not None and own.parts[own.main].load
            if not load:
                raise ValueError(f"{name} is a {type(value).__name__}, but must be one array; pick one of its own")
            samples = load()
            arrays[name] = array = samples if _is_lazy(samples) else as_array(samples[...], name)
            if array.ndim > len(shape) or array.shape != shape[len(shape) - array.ndim :]:
                raise ValueError(
                    f"{name} has shape {array.shape}, but must have the data's, {shape}, or that of its last axes"
                )
        if "mask" in arrays and not _is_lazy(arrays["mask"]) and arrays["mask"].size and np.all(arrays["mask"]):
            raise ValueError(
                "mask leaves no valid sample: every entry that is not 0 means missing; give 0 for each to keep"
            )
        return arrays


def computed(job: Job, apart: Apart, per_sample: PerSample, threads: Any, on_progress: Progress | None) -> Computed:
    parts = [part for part in apart.parts if part.load]
    size = sum(math.prod(part.shape) for part in parts)
    chunks = {str(index): part.chunks for index, part in enumerate(apart.parts) if part.chunks}
    # Only the plan tells which axes an array of another shape lies on.
    is_alike = len({(part.shape, *part.dimensions) for part in parts}) == 1
    is_simple = is_alike and (apart.main is not None or not per_sample.given)
    is_cut = size > _SMALL
    if job.call == "varconvolve":
        return _at_once(job, apart, per_sample, size, False, on_progress)
    if not is_cut and not chunks and is_simple:
        try:
            return _at_once(job, apart, per_sample, size, size > _TINY and cores() > 1, on_progress)
        except _Costly:
            is_cut = True
    if chunks and on_progress:
        raise ValueError("on_progress cannot follow a Dask array, which is computed later; use Dask's own progress bar")
    if math.isnan(size):
        raise ValueError("data has chunks of unknown size; call its compute_chunk_sizes() first")
    # The engine refuses any other value.
    most = min(threads, cores()) if isinstance(threads, int | np.integer) else default_threads()
    return _in_blocks(job, apart, per_sample, chunks, max(1, int(most)) if is_cut and not chunks else 1, on_progress)


def _at_once(
    job: Job, apart: Apart, per_sample: PerSample, size: int, may_be_cut: bool, on_progress: Progress | None
) -> Computed:
    part = apart.main or 0
    given = {
        name: spread(as_array(array, name), apart.parts[part].shape) for name, array in per_sample.of(part).items()
    }
    question = {"samples": samples_in(apart, "data"), "given": given, "mayBeCut": may_be_cut}
    with borrowed() as engine:
        reply = engine.whole(job, question, 8 * size, on_progress)
    value = settled(reply, errors=_ERRORS)
    return value["plan"], value["arrays"]


def _in_blocks(
    job: Job, apart: Apart, per_sample: PerSample, chunks: object, threads: int, on_progress: Progress | None
) -> Computed:
    prepare(threads)
    with ExitStack() as stack:
        engines = [stack.enter_context(borrowed()) for _ in range(threads)]
        layout = _laid_out(job, engines, chunks)
        plan = settled(pickle.loads(layout.reply), errors=_ERRORS)
        tasks = plan["tasks"]
        inputs = [_inputs_of(task, apart, per_sample) for task in tasks]
        eager = {
            number: _in_memory(arrays, apart.parts[tasks[number]["inputs"][0]].shape)
            for number, arrays in enumerate(inputs)
            if not _is_lazy(next(iter(arrays.values())))
        }
        types = {number: types_of(tasks[number]["type"], arrays) for number, arrays in eager.items()}
        if types != layout.types:
            layout.batches, layout.types = list(batches_of(tasks, types)), types
        results = {number: _empty(tasks[number]) for number in eager}
        crew = Crew(job, layout.batches, eager, results)
        crew.run(engines[: plan["threads"]], on_progress)
        warnings = [text for reply in crew.replies for text in reply["warnings"]]
        settled({**next((reply for reply in crew.replies if "error" in reply), {}), "warnings": warnings})
        counts = [crew.flagged(number) for number in range(len(tasks))]
        if any(counts):
            for task, outputs in zip(tasks, settled({**engines[0].ask("outcomes", counts, job=job), "warnings": ()})):
                task["outputs"] = outputs
    if len(eager) < len(tasks):
        from . import _dask

        node = _dask.lazy_job(job)
        results |= {n: _dask.lazily(node, n, task, inputs[n]) for n, task in enumerate(tasks) if n not in eager}
    return plan, [results[number] for number in range(len(tasks))]


@dataclass
class _Layout:
    """How a job is cut into blocks, for these chunks and cores."""

    question: object
    # Pickled, so that no two results share its lists and arrays.
    reply: bytes
    # They serve inputs of these types.
    batches: Sequence[Batch] = ()
    types: object = None


def _laid_out(job: Job, engines: list[Engine], chunks: object) -> _Layout:
    """The first engine lays the job out while the others plan it, unless they have done so."""
    first, question = engines[0], {"chunks": chunks, "cores": cores()}
    known = first.known(job)
    layout: _Layout | None = known.layout if known else None
    with gate:
        helpers = [engine for engine in engines[1:] if not engine.known(job)]
        for engine in helpers:
            engine.rest()
            engine.begin("plan", None, job=job)
            engine.serve()
        if not layout or layout.question != question:
            reply = first.ask("layOut", question, job=job)
            layout = _Layout(question, pickle.dumps(reply))
            if "error" not in reply and (known := first.known(job)):
                known.layout = layout
        for engine in helpers:
            engine.wait(may_watch=False)
    return layout


def _inputs_of(task: Mapping[str, Any], apart: Apart, per_sample: PerSample) -> dict[int | str, Any]:
    """They are not yet spread over the axes that they lack."""
    owner = task["inputs"][0]
    return {**{part: apart.samples(part, owner) for part in task["inputs"]}, **per_sample.of(owner)}


def _empty(task: Mapping[str, Any]) -> dict[str, Any]:
    shape = [sum(slab["count"] for slab in along) for along in task["slabs"]]
    return {name: np.empty(shape, bool if name == "clipped" else task["type"]) for name in task["outputs"]}


def _in_memory(inputs: Inputs, shape: tuple[int, ...]) -> Inputs:
    """Where the values are in memory, so is the result."""
    return {key: spread(as_array(array, "data") if _is_lazy(array) else array, shape) for key, array in inputs.items()}

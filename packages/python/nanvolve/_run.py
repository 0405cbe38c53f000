"""One call: takes the object apart, has the engine plan the work, runs that, and puts the result together."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ._blocks import BATCH, Block, Crew, cores, default_threads
from ._bridge import Engine, Progress, settled, warn
from ._objects import HINTS, samples_in, take_apart
from ._objects.arrays import Arrays
from ._objects.parts import CORRELATION, Apart, Outcome, is_instance
from ._objects.samples import as_array, spread
from ._options import as_options

# The options that have an entry for each sample.
_PER_SAMPLE = ("weights", "variance", "mask")
# Up to this many samples, a call is one round trip to the engine.
_SMALL = 2 * BATCH


class _Fields(NamedTuple):
    data: Any
    variance: Any = None
    coverage: Any = None
    clipped: Any = None


class Result(_Fields):
    """What a call gives if it is asked for more than the values. Each array is of the data's kind.

    As the data of another call, it brings its variance, and how that noise is correlated.
    """

    correlation: str | None = None
    #: The coordinates, where `varconvolve` has changed those of a NumPy array.
    x: Any = None


def opened(data: Any, name: str, options: dict[str, Any]) -> tuple[Apart, str | None]:
    """Takes the data apart, by those of `options` that say how. A Result adds its variance to them."""
    hints = {hint: options.pop(hint) for hint in HINTS if hint in options}
    if not isinstance(data, Result):
        return take_apart(data, name, **hints), None
    if data.variance is not None:
        options.setdefault("variance", data.variance)
    return take_apart(data.data, name, **hints), data.correlation


def run(call: str, data: Any, given: Mapping[str, Any], **operands: Any) -> Any:
    options = {name: value for name, value in given.items() if value is not None}
    apart, correlation = opened(data, "data", options)
    on_progress: Progress | None = options.pop("on_progress", None)
    wanted = ["values", *(["variance"] if options.get("variance", False) is not False else [])]
    wanted += [name for name in ("coverage", "clipped") if options.get(name)]
    arrays = {name: options.pop(name) for name in _PER_SAMPLE if name in options and _is_array(options[name])}
    per_sample = _PerSample(apart, arrays)
    job = {
        "call": call,
        "object": apart.description(),
        "options": as_options(options),
        "operands": as_options(operands),
        "perSample": per_sample.descriptions(),
        "correlation": correlation,
    }
    try:
        plan, results = _computed(job, apart, per_sample, options.get("threads"), on_progress)
    except _NoMeasurements as error:
        content = apart.as_file() if call in ("smooth", "smoothTo") else None
        if content is None:
            raise ValueError(*error.args) from None
        return apart.from_file(_smoothed_file(call, content, {**given, "on_progress": None}))
    if on_progress:
        on_progress(1.0)

    built = {}
    for name in wanted:
        outcomes: dict[int, Outcome | None] = {}
        for task, made in zip(plan["tasks"], results):
            for output in ("values", "errors") if name == "values" else (name,):
                if fields := task["outputs"].get(output):
                    values = made[output].reshape(fields["shape"])
                    values = values[()] if isinstance(values, np.ndarray) else values
                    part = task["errors"] if output == "errors" else task["inputs"][0]
                    outcomes[part] = Outcome(values.astype(bool) if name == "clipped" else values, **fields)
        if outcomes:
            void = dict.fromkeys(plan["void"]) if name == "values" else {}
            built[name] = apart.rebuilt({**outcomes, **void}, name != "values")
    if apart.lost:
        warn([f"the result lacks {', '.join(apart.lost)}, which cannot follow it to its new grid"])
    first = plan["tasks"][0]["outputs"]["values"]
    has_new_x = call == "varconvolve" and "grid" in first and isinstance(apart, Arrays)
    if len(wanted) == 1 and not has_new_x:
        return built["values"]
    result = Result(built.pop("values"), **built)
    result.correlation = first["marks"].get(CORRELATION)
    result.x = apart.new_x(first["grid"]) if has_new_x and isinstance(apart, Arrays) else None
    return result


class _NoMeasurements(ValueError):
    """The rules for whole files find none among the object's parts."""


_ERRORS = {"no-measurements": _NoMeasurements}


def _smoothed_file(call: str, content: Any, given: Mapping[str, Any]) -> Any:
    options = as_options({name: value for name, value in given.items() if value is not None})
    with Engine() as engine:
        reply = engine.ask("startFile", {"call": call, "bytes": content, "options": options})
        reply = reply if "error" in reply else engine.ask("endFile", None)
    return settled(reply)


def _is_array(value: Any) -> bool:
    return not isinstance(value, int | float | str) and getattr(value, "ndim", 1) > 0


def _is_lazy(samples: Any) -> bool:
    return type(samples) is not np.ndarray and is_instance(samples, "dask.array", "Array")


class _PerSample:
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
        return arrays


def _computed(
    job: dict[str, Any], apart: Apart, per_sample: _PerSample, threads: int | None, on_progress: Progress | None
) -> tuple[Any, list[Mapping[str, Any]]]:
    """The plan, and each of its tasks' arrays by name."""
    parts = [part for part in apart.parts if part.load]
    chunks = {str(index): part.chunks for index, part in enumerate(apart.parts) if part.chunks}
    # Only the plan tells which axes an array of another shape lies on.
    is_simple = len({(part.shape, *part.dimensions) for part in parts}) == 1 and (
        apart.main is not None or not per_sample.given
    )
    size = sum(math.prod(part.shape) for part in parts)
    if (size <= _SMALL and not chunks and is_simple) or job["call"] == "varconvolve":
        shape, others = apart.parts[apart.main or 0].shape, per_sample.of(apart.main or 0)
        given = {name: spread(as_array(array, name), shape) for name, array in others.items()}
        with Engine() as engine:
            reply = engine.ask(
                "whole", {"job": job, "samples": samples_in(apart, "data"), "given": given}, 8 * size, on_progress
            )
        plan = settled(reply, errors=_ERRORS)
        return plan, [task["arrays"] for task in plan["tasks"]]

    if chunks and on_progress:
        raise ValueError("on_progress cannot follow a Dask array, which is computed later; use Dask's own progress bar")
    if any(math.isnan(length) for part in parts for length in part.shape):
        raise ValueError("data has chunks of unknown size; call its compute_chunk_sizes() first")
    with Engine() as engine:
        reply = engine.ask("open", {"job": job, "chunks": chunks, "cores": cores()})
        tasks = reply["value"]["tasks"] if "value" in reply else []
        inputs = [_inputs_of(task, apart, per_sample) for task in tasks]
        eager = [number for number, arrays in enumerate(inputs) if not _is_lazy(next(iter(arrays.values())))]
        results = {number: _empty(tasks[number]) for number in eager}
        crew = Crew(
            job,
            [block for number in eager for block in _blocks_of(number, tasks[number], inputs[number], apart)],
            results,
        )
        if eager:
            crew.run(engine, min(threads or default_threads(), reply["value"]["threads"]), on_progress)
        counts = [crew.flagged(number) for number in range(len(tasks))]
        if any(counts) and not any("error" in later for later in crew.replies):
            for task, outputs in zip(tasks, settled({**engine.ask("outcomes", counts), "warnings": ()})):
                task["outputs"] = outputs
    settled({**reply, "warnings": [text for one in (reply, *crew.replies) for text in one["warnings"]]}, errors=_ERRORS)
    for later in crew.replies:
        settled({**later, "warnings": ()})
    if len(eager) < len(tasks):
        from . import _dask

        node = _dask.lazy_job(job)
        results |= {n: _dask.lazily(node, n, task, inputs[n]) for n, task in enumerate(tasks) if n not in eager}
    return reply["value"], [results[number] for number in range(len(tasks))]


def _inputs_of(task: Mapping[str, Any], apart: Apart, per_sample: _PerSample) -> dict[int | str, Any]:
    """As a Block has them, but not yet spread over the axes that they lack."""
    owner = task["inputs"][0]
    return {**{part: apart.samples(part, owner) for part in task["inputs"]}, **per_sample.of(owner)}


def _empty(task: Mapping[str, Any]) -> dict[str, Any]:
    shape = [sum(span["count"] for span in along) for along in task["spans"]]
    return {name: np.empty(shape, bool if name == "clipped" else task["type"]) for name in task["outputs"]}


def _blocks_of(number: int, task: Mapping[str, Any], inputs: Mapping[int | str, Any], apart: Apart) -> list[Block]:
    # Where the data is in memory, so is the result.
    shape = apart.parts[task["inputs"][0]].shape
    whole = {key: spread(as_array(array, "data") if _is_lazy(array) else array, shape) for key, array in inputs.items()}
    return [Block(number, task["type"], spans, whole) for spans in itertools.product(*task["spans"])]

"""One call: takes the object apart, has the engine plan the work, runs that, and puts the result together."""

from __future__ import annotations

import functools
import pickle
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._bridge import Progress, borrowed
from ._compute import NoMeasurements, PerSample, computed
from ._fork import gate
from ._objects import HINTS, take_apart
from ._objects.arrays import Arrays
from ._objects.parts import CORRELATION, Apart, Array, Outcome
from ._options import as_options
from ._replies import settled, warn
from ._shortcuts import SENT, key_of, remember, repeated
from ._wire import Job

# The options that have an entry for each sample.
_PER_SAMPLE = (*SENT, "mask")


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
    key, sent = key_of(call, data, given, operands)
    if key and (again := repeated(key, data, sent)) is not None:
        return again
    options = {name: value for name, value in given.items() if value is not None}
    apart, correlation = opened(data, "data", options)
    on_progress: Progress | None = options.pop("on_progress", None)
    wanted = ["values", *(["variance"] if options.get("variance", False) is not False else [])]
    wanted += [name for name in ("coverage", "clipped") if options.get(name)]
    arrays = {name: options.pop(name) for name in _PER_SAMPLE if name in options and _is_array(options[name])}
    per_sample = PerSample(apart, arrays)
    job = Job(
        {
            "call": call,
            "object": apart.description(),
            "options": as_options(options),
            "operands": as_options(operands),
            "perSample": per_sample.descriptions(),
            "correlation": correlation,
        }
    )
    try:
        plan, results = computed(job, apart, per_sample, options.get("threads"), on_progress)
    except NoMeasurements as error:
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
                    part = task["errors"] if output == "errors" else task["inputs"][0]
                    outcomes[part] = Outcome(_shaped(name, made[output], fields["shape"]), **fields)
        if outcomes:
            void = dict.fromkeys(plan["void"]) if name == "values" else {}
            built[name] = apart.rebuilt({**outcomes, **void}, name != "values")
    if apart.lost:
        warn([f"the result lacks {', '.join(apart.lost)}, which cannot follow it to its new grid"])
    first = plan["tasks"][0]["outputs"]["values"]
    has_new_x = call == "varconvolve" and "grid" in first and isinstance(apart, Arrays)
    correlation = first["marks"].get(CORRELATION)
    if key and not has_new_x and len(sent) == 1 + len(arrays):
        if isinstance(apart, Arrays):
            remember(key, job, functools.partial(_bare, list(built), first["shape"], len(wanted) > 1, correlation))
        elif len(wanted) == 1 and "grid" not in first:
            remember(key, job, functools.partial(_labelled, apart.like, pickle.dumps(first)))
    if len(wanted) == 1 and not has_new_x:
        return built["values"]
    result = _result(built, correlation)
    result.x = apart.new_x(first["grid"]) if has_new_x and isinstance(apart, Arrays) else None
    return result


def _result(built: dict[str, Any], correlation: str | None) -> Result:
    result = Result(built.pop("values"), **built)
    result.correlation = correlation
    return result


def _shaped(name: str, samples: Any, shape: Sequence[int]) -> Any:
    values = samples.reshape(shape)
    values = values if shape or not isinstance(values, np.ndarray) else values[()]
    return values.astype(bool) if name == "clipped" else values


def _bare(
    names: list[str], shape: Sequence[int], is_result: bool, correlation: str | None, _: Any, made: Mapping[str, Array]
) -> Any:
    """The result for a NumPy array."""
    if not is_result:
        return _shaped("values", made["values"].copy(), shape)
    return _result({name: _shaped(name, made[name].copy(), shape) for name in names}, correlation)


def _labelled(like: Callable[[Any, Outcome], Any], pickled: bytes, data: Any, made: Mapping[str, Array]) -> Any:
    fields = pickle.loads(pickled)
    return like(data, Outcome(made["values"].reshape(fields["shape"]).copy(), **fields))


def _smoothed_file(call: str, content: Any, given: Mapping[str, Any]) -> Any:
    options = as_options({name: value for name, value in given.items() if value is not None})
    with borrowed() as engine, gate:
        reply = engine.ask("startFile", {"call": call, "bytes": content, "options": options})
        engine.rest()
        reply = reply if "error" in reply else engine.ask("endFile", None)
    return settled(reply)


def _is_array(value: Any) -> bool:
    return not isinstance(value, int | float | str) and getattr(value, "ndim", 1) > 0

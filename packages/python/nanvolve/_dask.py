"""Lazy results. The engine says which samples each chunk needs, and smooths each block where it lies in the whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize
from dask.delayed import delayed

from ._blocks import Batch, Block, Slab, types_of
from ._bridge import borrowed
from ._fork import gate
from ._objects.parts import Array
from ._objects.samples import as_array
from ._replies import settled
from ._wire import Job


def lazy_job(job: Job) -> Any:
    """The job as one node of the graph. It has its own copy of the kernel, which the caller may change afterwards."""
    job.keep()
    token = tokenize(job.text, [np.frombuffer(content, np.uint8) for content in job.contents])
    return delayed(job, name=f"nanvolve-job-{token}", traverse=False)


def lazily(job: Any, number: int, task: Mapping[str, Any], inputs: Mapping[int | str, Any]) -> dict[str, Any]:
    """The task's arrays by name. On the data's own grid they have its chunks."""
    values, slabs, names = next(iter(inputs.values())), task["slabs"], list(task["outputs"])
    arrays = [_like(values, array) for array in inputs.values()]
    stacked = da.map_blocks(
        _Task(number, task, list(inputs)),
        *(_with_halos(array, slabs) for array in arrays),
        job=job,
        new_axis=0,
        chunks=((len(names),), *(tuple(slab["count"] for slab in along) for along in slabs)),
        meta=np.empty((0,) * (values.ndim + 1), task["type"]),
        name=f"nanvolve-{tokenize(job.key, number, arrays)}",
    )
    chunks = values.chunks if stacked.shape[1:] == values.shape else stacked.chunks[1:]
    return {name: stacked[index].rechunk(chunks) for index, name in enumerate(names)}


def _like(values: Any, array: Any) -> Any:
    """An array of the data's last axes, with the data's shape and chunks."""
    lazy = da.asarray(array) if isinstance(array, da.Array) else da.from_array(array.copy(), -1, asarray=False)
    chunks = [(1,) if length == 1 else own for length, own in zip(lazy.shape, values.chunks[-lazy.ndim :])]
    return da.broadcast_to(lazy.rechunk(tuple(chunks)), values.shape, values.chunks)


def _with_halos(array: Any, slabs: Sequence[Sequence[Slab]]) -> Any:
    """An array whose chunks are the blocks, each with the samples around it that it needs."""
    for axis, along in enumerate(slabs):
        runs = [(first, count) for slab in along for first, count in slab["runs"]]
        sizes = tuple(sum(count for _, count in slab["runs"]) for slab in along)
        if sum(sizes) != array.shape[axis] or len(runs) != len(along):
            pieces = [array[(slice(None),) * axis + (slice(first, first + count),)] for first, count in runs]
            array = da.concatenate(pieces, axis)
        array = array.rechunk({axis: sizes}, method="tasks")
    return array


class _Task:
    """Smooths one block, on one thread, and stacks the arrays of its result."""

    def __init__(self, number: int, task: Mapping[str, Any], inputs: list[int | str]) -> None:
        self._number, self._inputs = number, inputs
        self._spans, self._type, self._outputs = task["slabs"], task["type"], list(task["outputs"])

    def __call__(self, *arrays: Array, job: Job, block_id: tuple[int, ...]) -> Array:
        # Dask has gathered each halo already.
        places = zip(self._spans, block_id[1:], arrays[0].shape, strict=True)
        slabs = [{**along[index], "runs": [(0, length)]} for along, index, length in places]
        inputs = {key: as_array(array, "data") for key, array in zip(self._inputs, arrays, strict=True)}
        block = Block(self._number, slabs, types_of(self._type, inputs))
        stacked = np.empty((len(self._outputs), *(slab["count"] for slab in slabs)), self._type)
        with borrowed() as engine:
            with gate:
                Batch([block]).send(engine, job, {self._number: inputs})
                engine.wait(may_watch=False)
            reply = engine.reply(copies=False)
            for results in reply.get("value", ()):
                for index, name in enumerate(self._outputs):
                    _put(results["arrays"][name][block.own], stacked[index])
        settled(reply)
        return stacked


def _put(samples: Array, target: Array) -> None:
    """A lazy result's type is settled before any variance is seen."""
    try:
        with np.errstate(over="raise", under="raise"):
            target[...] = samples
    except FloatingPointError:
        raise ValueError(
            "data is float32, which cannot hold so small or so large a variance; convert it with astype(float)"
        ) from None

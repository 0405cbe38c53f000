"""Lazy results. The engine says which samples each chunk needs, and smooths each block where it lies in the whole."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.base import tokenize

from ._arrays import as_array
from ._bridge import call
from ._wire import Array, result_type


def lazily(job: Mapping[str, Any], samples: Any, companions: Mapping[str, Any]) -> dict[str, Any]:
    """What the operation "whole" would give, with Dask arrays of the data's chunks."""
    if np.isnan(samples.shape).any():
        raise ValueError("data has chunks of unknown size; call its compute_chunk_sizes() first")
    inputs = {"values": samples}
    for name, companion in companions.items():
        array = da.asarray(companion)
        if array.shape != samples.shape[samples.ndim - array.ndim :]:
            raise ValueError(
                f"{name} has shape {array.shape}, but must have the data's, {samples.shape}, or that of its last axes"
            )
        inputs[name] = da.broadcast_to(array.rechunk(samples.chunks[-array.ndim :]), samples.shape, samples.chunks)

    whole = {"job": job, "shape": samples.shape, "companions": list(companions)}
    plan = call("plan", {**whole, "chunks": samples.chunks})
    blocks, parts = plan["blocks"], plan["parts"]
    stacked = da.map_blocks(
        _Task({**whole, "key": tokenize(whole)}, list(inputs), blocks, parts),
        *(_with_halos(array, blocks) for array in inputs.values()),
        new_axis=0,
        chunks=((len(parts),), *(tuple(block["count"] for block in axis) for axis in blocks)),
        meta=np.empty((0,) * (samples.ndim + 1), result_type(samples)),
        name=f"nanvolve-{tokenize(whole, inputs)}",
    )
    return {**plan, "arrays": {part: stacked[index].rechunk(samples.chunks) for index, part in enumerate(parts)}}


def _with_halos(array: Any, blocks: Sequence[Sequence[Mapping[str, Any]]]) -> Any:
    """An array whose chunks are the blocks, each with the samples around it that it needs."""
    for axis, along in enumerate(blocks):
        runs = [(first, count) for block in along for first, count in block["runs"]]
        sizes = tuple(sum(count for _, count in block["runs"]) for block in along)
        if sum(sizes) != array.shape[axis] or len(runs) != len(along):
            pieces = [array[(slice(None),) * axis + (slice(first, first + count),)] for first, count in runs]
            array = da.concatenate(pieces, axis)
        array = array.rechunk({axis: sizes}, method="tasks")
    return array


class _Task:
    """Smooths one block, and stacks the parts of its result."""

    def __init__(
        self,
        whole: Mapping[str, Any],
        names: list[str],
        blocks: Sequence[Sequence[Mapping[str, Any]]],
        parts: list[str],
    ):
        self._whole, self._names, self._blocks, self._parts = whole, names, blocks, parts

    def __call__(self, *arrays: Array, block_id: tuple[int, ...]) -> Array:
        block = [along[index] for along, index in zip(self._blocks, block_id[1:], strict=True)]
        inputs = {name: as_array(array, name) for name, array in zip(self._names, arrays, strict=True)}
        result = call("block", {**self._whole, "inputs": inputs, "spans": block})
        return np.stack([result[part] for part in self._parts], dtype=result_type(arrays[0]))

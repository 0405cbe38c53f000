"""A DataArray's labels, which the engine reads by the CF conventions, as it reads a NetCDF file's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ._wire import Array

_EPOCH = "1970-01-01"
# What xarray moves from the attributes to the encoding as it decodes.
_DECODED = ("coordinates", "grid_mapping")


def describe(array: xr.DataArray) -> dict[str, Any]:
    """All but the values. Only the coordinates along a dimension are needed; of the others, their presence."""
    coordinates = {}
    for name, coordinate in array.coords.items():
        values, meaning = _numbers(np.asarray(coordinate)) if coordinate.dims == (name,) else (None, {})
        if values is not None or coordinate.dims != (name,):
            coordinates[str(name)] = {**_outline(coordinate, meaning), "values": values}
    return {**_outline(array, {}), "name": None if array.name is None else str(array.name), "coords": coordinates}


def _outline(array: xr.DataArray, meaning: Mapping[str, str]) -> dict[str, Any]:
    return {
        "dims": [str(name) for name in array.dims],
        "shape": array.shape,
        "attrs": {**_simple(array.attrs), **meaning},
    }


def _numbers(values: Array) -> tuple[Array | None, dict[str, str]]:
    """Coordinates as numbers, with the attributes that say what decoded times and durations count."""
    if values.dtype.kind == "M":
        counts = (values - np.datetime64(_EPOCH)) / np.timedelta64(1, "ms")
        return counts, {"units": f"milliseconds since {_EPOCH}", "calendar": "proleptic_gregorian"}
    if values.dtype.kind == "m":
        return values / np.timedelta64(1, "s"), {"units": "s"}
    if values.size > 0 and hasattr(values[0], "calendar"):
        import cftime

        meaning = {"units": f"days since {_EPOCH}", "calendar": values[0].calendar}
        return np.asarray(cftime.date2num(values, **meaning), np.float64), meaning
    return (values if values.dtype.kind in "iuf" else None), {}


def _simple(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """The attributes that a file could hold."""
    arrays = {
        str(key): np.asarray(value)
        for key, value in attributes.items()
        if isinstance(value, str | np.ndarray) or np.isscalar(value)
    }
    return {key: value.tolist() for key, value in arrays.items() if value.dtype.kind in "iufU" and value.ndim <= 1}


def aligned(companion: Any, data: xr.DataArray, name: str) -> Any:
    """The samples of weights, a variance or a mask. A DataArray is matched to the data by its dimensions' names."""
    if not isinstance(companion, xr.DataArray):
        return companion
    if not set(companion.dims) <= set(data.dims):
        raise ValueError(f"{name} has the dimensions {companion.dims}, but the data has {data.dims}; select or rename")
    try:
        xr.align(companion, data, join="exact", copy=False)
    except ValueError as error:
        raise ValueError(f"{name} has other coordinates than the data; reindex it like the data") from error
    return companion.variable.set_dims(dict(data.sizes)).data


def labelled(values: Any, source: xr.DataArray, description: Mapping[str, Any]) -> xr.DataArray:
    """A result on the source's coordinates, less those along a dimension whose length has changed."""
    changed = {
        dimension
        for dimension, length in zip(source.dims, values.shape, strict=True)
        if source.sizes[dimension] != length
    }
    coordinates = source.drop_vars(
        [name for name, coordinate in source.coords.items() if changed & set(coordinate.dims)]
    ).coords
    attributes = {key: value for key, value in source.attrs.items() if key not in description["dropped"]}
    result = xr.DataArray(
        values,
        coordinates,
        source.dims,
        description.get("name", source.name),
        {**attributes, **description["attributes"]},
    )
    result.encoding = {key: source.encoding[key] for key in _DECODED if key in source.encoding}
    return result

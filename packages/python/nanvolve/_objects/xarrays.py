"""xarray's objects, as the variables of a NetCDF file."""

from __future__ import annotations

import functools
import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from .coordinates import Coordinate, coordinate_of
from .parts import Apart, Array, Outcome, Outcomes, Part, first_of, simple, with_lines
from .samples import Samples, samples_of

# Attributes that name other variables. xarray moves some of them to the encoding as it decodes.
_LINKS = ("bounds", "climatology", "cell_measures", "coordinates", "grid_mapping")
_PLACE = re.compile(r"lat|lon|latitude|longitude|degrees?_?(north|east|N|E)", re.IGNORECASE)
_PACKING = ("scale_factor", "add_offset")
# What still holds of a variable's encoding once its values have changed.
_ENCODING = (*_LINKS, "zlib", "complevel", "shuffle")


class Xarray(Apart):
    form = "cf"

    def __init__(self, value: Any, name: str) -> None:
        self._source = source = xr.DataArray(value) if isinstance(value, xr.Variable) else value
        self._is_variable, self._is_dataset = source is not value, isinstance(value, xr.Dataset)
        self._samples: dict[int, Samples] = {}
        self._coordinates: dict[Hashable, Coordinate] = {}
        if self._is_dataset:
            self.main, self._variables = None, list(source.variables.items())
        else:
            self._variables = [(source.name, source.variable), *source.coords.variables.items()]
            self._samples[0] = samples_of(source.data, name)
        self._linked = {
            word for _, variable in self._variables if self._is_dataset for word in _words_of_links(variable)
        }
        self.parts = [self._part(index, *named) for index, named in enumerate(self._variables)]

    def _part(self, index: int, key: Hashable, variable: xr.Variable) -> Part:
        name, dimensions = "" if key is None else str(key), [str(dimension) for dimension in variable.dims]
        encoding = variable.encoding
        links = encoding and {link: encoding[link] for link in _LINKS if encoding.get(link)}
        attributes = simple({**links, **variable.attrs})
        is_coordinate = index != self.main and (not self._is_dataset or key in self._source.coords)
        if is_coordinate or (index != self.main and (name in self._linked or _is_place(name, attributes))):
            # pandas knows time zones and periods, which NumPy lacks.
            is_plain = isinstance(variable.dtype, np.dtype) and variable.dtype.kind != "O"
            is_index = not is_plain and variable.dims == (key,) and key in self._source.indexes
            coordinate = coordinate_of(self._source.indexes[key] if is_index else variable.data, name)
            self._coordinates[key] = coordinate
            part = coordinate.part(name, dimensions, attributes)
            part.more = {**part.more, "isCoordinate": is_coordinate}
            return part
        is_packed = "dtype" in encoding
        more = {"encoding": simple({key: encoding[key] for key in _PACKING if key in encoding})} if is_packed else {}
        is_real = variable.dtype.kind in "biuf"
        # A variable that is still in its file stays there, unless it is smoothed.
        if index in self._samples or (is_real and (variable._in_memory or variable.chunks is not None)):
            samples = self._samples[index] = self._samples.get(index) or samples_of(variable.data, name)
            return samples.part(name, dimensions=dimensions, attributes=attributes, more=more)
        load = functools.partial(getattr, variable, "values") if is_real else None
        return Part(name, variable.shape, variable.dtype, load, dimensions, attributes, more)

    @staticmethod
    def likeness(value: Any) -> tuple[Array, list[Any]] | None:
        if not isinstance(value, xr.DataArray) or not value.variable._in_memory or type(value.data) is not np.ndarray:
            return None
        facts = [value.name, value.dims, value.attrs, value.encoding]
        for key, own in value.coords.variables.items():
            if not own._in_memory:
                return None
            facts += key, own.dims, own.attrs, own.encoding, own.data
        return value.data, facts

    @staticmethod
    def like(value: Any, outcome: Outcome) -> Any:
        return _with_variable(value, _variable(value.variable, outcome, outcome.values), outcome.name)

    def facts(self) -> dict[str, Any]:
        return {"attributes": simple(self._source.attrs)} if self._is_dataset else {}

    def samples(self, part: int, owner: int) -> Any:
        variable, whole = self._variables[part][1], self._variables[owner][1]
        if variable.dims == whole.dims:
            return super().samples(part, owner)
        return samples_of(variable.set_dims(dict(whole.sizes)).data, "data").numbers

    def aligned(self, given: Any, name: str, part: int) -> Any:
        """A DataArray is matched to the data by its dimensions' names, and a Dataset by its variables'."""
        key, variable = self._variables[part]
        if isinstance(given, xr.Dataset):
            if key not in given:
                raise ValueError(f"{name} is a Dataset with no variable {key!r}; give it one, or pass a DataArray")
            given = given[key]
        if not isinstance(given, xr.DataArray):
            return given
        if not set(given.dims) <= set(variable.dims):
            raise ValueError(
                f"{name} has the dimensions {given.dims}, but the data has {variable.dims}; select or rename"
            )
        try:
            xr.align(given, self._source, join="exact", copy=False)
        except ValueError as error:
            raise ValueError(f"{name} has other coordinates than the data; reindex it like the data") from error
        return given.variable.set_dims(dict(variable.sizes))

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        made = {}
        for index, outcome in outcomes.items():
            if outcome:
                values = self._samples[index].wrap(outcome) if index in self._samples else outcome.values
                made[index] = _variable(self._variables[index][1], outcome, values)
        if not self._is_dataset and not (first := first_of(outcomes)).grid:
            return made[0] if self._is_variable else _with_variable(self._source, made[0], first.name)
        others = self._others(outcomes, is_alone)
        coordinates = self._source.drop_vars([key for key in self._source.coords if key not in others]).coords
        moved = {key: others[key] for key in self._source.coords if others.get(key) is not None}
        if not self._is_dataset:
            name = first_of(outcomes).name or self._source.name
            array = xr.DataArray(made[0], {**coordinates.variables, **moved} if moved else coordinates, name=name)
            array.encoding = made[0].encoding
            return array.variable if self._is_variable else array
        variables = {
            key: made[index] if index in made else variable if others[key] is None else others[key]
            for index, (key, variable) in enumerate(self._variables)
            if key not in self._source.coords and (index in made or key in others)
        }
        lines = dict.fromkeys(line for outcome in outcomes.values() if outcome for line in outcome.history)
        attributes = {**self._source.attrs, "history": with_lines(self._source.attrs.get("history", ""), list(lines))}
        dataset = xr.Dataset(variables, {**coordinates.variables, **moved} if moved else coordinates, attributes)
        dataset.encoding = {"unlimited_dims": set(self._source.encoding.get("unlimited_dims", ())) & set(dataset.dims)}
        return dataset

    def _others(self, outcomes: Outcomes, is_alone: bool) -> dict[Hashable, xr.Variable | None]:
        """The other variables that the result has: each as it is on the new grid, or None if it has not changed."""
        grids = [(self._variables[index][1].dims, one.grid) for index, one in outcomes.items() if one and one.grid]
        changed = {dimensions[axis] for dimensions, grid in grids for axis in grid["changed"]}
        dropped = {
            name for dimensions, grid in grids for axis, name in enumerate(dimensions) if axis not in grid["axes"]
        }
        given = {name: fields for _, grid in grids for name, fields in grid["coordinates"].items()}
        others: dict[Hashable, xr.Variable | None] = {}
        lost = []
        for index, (key, variable) in enumerate(self._variables):
            if index in outcomes or (is_alone and key not in self._coordinates):
                continue
            fields = given.get(str(key)) if key in self._coordinates else None
            if not changed & set(variable.dims):
                others[key] = None
                if fields and "transform" in fields:
                    others[key] = mapping = variable.copy()
                    mapping.attrs["GeoTransform"] = fields["transform"]
            elif fields and "values" in fields and not dropped & set(variable.dims):
                values = self._coordinates[key].restore(fields["values"])
                kept = {name: value for name, value in variable.attrs.items() if name != "actual_range"}
                others[key] = xr.Variable(variable.dims, values, kept)
            elif key not in self._coordinates:
                lost.append(str(key))
        self.lost = [*self.lost, *lost]
        return others


def _with_variable(source: Any, variable: xr.Variable, name: str | None) -> Any:
    """As xarray's own methods do it: a public copy would make each index anew."""
    coordinates = {key: own.copy(deep=False) for key, own in source.coords.variables.items()}
    return source._replace(variable, coordinates, name or source.name, indexes=dict(source._indexes))


def _variable(source: xr.Variable, outcome: Outcome, values: Any) -> xr.Variable:
    """`values` are the outcome's, in the source's type."""
    attributes = {key: value for key, value in source.attrs.items() if key not in outcome.dropped}
    attributes.update(outcome.attributes)
    if values is not outcome.values and "units" not in source.attrs:
        attributes.pop("units", None)
    encoding = {key: value for key, value in source.encoding.items() if key in _ENCODING}
    if outcome.grid:
        encoding.pop("coordinates", None)
    # rioxarray writes NaN as the no-data value only if it is told.
    if values.dtype.kind == "f" and ("_FillValue" in {*source.attrs, *source.encoding} or "nodata" in source.attrs):
        encoding["_FillValue"] = float("nan")
    dimensions = [source.dims[axis] for axis in outcome.grid["axes"]] if outcome.grid else source.dims
    return xr.Variable(dimensions, values, attributes, encoding)


def _is_place(name: str, attributes: dict[str, Any]) -> bool:
    """A file may hold its latitudes and longitudes without calling them coordinates."""
    return any(_PLACE.fullmatch(str(text)) for text in (name, attributes.get("units"), attributes.get("standard_name")))


def _words_of_links(variable: xr.Variable) -> list[str]:
    texts = [source.get(link) for source in (variable.attrs, variable.encoding) if source for link in _LINKS]
    return [word.rstrip(":") for text in texts if isinstance(text, str) for word in text.split()]

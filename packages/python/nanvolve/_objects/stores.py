"""Arrays that are still in a file: netCDF4's, h5py's and Zarr's. Their results are masked arrays, since ours are in memory."""

from __future__ import annotations

from typing import Any

import numpy as np

from .coordinates import coordinate_of
from .parts import Apart, Outcomes, Part, first_of, is_instance, simple
from .samples import samples_of


class Stored(Apart):
    form = "cf"

    def __init__(self, source: Any, name: str) -> None:
        self._attributes: dict[str, Any] = {}
        if not is_instance(source, "netCDF4", "Variable"):
            self.parts = [samples_of(source[...], name).part(attributes=simple(source.attrs))]
            return
        self.parts = [samples_of(_stored(source), name).part(source.name, **_fields(source))]
        self._attributes, variables = simple(source.group().__dict__), source.group().variables
        named = " ".join(str(source.__dict__.get(link, "")) for link in ("coordinates", "grid_mapping")).split()
        self.parts += [
            _coordinate(variables[key]) for key in {*source.dimensions, *named} - {source.name} if key in variables
        ]

    def facts(self) -> dict[str, Any]:
        return {"isBare": True, "attributes": self._attributes}

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        values = first_of(outcomes).values
        return np.ma.masked_array(values, np.isnan(values))


def _stored(variable: Any) -> Any:
    """The numbers as the file has them, masked where netCDF4 would mask them."""
    scales = variable.scale
    variable.set_auto_scale(False)
    try:
        return variable[...]
    finally:
        variable.set_auto_scale(scales)


def _fields(variable: Any) -> dict[str, Any]:
    return {"dimensions": variable.dimensions, "attributes": simple(variable.__dict__)}


def _coordinate(variable: Any) -> Part:
    part = coordinate_of(np.ma.getdata(_stored(variable)), variable.name).part(variable.name, **_fields(variable))
    part.more = {**part.more, "isCoordinate": True}
    return part

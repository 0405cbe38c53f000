"""NumPy arrays and their like, perhaps with coordinates or a FITS header that are given beside them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .coordinates import coordinate_of
from .parts import Apart, Outcomes, first_of, is_instance, simple
from .samples import samples_of


class Arrays(Apart):
    def __init__(self, value: Any, name: str, x: Any = None, header: Any = None) -> None:
        self._samples = samples_of(value, name)
        self._facts: dict[str, Any] = {}
        self.parts = [self._samples.part()]
        if x is not None and header is not None:
            raise ValueError("x cannot go with header, which gives the coordinates; leave one out")
        if x is not None:
            self._add_coordinates(x)
        if header is not None:
            self.form = "fits"
            self.parts[0].more = header_fields(header)

    def _add_coordinates(self, x: Any) -> None:
        """One array serves the last axis. A tuple has an array, or None, for each."""
        shape = self.parts[0].shape
        is_each = isinstance(x, tuple | list) and any(entry is None or np.ndim(entry) > 0 for entry in x[:1])
        along = list(x) if is_each else [None] * (len(shape) - 1) + [x]
        if len(along) != len(shape):
            raise ValueError(f"x has {len(along)} arrays, but the data has the shape {shape}; give one for each axis")
        names = [f"axis {axis}" for axis in range(len(shape) - 3)] + list("zyx"[-len(shape) :])
        self.form, self.parts[0].dimensions = "cf", names
        for given, axis, length in zip(along, names, shape):
            if given is None:
                continue
            self._x = coordinate = coordinate_of(given, "x")
            if coordinate.values.shape != (length,):
                raise ValueError(
                    f"x has the shape {coordinate.values.shape}, but its axis has {length} samples; give one "
                    "coordinate for each along the last axis, or a tuple with an array or None for each axis"
                )
            self.parts.append(coordinate.part(axis, [axis]))
        if len(self.parts) == 2:
            self._facts["axis"] = names.index(self.parts[1].name)

    def facts(self) -> dict[str, Any]:
        return {**self._facts, "isBare": True}

    def new_x(self, grid: Mapping[str, Any]) -> Any:
        """The coordinates of a series on another grid."""
        return self._x.restore(grid["x"])

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        return self._samples.wrap(first_of(outcomes))


def header_fields(header: Any) -> dict[str, Any]:
    """A FITS header, for the description of a part."""
    if is_instance(header, "astropy.wcs", "WCS"):
        header = header.to_header(relax=True)
    if is_instance(header, "astropy.io.fits", "Header"):
        text = header.tostring(endcard=False, padding=False)
        return {"cards": [text[first : first + 80] for first in range(0, len(text), 80)]}
    if isinstance(header, Mapping):
        return {"keywords": simple(header)}
    raise ValueError(f"header is a {type(header).__name__}, but must be a FITS Header, a WCS or a dict of keywords")

"""An object in parts, as packages/io/src/objects/types.ts has it, and what comes back for each part."""

from __future__ import annotations

import functools
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether the value is of a class from a package that need not be installed, and is slow to import."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


@dataclass(slots=True)
class Part:
    """One array of an object: a variable, an HDU, a column or a coordinate."""

    name: str
    shape: tuple[int, ...]
    dtype: Any
    # Gives the samples, as something that can be sliced. None for what is no array of measurements.
    load: Callable[[], Any] | None = None
    dimensions: Sequence[str] = ()
    attributes: Mapping[str, Any] = field(default_factory=dict)
    # Further fields of its description, such as a header's cards or a coordinate's values.
    more: Mapping[str, Any] = field(default_factory=dict)
    # Those of a Dask array.
    chunks: Any = None

    def description(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "shape": self.shape,
            "type": _type_of(self.dtype.kind, getattr(self.dtype, "itemsize", 0)),
            "dimensions": self.dimensions,
            "attributes": self.attributes,
            "hasSamples": self.load is not None,
            **self.more,
        }


@functools.cache
def _type_of(kind: str, size: int) -> str:
    return "u1" if kind == "b" else f"{kind}{min(size, 8)}" if kind in "iuf" else "text" if kind in "UO" else "other"


@dataclass(slots=True)
class Outcome:
    """What a call made of one part. packages/io/src/objects/types.ts describes the fields."""

    values: Any
    shape: Sequence[int]
    power: int = 1
    unit: str | None = None
    name: str | None = None
    history: Sequence[str] = ()
    marks: Mapping[str, str] = field(default_factory=dict)
    attributes: Mapping[str, Any] = field(default_factory=dict)
    dropped: Sequence[str] = ()
    cards: Sequence[str] = ()
    beams: Sequence[Sequence[float]] = ()
    tables: Sequence[Array] = ()
    grid: Mapping[str, Any] | None = None


# By the number of the part. None marks a part that no longer holds, such as errors that the call could not propagate.
Outcomes = Mapping[int, Outcome | None]


class Apart:
    """An object, taken apart. Each adapter is a subclass."""

    form = "plain"
    parts: list[Part]
    # The part that the object is. Without one, the rules for whole files say which parts are measurements.
    main: int | None = 0
    # What the last result lacks, since it could not follow to a new grid.
    lost: Sequence[str] = ()

    @staticmethod
    def likeness(value: Any) -> tuple[Array, list[Any]] | None:
        """An object's one array, and all else that its description is made from, where those are quick to find."""
        return None

    @staticmethod
    def like(value: Any, outcome: Outcome) -> Any:
        """What `rebuilt` gives for such an object, on its own grid."""
        raise NotImplementedError

    def facts(self) -> dict[str, Any]:
        """What else the engine must know of the object."""
        return {}

    def description(self) -> dict[str, Any]:
        parts = [part.description() for part in self.parts]
        return {"form": self.form, "parts": parts, "main": self.main, **self.facts()}

    def samples(self, part: int, owner: int) -> Any:
        """Those of a part that describes another, with its axes in that one's order. It may lack the leading ones."""
        load = self.parts[part].load
        assert load
        return load()

    def aligned(self, given: Any, name: str, part: int) -> Any:
        """The option `name`, which has an entry for each sample, in the order of that part's samples."""
        return given

    def as_file(self) -> Array | None:
        """The bytes of a file, where that may have measurements which the parts do not show."""
        return None

    def from_file(self, content: Array) -> Any:
        raise NotImplementedError

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        """An object of the same type. `is_alone` leaves out the other parts, as for a result's coverage."""
        raise NotImplementedError


def first_of(outcomes: Outcomes) -> Outcome:
    return next(outcome for outcome in outcomes.values() if outcome)


def simple(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    """The attributes that a file could hold: text, numbers, and flat lists of either."""
    kept: dict[str, Any] = {}
    for key, value in attributes.items():
        if type(value) in (str, int, float):
            kept[str(key)] = value
            continue
        entries = value.tolist() if type(value) is np.ndarray or isinstance(value, np.generic) else value
        if key == "units" and (is_instance(value, "astropy.units", "UnitBase") or is_instance(value, "pint", "Unit")):
            entries = str(value)
        if isinstance(entries, list | tuple):
            entries = [entry.item() if isinstance(entry, np.generic) else entry for entry in entries]
        if all(isinstance(entry, str | int | float) for entry in (entries if isinstance(entries, list) else [entries])):
            kept[str(key)] = entries
    return kept


# A result notes here how its noise is correlated.
CORRELATION = "noise_correlation"


def noted(notes: Mapping[Any, Any], outcome: Outcome) -> dict[Any, Any]:
    """A copy of an object's `attrs` or `meta`, with the call's history and marks."""
    kept = {key: value for key, value in notes.items() if key != CORRELATION}
    kept["history"] = with_lines(notes.get("history", ""), outcome.history)
    return {**kept, **outcome.marks}


def with_lines(history: object, lines: Sequence[str]) -> object:
    """A history, which is text or a list, with more lines."""
    return [*history, *lines] if isinstance(history, list) else "\n".join([str(history), *lines]).lstrip("\n")

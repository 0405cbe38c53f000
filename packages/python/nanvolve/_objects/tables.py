"""Tables: columns along one coordinate. astropy's are here, with lightkurve's LightCurve, which is one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .coordinates import coordinate_of
from .parts import Apart, Outcome, Outcomes, Part, first_of, is_instance, noted, simple
from .samples import Samples, samples_of


class Table(Apart):
    """Part 0 is the coordinate, and the columns follow."""

    form = "table"
    main: int | None = None

    def _take(self, x_name: str, x: Any, columns: Sequence[tuple[str, Any]], by: Sequence[int] | None) -> None:
        """`by` has the columns that tell a long table's series apart, or is None if it is one series whatever its x.

        A column that is None is never smoothed.
        """
        self._x, self._keys = None if x is None else coordinate_of(x, x_name), [1 + key for key in by or ()]
        self._is_one_series = by is None
        self._samples: dict[int, Samples] = {}
        rows = len(next(column for _, column in [*columns, ("", x)] if column is not None))
        self.parts = [self._x.part(x_name, [x_name]) if self._x else Part(x_name, (rows,), np.dtype("V"))]
        may_be_long = by == [] and any(_is_text(column) for _, column in columns) and self._x_repeats()
        for index, (name, column) in enumerate(columns, 1):
            if index in self._keys or (may_be_long and _is_text(column)):
                self.parts.append(coordinate_of(column, name).part(name, [x_name]))
            elif getattr(column, "ndim", 0) == 1 and _kind_of(column) in "iuf":
                self._samples[index] = samples_of(column, name)
                self.parts.append(self._samples[index].part(name, dimensions=[x_name]))
            else:
                self.parts.append(Part(name, (rows,), np.dtype("V")))

    def _x_repeats(self) -> bool:
        x = self._x.values if self._x else np.empty(0)
        return not np.all(x[1:] > x[:-1]) and len(np.unique(x)) < len(x)

    def facts(self) -> dict[str, Any]:
        return {"by": not self._is_one_series and self._keys}

    def _note_lost(self, outcomes: Outcomes, x: int | None) -> None:
        """The columns, but for `x`, that a result on another grid lacks."""
        others = [part for index, part in enumerate(self.parts) if index not in (0, x, *outcomes)]
        self.lost = [part.name for part in others if part.name]

    def _new_x(self, outcome: Outcome) -> Any:
        """The coordinates of a result on another grid."""
        assert outcome.grid
        values = outcome.grid["x"]
        return self._x.restore(values) if self._x else values


def _kind_of(column: Any) -> str:
    return str(getattr(getattr(column, "dtype", None), "kind", "V"))


def _is_text(column: Any) -> bool:
    return _kind_of(column) in "OSUT"


def places_of(wanted: Any, names: Sequence[Any], option: str) -> list[int]:
    """The columns that an option names: one, or a list."""
    listed = [] if wanted is None else wanted if isinstance(wanted, list) else [wanted]
    for name in listed:
        if name not in names:
            raise ValueError(f"{option} is {name!r}, but must name one of {', '.join(map(repr, names))}")
    return [names.index(name) for name in listed]


class AstropyTable(Table):
    def __init__(self, table: Any, name: str, x: Any = None, by: Any = None) -> None:
        self._table, names = table, table.colnames
        dated = [
            key for key in names if is_instance(table[key], "astropy.time", "TimeBase") or _kind_of(table[key]) == "M"
        ]
        if x is None:
            x = (
                "time"
                if is_instance(table, "astropy.timeseries", "TimeSeries")
                else dated[0]
                if len(dated) == 1
                else None
            )
        if not isinstance(x, str):
            raise ValueError(
                f"{name} is a table; pass x, the name of its column of coordinates, from {', '.join(names)}"
            )
        self._x_name = names[places_of(x, names, "x")[0]]
        columns = [(key, None if key == x else table[key]) for key in names]
        self._take(x, table[x], columns, None if by is False else places_of(by, names, "by"))

    def facts(self) -> dict[str, Any]:
        return {**super().facts(), "attributes": simple(self._table.meta)}

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        table, first = self._table, first_of(outcomes)
        if first.grid and not first.grid["axes"]:
            return {table.colnames[index - 1]: self._samples[index].wrap(one) for index, one in outcomes.items() if one}
        if first.grid and not is_alone:
            self._note_lost(outcomes, 1 + table.colnames.index(self._x_name))
        columns = {}
        for index, key in enumerate(table.colnames, 1):
            if outcome := outcomes.get(index):
                columns[key] = self._samples[index].wrap(outcome)
            elif key == self._x_name:
                columns[key] = self._new_x(first) if first.grid else table[key].copy()
            elif index not in outcomes and not first.grid and (not is_alone or index in self._keys):
                columns[key] = table[key].copy()
        return type(table)(data=columns, meta=noted(table.meta, first))

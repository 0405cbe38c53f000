"""pandas' Series and DataFrames, as tables along their index."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .parts import Outcome, Outcomes, first_of, noted, simple
from .samples import samples_of
from .tables import Table, places_of


class Frame(Table):
    """Its columns are the frame's own, then the levels of its index."""

    def __init__(self, frame: Any, name: str, x: Any = None, by: Any = None) -> None:
        self._frame, index = frame, frame.index
        is_series = isinstance(frame, pd.Series)
        self._own = [(frame.name, frame)] if is_series else list(frame.items())
        levels = [(index.names[level], index.get_level_values(level)) for level in range(index.nlevels)]
        named = [*self._own, *levels]
        names = [key for key, _ in named]
        keys = [] if by is False else places_of(by, names, "by")
        is_named = x is not None and (isinstance(x, str | int) or (isinstance(x, tuple) and x in names))
        self._at = places_of(x, names, "x")[0] if is_named else self._evident_x(named, keys) if x is None else None
        if self._at is not None:
            x = named[self._at][1]
        elif x is not None and len(x) != len(frame):
            raise ValueError(f"x has {len(x)} coordinates, but {name} has {len(frame)} rows; give one for each")
        columns = [
            ("" if key is None else str(key), _array_of(column, place >= len(self._own), place in keys))
            for place, (key, column) in enumerate(named)
        ]
        if is_series:
            self.main, columns[0] = 1, (columns[0][0], samples_of(_values_of(frame), name).numbers)
        if self._at is not None:
            columns[self._at] = (columns[self._at][0], None)
        x_name = "x" if self._at is None or names[self._at] is None else str(names[self._at])
        if not any(column is not None for _, column in columns):
            raise ValueError(f"{name} has no column of values")
        self._take(x_name, x, columns, None if by is False else keys)
        if is_series and isinstance(frame.attrs.get("units"), str):
            self.parts[1].attributes = {"units": frame.attrs["units"]}

    def _evident_x(self, named: list[tuple[Any, Any]], keys: list[int]) -> int | None:
        """The index, or its level of times. Where the index merely numbers the rows, a lone column of times."""
        first, index = len(self._own), self._frame.index
        levels = [place for place in range(first, len(named)) if place not in keys]
        is_counting = index.name is None and index.dtype.kind in "iu"
        among = range(first) if is_counting or not levels else levels
        dated = [place for place in among if _is_time(named[place][1].dtype)]
        if len(dated) == 1:
            return dated[0]
        is_number = bool(levels) and (named[levels[-1]][1].dtype.kind in "iuf" or isinstance(index, pd.IntervalIndex))
        return levels[-1] if is_number and not isinstance(index, pd.RangeIndex) else None

    def facts(self) -> dict[str, Any]:
        return {**super().facts(), "isColumnByColumn": True, "attributes": simple(self._frame.attrs)}

    def aligned(self, given: Any, name: str, part: int) -> Any:
        """A table of weights, variances or flags has a column for each of the data's."""
        if isinstance(given, pd.Series | pd.DataFrame) and not given.index.equals(self._frame.index):
            raise ValueError(f"{name} has another index than the data; reindex it like the data")
        if isinstance(given, pd.DataFrame):
            return given.iloc[:, places_of([self._own[part - 1][0]], list(given.columns), f"a column of {name}")[0]]
        return given[:, part - 1] if np.shape(given) == self._frame.shape and self._frame.ndim == 2 else given

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        frame, first = self._frame, first_of(outcomes)
        made = {index - 1: self._column(index - 1, outcome) for index, outcome in outcomes.items() if outcome}
        if first.grid and not first.grid["axes"]:
            return made[0] if frame.ndim == 1 else pd.Series(made.values(), frame.columns[list(made)])
        if first.grid and not is_alone:
            self._note_lost(outcomes, None if self._at is None else self._at + 1)
        is_x_a_column = self._at is not None and self._at < len(self._own)
        index = frame.index.view() if not first.grid else None if is_x_a_column or not self._x else self._new_x(first)
        if frame.ndim == 1:
            result = frame._constructor(made[0], index, name=frame.name, copy=False)
        else:
            for place, (_, column) in enumerate(self._own):
                is_key = place == self._at or place + 1 in self._keys
                if first.grid and place == self._at:
                    made[place] = self._new_x(first).array
                elif place + 1 not in outcomes and not first.grid and (is_key or not is_alone):
                    made[place] = column.array.copy()
            result = frame._constructor(dict(sorted(made.items())), index, copy=False)
            result.columns = frame.columns.copy() if len(made) == len(self._own) else frame.columns[sorted(made)]
        result.attrs = noted(frame.attrs, first)
        if frame.ndim == 1 and "units" in frame.attrs:
            result.attrs["units"] = first.attributes.get("units", "")
        return result

    def _column(self, place: int, outcome: Outcome) -> Any:
        """A column that could hold NA gives one that has NA for its gaps."""
        dtype, values = self._own[place][1].dtype, outcome.values
        return values if isinstance(dtype, np.dtype) or values.ndim == 0 else pd.array(values)


def _is_time(dtype: Any) -> bool:
    return dtype.kind in "Mm" or isinstance(dtype, pd.PeriodDtype)


def _array_of(column: Any, is_level: bool, is_key: bool) -> Any:
    if is_key or column.dtype.kind not in "iuf":
        return pd.Index(column) if is_key or not _is_time(column.dtype) else None
    return None if is_level else _values_of(column)


def _values_of(column: Any) -> Any:
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array

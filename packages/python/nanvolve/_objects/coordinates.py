"""Coordinates of any type as a CF variable's numbers or words, and the way back."""

from __future__ import annotations

import datetime
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .parts import Array, Part, is_instance
from .samples import numbers_of_pandas, samples_of

_DATES = {"units": "milliseconds since 1970-01-01", "calendar": "proleptic_gregorian"}
_JULIAN_DATE_OF_1970 = 2440587.5
_DAY = 86_400_000
# NumPy takes far longer to change a unit than to scale a number.
_PER_MILLISECOND = {"ms": 1.0, "us": 1e3, "ns": 1e6}
_MILLISECONDS = {"s": 1e3, "D": _DAY}


class Coordinate(NamedTuple):
    values: Array
    attributes: Mapping[str, str]
    # Gives new coordinates, such as those of bins, the type that these came in.
    restore: Callable[[Any], Any]
    # With these, the values are places in this list.
    words: Sequence[str] | None = None

    def part(self, name: str, dimensions: Sequence[str], attributes: Mapping[str, Any] | None = None) -> Part:
        more = {"values": self.values.ravel(), **({} if self.words is None else {"words": self.words})}
        dtype = self.values.dtype if self.words is None else np.dtype(str)
        return Part(name, self.values.shape, dtype, None, dimensions, {**(attributes or {}), **self.attributes}, more)


def coordinate_of(given: Any, name: str) -> Coordinate:
    if type(given) is np.ndarray:
        return _of_array(given, name)
    if is_instance(given, "pandas", "Index"):
        return _of_pandas(given, name)
    if is_instance(given, "pandas", "Series"):
        return _of_pandas(sys.modules["pandas"].Index(given), name)
    if is_instance(given, "astropy.time", "TimeBase"):
        return _of_time(given)
    if is_instance(given, "astropy.units", "Quantity") or is_instance(given, "astropy.table", "Column"):
        if given.dtype.kind in "iuf":
            return _with_unit(given, name)
    elif is_instance(given, "pint", "Quantity"):
        return _with_unit(given, name)
    return _of_array(given, name)


def _of_array(given: Any, name: str) -> Coordinate:
    values = np.asarray(given)
    if values.dtype.kind == "M":
        return Coordinate(_milliseconds(values), _DATES, lambda counts: _from_milliseconds(counts, values.dtype))
    if values.dtype.kind == "m":
        seconds = _milliseconds(values) / 1000
        return Coordinate(seconds, {"units": "s"}, lambda counts: _from_milliseconds(1000 * counts, values.dtype))
    if values.dtype.kind in "biuf":
        numbers = np.ma.filled(given.astype(float), np.nan) if np.ma.is_masked(given) else values
        return Coordinate(numbers.astype(np.uint8) if values.dtype.kind == "b" else numbers, {}, np.asarray)
    first = values.flat[0] if values.size else None
    if hasattr(first, "calendar"):
        return _of_calendar(values, first)
    if isinstance(first, datetime.date):
        return coordinate_of(np.vectorize(_without_zone, "M")(values).astype("M8[us]"), name)
    words, places = np.unique([_word(entry) for entry in values.flat], return_inverse=True)
    return Coordinate(places.reshape(values.shape), {}, np.asarray, words.tolist())


def _word(entry: object) -> str:
    return entry.decode(errors="replace") if isinstance(entry, bytes) else str(entry)


def _without_zone(time: Any) -> np.datetime64:
    is_zoned = getattr(time, "tzinfo", None)
    return np.datetime64(time.astimezone(datetime.timezone.utc).replace(tzinfo=None) if is_zoned else time, "us")


def _milliseconds(times: Array) -> Array:
    unit, count = np.datetime_data(times.dtype)
    if (unit not in _PER_MILLISECOND and unit not in _MILLISECONDS) or count != 1:
        unit, times = "ms", times.astype(f"{times.dtype.kind}8[ms]")
    ticks = times.view(np.dtype(np.int64).newbyteorder(times.dtype.byteorder))
    counts: Array = ticks.astype(np.float64)
    if unit in _MILLISECONDS:
        counts *= _MILLISECONDS[unit]
    elif unit != "ms":
        counts /= _PER_MILLISECOND[unit]
    if ticks.size and ticks.min() == np.iinfo(np.int64).min:
        counts[np.isnat(times)] = np.nan
    return counts


def _from_milliseconds(counts: Array, like: np.dtype[Any]) -> Array:
    """In the source's resolution, unless that is too coarse for them."""
    times: Array = np.round(1000 * np.asarray(counts)).astype(f"{like.kind}8[us]")
    own = times.astype(like)
    return own if np.array_equal(own, times, equal_nan=True) else times


def _with_unit(given: Any, name: str) -> Coordinate:
    numbers, unit, _ = samples_of(given, name)
    quantity, own = (type(given), given.units) if hasattr(given, "units") else (None, given.unit)

    def restore(values: Any) -> Any:
        return quantity(values, own) if quantity else values if own is None else values << own

    return Coordinate(coordinate_of(numbers, name).values, {"units": unit} if unit else {}, restore)


def _of_pandas(index: Any, name: str) -> Coordinate:
    pandas = sys.modules["pandas"]
    if isinstance(index, pandas.PeriodIndex):
        starts = _of_pandas(index.to_timestamp(), name)
        return starts._replace(restore=lambda counts: starts.restore(counts).to_period(index.freq))
    if isinstance(index, pandas.IntervalIndex):
        return _of_pandas(index.mid, name)
    if index.dtype.kind in "OUT" and len(index) and isinstance(index[0], str | tuple):
        places, words = index.factorize(use_na_sentinel=False)
        return Coordinate(places, {}, np.asarray, [_word(word) for word in words])
    zone = getattr(index, "tz", None)
    inner = coordinate_of(numbers_of_pandas(index.tz_convert(None) if zone else index), name)

    def restore(counts: Any) -> Any:
        restored = pandas.Index(inner.restore(counts), name=index.name)
        return restored.tz_localize("UTC").tz_convert(zone) if zone else restored

    return inner._replace(restore=restore)


def _of_time(time: Any) -> Coordinate:
    """Dates stay in their own time scale."""
    is_date = is_instance(time, "astropy.time", "Time")
    origin, size = (_JULIAN_DATE_OF_1970, _DAY) if is_date else (0, 1)

    def restore(counts: Any) -> Any:
        restored = type(time)(origin, counts / size, format="jd", scale=time.scale)
        restored.format = time.format
        return restored

    counts = np.asarray((time.jd1 - origin + time.jd2) * size)
    return Coordinate(np.where(time.mask, np.nan, counts), _DATES if is_date else {"units": "d"}, restore)


def _of_calendar(times: Array, first: Any) -> Coordinate:
    import cftime

    clock = {"units": "days since 1970-01-01", "calendar": first.calendar}
    days = np.asarray(cftime.date2num(times, **clock), np.float64)
    return Coordinate(days, clock, lambda counts: cftime.num2date(counts, **clock, has_year_zero=first.has_year_zero))

"""Arrays that carry at most a mask and a unit: their numbers, and the way back."""

from __future__ import annotations

import dataclasses
import functools
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .parts import Array, Outcome, Part, is_instance

# An object that has one of these says more than its numbers do.
_TELLING = ("mask", "unit", "units", "index", "columns", "coords", "wcs", "uncertainty")


class NotNumbersError(ValueError, TypeError):
    """A ValueError like all of ours, and a TypeError for scripts that were written for astropy."""


class Samples(NamedTuple):
    # A NumPy array, a masked one, or a Dask array.
    numbers: Any
    unit: str
    # Gives a result the type that these came in.
    wrap: Callable[[Outcome], Any]

    def part(
        self,
        name: str = "",
        dimensions: Sequence[str] = (),
        attributes: Mapping[str, Any] | None = None,
        more: Mapping[str, Any] | None = None,
    ) -> Part:
        numbers = self.numbers
        attributes = {**(attributes or {}), "units": self.unit} if self.unit else attributes or {}
        chunks = getattr(numbers, "chunks", None)
        return Part(name, numbers.shape, numbers.dtype, lambda: numbers, dimensions, attributes, more or {}, chunks)


def samples_of(value: Any, name: str) -> Samples:
    """`name` is the argument's name in errors."""
    if type(value) is np.ndarray:
        return Samples(_real(value, name), "", _bare)
    if is_instance(value, "astropy.convolution", "Kernel"):
        return samples_of(value.array, name)
    if is_instance(value, "astropy.utils.masked", "Masked"):
        return _astropy_masked(value, name)
    if is_instance(value, "astropy.table", "Column"):
        return _column(value, name)
    if is_instance(value, "astropy.units", "Quantity"):
        return Samples(
            _real(value.value, name),
            unit_text(value.unit),
            functools.partial(_quantity, value[:0] if value.ndim else value),
        )
    if is_instance(value, "pint", "Quantity"):
        inner = samples_of(value.magnitude, name)
        return Samples(inner.numbers, unit_text(value.units), functools.partial(_pint, value.units, inner.wrap))
    if is_instance(value, "dask.array", "Array"):
        return _lazy(value, name)
    if is_instance(value, "pandas.api.extensions", "ExtensionArray"):
        return samples_of(numbers_of_pandas(value), name)
    if isinstance(value, np.ma.MaskedArray):
        inner = samples_of(value.data, name)
        return Samples(np.ma.masked_array(_real(inner.numbers, name), value.mask), inner.unit, _masked)
    if isinstance(value, list | tuple):
        return _listed(value, name)
    for sign in _TELLING:
        if getattr(value, sign, None) is not None and not callable(getattr(value, sign)):
            raise ValueError(
                f"{name} is a {type(value).__name__}, whose {sign} nanvolve cannot follow; "
                "convert it to a NumPy, pandas, xarray or astropy object"
            )
    if hasattr(value, "ngroups"):
        raise ValueError(
            f"{name} is a {type(value).__name__}; pass the table itself, and name its groups' column in by"
        )
    return samples_of(np.asarray(value), name)


def as_array(value: Any, name: str) -> Array:
    """Real numbers in memory, with at least one axis. A masked array stays one."""
    numbers = _real(value, name) if type(value) is np.ndarray else samples_of(value, name).numbers
    if numbers.ndim == 0:
        raise ValueError(f"{name} is a single value, but must be an array with at least one axis")
    array: Array = numbers if isinstance(numbers, np.ndarray) else as_array(numbers.compute(), name)
    return array


def numbers_of_pandas(values: Any) -> Any:
    """A column's values, with NaN for pandas' NA."""
    if isinstance(values.dtype, np.dtype) or values.dtype.kind not in "biuf":
        return np.asarray(values)
    return values.to_numpy(np.float32 if values.dtype == "Float32" else np.float64, na_value=np.nan)


def _real(array: Any, name: str) -> Array:
    numbers: Array = np.asarray(array)
    if numbers.dtype.kind == "f":
        return numbers
    if numbers.dtype.kind == "O":
        try:
            numbers = numbers.astype(np.float64)
        except (TypeError, ValueError):
            pass
    if numbers.dtype.kind == "c":
        raise ValueError(f"{name} is complex, but must be real; pass its real and imaginary parts in turn")
    if numbers.dtype.kind not in "biuf":
        raise NotNumbersError(f"{name} holds {numbers.dtype}, but must hold real numbers; use NaN for a gap")
    return numbers


def _listed(entries: Any, name: str) -> Samples:
    """NumPy would drop the masks and units of a list's entries."""
    if all(kind in (float, int, bool, list, tuple, np.ndarray, np.float64) for kind in set(map(type, entries))):
        return samples_of(np.asarray(entries), name)
    inner = [samples_of(np.nan if entry is None else entry, name) for entry in entries]
    if len({one.unit for one in inner}) > 1:
        raise ValueError(f"{name} is a list with several units; make it one Quantity")
    is_masked = any(isinstance(one.numbers, np.ma.MaskedArray) for one in inner)
    stack: Any = np.ma.stack if is_masked else np.stack
    return Samples(stack([one.numbers for one in inner]), inner[0].unit, _masked if is_masked else inner[0].wrap)


def _bare(outcome: Outcome) -> Any:
    return outcome.values


def _masked(outcome: Outcome) -> Any:
    return np.ma.masked_array(outcome.values, np.isnan(outcome.values))


def unit_text(unit: Any) -> str:
    """A unit of astropy's or pint's, as the engine reads it. Differences of AB magnitudes are plain magnitudes."""
    if is_instance(unit, "pint", "Unit"):
        return f"{unit:~C}"
    return "" if unit is None else str(getattr(unit, "function_unit", unit))


def astropy_unit(unit: Any, outcome: Outcome) -> Any:
    """The unit of a result whose source had `unit`."""
    if outcome.unit is None and outcome.power == 1:
        return unit
    units = sys.modules["astropy.units"]
    if outcome.power == 0:
        return units.dimensionless_unscaled
    own = (
        getattr(unit, "function_unit", unit) if outcome.unit is None else units.Unit(outcome.unit, parse_strict="warn")
    )
    return own if own is None or outcome.power == 1 else own**outcome.power


def _quantity(like: Any, outcome: Outcome) -> Any:
    if outcome.power == 0:
        return outcome.values
    unit = astropy_unit(like.unit, outcome)
    result = outcome.values << unit
    return (
        result.view(type(like)) if unit is like.unit and is_instance(like, "astropy.coordinates", "Angle") else result
    )


def _pint(unit: Any, inner: Callable[[Outcome], Any], outcome: Outcome) -> Any:
    if outcome.power == 0:
        return inner(outcome)
    quantity = type(1 * unit._REGISTRY.dimensionless)
    one = quantity(1.0, unit if outcome.unit is None else outcome.unit)
    # The variance of degrees Celsius is in the square of their difference.
    return quantity(inner(outcome), one.units if outcome.power == 1 else (one - one).units ** outcome.power)


def _astropy_masked(value: Any, name: str) -> Samples:
    inner, masked = samples_of(value.unmasked, name), sys.modules["astropy.utils.masked"].Masked
    numbers = np.ma.masked_array(inner.numbers, value.mask)
    return Samples(numbers, inner.unit, lambda outcome: masked(inner.wrap(outcome), np.isnan(outcome.values)))


def _column(column: Any, name: str) -> Samples:
    inner = samples_of(column.data, name)

    def wrap(outcome: Outcome) -> Any:
        unit = astropy_unit(column.unit, outcome)
        return type(column)(
            inner.wrap(outcome), column.name, unit=unit, description=column.description, meta=column.meta
        )

    return Samples(inner.numbers, unit_text(column.unit), wrap)


def _lazy(array: Any, name: str) -> Samples:
    """A Dask array's chunks may be masked arrays or Quantities."""
    inner = samples_of(array._meta, name)
    if inner.wrap is _bare:
        return Samples(array, "", _bare)

    def wrap(outcome: Outcome) -> Any:
        each = functools.partial(_wrap_chunk, inner.wrap, dataclasses.replace(outcome, values=None))
        return outcome.values.map_blocks(each, meta=each(outcome.values._meta))

    return Samples(array, inner.unit, wrap)


def _wrap_chunk(wrap: Callable[[Outcome], Any], outcome: Outcome, chunk: Array) -> Any:
    return wrap(dataclasses.replace(outcome, values=chunk))


def spread(array: Any, shape: tuple[int, ...]) -> Any:
    """An array in memory, repeated along the axes that it lacks. It takes no more memory."""
    if not isinstance(array, np.ndarray) or array.shape == shape:
        return array
    if not isinstance(array, np.ma.MaskedArray):
        return np.broadcast_to(array, shape)
    return np.ma.masked_array(np.broadcast_to(array.data, shape), np.broadcast_to(np.ma.getmaskarray(array), shape))

"""Options in the form that src/exchange/options.ts reads, and as the keywords that editors and `help` show."""

from __future__ import annotations

import datetime
import inspect
import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np

from ._objects import samples_in, take_apart
from ._objects.parts import Apart, is_instance
from ._objects.samples import unit_text
from .generated.options import HELP

_Function = TypeVar("_Function", bound=Callable[..., Any])

# NumPy's units of time that have no fixed length.
_MONTHS = {"M": 1, "Y": 12}


def with_keywords(options: Any) -> Callable[[_Function], _Function]:
    """Lists the keys of this TypedDict in a function's signature and its docstring."""

    def listing(function: _Function) -> _Function:
        signature, rows = inspect.signature(function), HELP[options.__name__]
        own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind)
            for name, kind, _ in rows
        ]
        function.__signature__ = signature.replace(parameters=[*own, *keywords])  # type: ignore[attr-defined]
        lines = "".join(f"\n{name}\n    {text}" for name, _, text in rows)
        function.__doc__ = f"{inspect.getdoc(function)}\n\nOptions\n-------{lines}"
        return function

    return listing


def plain(value: Any, name: str) -> Any:
    """An option's value as JSON, with any object in it taken apart."""
    if value is None or type(value) in (str, int, float, bool):
        return value
    if isinstance(value, dict):
        return {key: _angle(field) if key == "angle" else plain(field, key) for key, field in value.items()}
    if is_instance(value, "radio_beam", "Beam"):
        return {"major": plain(value.major, name), "minor": plain(value.minor, name), "angle": _angle(value.pa)}
    if is_instance(value, "radio_beam", "Beams") or (isinstance(value, list | tuple | range) and not _is_array(name)):
        return [plain(entry, name) for entry in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    text = _time(value)
    if text is not None:
        return text
    if getattr(value, "ndim", None) == 0:
        return _scalar(value)
    if isinstance(value, str | int | float) or callable(value) and not hasattr(value, "shape"):
        return value
    return whole(take_apart(value, name), name)


def whole(apart: Apart, name: str) -> dict[str, Any]:
    """An object with all its samples."""
    return {"$object": {**apart.description(), "samples": samples_in(apart, name)}}


def _is_array(name: str) -> bool:
    return name in ("kernel", "psf")


def _angle(angle: Any) -> Any:
    return float(angle.to_value("deg")) if hasattr(angle, "to_value") else angle


def _scalar(value: Any) -> Any:
    unit = getattr(value, "unit", getattr(value, "units", None))
    if unit is None:
        return value.item()
    number, text = float(value.value if hasattr(value, "unit") else value.magnitude), unit_text(unit)
    return f"{number!r}".removesuffix(".0") + f" {text}" if text not in ("", "pix", "pixel") else number


def _time(value: Any) -> str | None:
    if isinstance(value, np.timedelta64) and (months := _MONTHS.get(np.datetime_data(value.dtype)[0])):
        return f"{months * value.astype(int)} months"
    if isinstance(value, np.timedelta64):
        return f"{float(value / np.timedelta64(1, 's'))!r} s"
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(seconds=1)!r} s"
    if is_instance(value, "astropy.time", "TimeDelta"):
        return f"{float(value.to_value('s'))!r} s"
    if is_instance(value, "pandas.tseries.offsets", "BaseOffset"):
        return f"{value.n}{value.rule_code}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    return str(value) if isinstance(value, np.datetime64) else None


def as_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """The engine turns these names, and those of any dicts among the values, into its own."""
    return {"$options": {name: plain(value, name) for name, value in options.items()}}

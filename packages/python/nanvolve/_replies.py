"""Gives the warnings of the engine's replies, and raises their errors."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any


class NanvolveWarning(UserWarning):
    """A result that may surprise."""


def settled(
    reply: Mapping[str, Any],
    category: type[Warning] = NanvolveWarning,
    errors: Mapping[str, type[Exception]] | None = None,
) -> Any:
    """Gives a reply's warnings in this `category`, and raises its error. `errors` has classes for some errors' codes."""
    if reply["warnings"]:
        warn(reply["warnings"], category)
    if "error" not in reply:
        return reply.get("value")
    code, text = reply["error"].get("code"), reply["error"]["message"]
    if code == "no-memory":
        raise MemoryError(f"{text}; smooth the data in parts, or as a Dask array")
    raise (errors or {}).get(code, ValueError)(text) if code else RuntimeError(text)


def warn(texts: Iterable[str], category: type[Warning] = NanvolveWarning) -> None:
    """Each warning points at the nearest code outside the package."""
    for text in dict.fromkeys(texts):
        depth, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            depth, frame = depth + 1, frame.f_back
        warnings.warn(text, category, stacklevel=depth)

"""What the panel's Variable… runs in a notebook's kernel. packages/labextension/src/worker/variable.ts reads its JSON."""

from __future__ import annotations

import base64
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import adapter_of, samples_in, take_apart
from .arrays import Arrays
from .parts import is_instance


def names_in(scope: Mapping[str, Any]) -> str:
    """The notebook's arrays. Each variable of a Dataset, and each column of a DataFrame, is listed for itself."""
    names = []
    for name, value in list(scope.items()):
        if name.startswith("_"):
            continue
        if is_instance(value, "xarray", "Dataset") or is_instance(value, "pandas", "DataFrame"):
            keys = [key for key, part in value.items() if isinstance(key, str) and _is_array(part)]
            names += [f"{name}[{json.dumps(key, ensure_ascii=False)}]" for key in keys]
        elif _is_array(value):
            names.append(name)
    return json.dumps(names)


def _is_array(value: Any) -> bool:
    is_duck = is_instance(value, "pint", "Quantity") or is_instance(value, "dask.array", "Array")
    if adapter_of(value) is Arrays and not (is_duck or isinstance(value, np.ndarray)):
        return False
    if is_instance(value, "astropy.io.fits.hdu.base", "_BaseHDU"):
        return bool(value.is_image and value.shape)
    kind = getattr(getattr(value, "dtype", None), "kind", "f")
    return isinstance(kind, str) and kind in "biuf" and getattr(value, "ndim", 1) > 0


def exported(value: Any, most_mebibytes: int) -> str:
    is_result = type(value).__name__ == "Result" and isinstance(value, tuple)
    apart = take_apart(value.data if is_result else value, "It")
    size = sum(math.prod(part.shape) * np.dtype(_type_of(part.dtype)).itemsize for part in apart.parts if part.load)
    if size > most_mebibytes * 2**20:
        raise ValueError(
            f"It is past the limit of {most_mebibytes} MiB; take a part of it, or write it to a file and open that."
        )
    return json.dumps({"$python": _plain({**apart.description(), "samples": samples_in(apart, "It")})})


def _type_of(dtype: np.dtype[Any]) -> str:
    return "<f4" if dtype.kind == "f" and dtype.itemsize <= 4 else "<f8"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        is_bytes = type(value) is np.ndarray and value.dtype == np.uint8
        numbers = value if is_bytes else np.ma.filled(value.astype(_type_of(value.dtype)), np.nan)
        data = {
            "$typed": "Uint8Array" if is_bytes else f"Float{8 * numbers.itemsize}Array",
            "base64": base64.b64encode(numbers.tobytes()).decode(),
        }
        return {"data": data, "shape": value.shape}
    if isinstance(value, Mapping):
        return {key: _plain(field) for key, field in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return {"$number": json.dumps(value)} if isinstance(value, float) and not math.isfinite(value) else value

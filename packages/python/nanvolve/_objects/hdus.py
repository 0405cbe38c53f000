"""astropy's HDUs: one image, or a list of them as a whole file."""

from __future__ import annotations

import functools
import io
import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np
from astropy.io import fits

from .arrays import header_fields
from .parts import Apart, Array, Outcome, Outcomes, Part, first_of
from .samples import samples_of

# A primary HDU with no data.
_EMPTY = fits.PrimaryHDU().header.tostring().encode()


class Hdus(Apart):
    form = "fits"

    def __init__(self, value: Any, name: str, **hints: Any) -> None:
        self._is_table = isinstance(value, fits.BinTableHDU | fits.TableHDU) and not value.is_image
        self._is_list = isinstance(value, fits.HDUList) or self._is_table
        self._hdus = [fits.PrimaryHDU(), value] if self._is_table else list(value) if self._is_list else [value]
        if hints and all(hdu.is_image for hdu in self._hdus):
            raise ValueError(f"{', '.join(hints)} names a table's column, but {name} has no table; leave it out")
        self.main = None if self._is_list else 0
        self.parts = [_part(hdu, name) for hdu in self._hdus]
        if not self._is_list and not self.parts[0].load:
            raise ValueError(
                f"{name} is a {type(value).__name__} with no image; pass an HDU that has one, or the whole HDUList"
            )

    def facts(self) -> dict[str, Any]:
        tables = self._tables()
        return {"tables": _bytes_of([fits.PrimaryHDU(), *tables])} if tables else {}

    def _tables(self) -> list[Any]:
        """Those that hold the images' beams, coordinates or distortions."""
        tables = [hdu for hdu in self._hdus if not hdu.is_image]
        named = [str(name).upper() for hdu in self._hdus if tables for name in hdu.header["PS?_0"].values()]
        shifts = [hdu for hdu in self._hdus if hdu.name in ("WCSDVARR", "D2IMARR")] if self._is_list else []
        return [*(hdu for hdu in tables if hdu.name.upper() in ("BEAMS", "AIPS CG", *named)), *shifts]

    def as_file(self) -> Array | None:
        return None if all(hdu.is_image for hdu in self._hdus) else _bytes_of(self._hdus)

    def from_file(self, content: Array) -> Any:
        hdus = _hdus_in(content.tobytes())
        return hdus[1] if self._is_table else fits.HDUList(hdus)

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        if not self._is_list:
            return _image(self._hdus[0], first_of(outcomes))
        tables = dict.fromkeys(table.tobytes() for one in outcomes.values() if one for table in one.tables)
        made = [_hdus_in(_EMPTY + table)[1] for table in tables]
        keys = [(hdu.name, hdu.ver) for hdu in made]
        hdus, replaced = [], [hdu for hdu in self._tables() if not hdu.is_image or (hdu.name, hdu.ver) in keys]
        for index, hdu in enumerate(self._hdus):
            if outcome := outcomes.get(index):
                hdus.append(_image(hdu, outcome))
            elif index not in outcomes and not is_alone and hdu not in replaced:
                hdus.append(hdu.copy())
            elif index == 0:
                hdus.append(fits.PrimaryHDU(header=hdu.header if hdu.data is None else None))
        return fits.HDUList([*hdus, *made])


def _part(hdu: Any, name: str) -> Part:
    # Reading the data applies its scaling, and takes that out of the header.
    data = hdu.data if hdu.is_image else None
    more = header_fields(hdu.header)
    if data is None:
        return Part(hdu.name, (), np.dtype("V"), more=more)
    return samples_of(data, name).part(hdu.name, more=more)


def header_of(outcome: Outcome) -> Any:
    return fits.Header.fromstring("".join(outcome.cards))


def wcs_of(header: Any) -> Any:
    from astropy.wcs import WCS

    return WCS(header, relax=True, fix=False)


def _image(like: Any, outcome: Outcome) -> Any:
    values = np.atleast_1d(outcome.values.astype(np.uint8) if outcome.values.dtype == bool else outcome.values)
    if isinstance(like, fits.CompImageHDU):
        # astropy's default would round the values as it wrote them.
        return fits.CompImageHDU(values, header_of(outcome), compression_type="GZIP_2", quantize_level=0)
    kind: Any = type(like)
    if kind not in (fits.PrimaryHDU, fits.ImageHDU) or type(values) is not np.ndarray:
        return kind(values, header_of(outcome))
    form = _pickled(kind, "".join(outcome.cards), values.shape, values.dtype)
    return pickle.loads(form, buffers=[np.ascontiguousarray(values)])


@functools.lru_cache(8)
def _pickled(kind: Any, cards: str, shape: tuple[int, ...], dtype: Any) -> bytes:
    """An HDU without its samples. astropy takes ten times as long to make one as to unpickle it."""
    hdu = kind(np.empty(shape, dtype), fits.Header.fromstring(cards))
    return pickle.dumps(hdu, 5, buffer_callback=lambda _: False)


def _bytes_of(hdus: Sequence[Any]) -> Array:
    file = io.BytesIO()
    fits.HDUList([hdu.copy() for hdu in hdus]).writeto(file, output_verify="ignore")
    return np.frombuffer(file.getvalue(), np.uint8)


def _hdus_in(content: bytes) -> list[Any]:
    return [hdu.copy() for hdu in fits.open(io.BytesIO(content))]

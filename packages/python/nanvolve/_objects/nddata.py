"""astropy's NDData and CCDData, and specutils' Spectrum: samples with a mask and an uncertainty."""

from __future__ import annotations

import dataclasses
import re
from typing import Any

import numpy as np
from astropy import nddata
from astropy.io import fits
from astropy.wcs import WCS

from .arrays import Arrays, header_fields
from .coordinates import coordinate_of
from .hdus import header_of, wcs_of
from .parts import CORRELATION, Apart, Outcome, Outcomes, first_of, noted, simple
from .samples import astropy_unit, samples_of, unit_text

_KINDS = {"std": "sigma", "var": "variance", "ivar": "ivar"}
# A WCS may give its matrix in other keywords than the header that it came from.
_MATRIX = re.compile(r"(CD|PC)\d+_\d+|CROTA\d")


class Uncertainty(Arrays):
    """One that is given as a variance."""

    def __init__(self, value: Any, name: str) -> None:
        variance = value.represent_as(nddata.VarianceUncertainty)
        super().__init__(variance.array if variance.unit is None else variance.quantity, name)


class _WithUncertainty(Apart):
    def _take(self, source: Any, name: str, **fields: Any) -> None:
        self._source, self._samples = source, samples_of(source.data, name)
        numbers = self._samples.numbers
        if source.mask is not None:
            numbers = np.ma.masked_array(numbers, np.broadcast_to(np.asarray(source.mask) != 0, numbers.shape))
        self.parts = [self._samples._replace(numbers=numbers, unit=unit_text(source.unit)).part(**fields)]
        self._errors = None
        if source.uncertainty is None:
            return
        if source.uncertainty.uncertainty_type not in _KINDS:
            raise ValueError(
                f"{name} has an uncertainty of unknown kind; make it a StdDevUncertainty, VarianceUncertainty or "
                "InverseVariance, or set it to None"
            )
        self._errors = {"part": 1, "kind": _KINDS[source.uncertainty.uncertainty_type]}
        errors = samples_of(np.broadcast_to(source.uncertainty.array, numbers.shape), f"{name}.uncertainty")
        unit = unit_text(source.uncertainty.unit)
        self.parts.append(errors._replace(unit=unit).part("uncertainty", dimensions=self.parts[0].dimensions))

    def facts(self) -> dict[str, Any]:
        return {"errors": self._errors}

    def _fields(self, outcomes: Outcomes) -> dict[str, Any]:
        """The mask and the uncertainty of a result."""
        source, errors = self._source, outcomes.get(1)
        return {
            "mask": None if source.mask is None else np.isnan(first_of(outcomes).values),
            "uncertainty": errors and type(source.uncertainty)(np.atleast_1d(errors.values), copy=False),
        }


class NdData(_WithUncertainty):
    form = "fits"

    def __init__(self, source: Any, name: str) -> None:
        if type(source).__init__ not in (nddata.NDData.__init__, nddata.NDDataArray.__init__, nddata.CCDData.__init__):
            raise ValueError(f"{name} is a {type(source).__name__}, which nanvolve cannot put together; pass an NDData")
        self._header = _header_of_meta(source.meta)
        self._placed = source.wcs.to_header(relax=True) if isinstance(source.wcs, WCS) else fits.Header()
        header = fits.Header(
            [card for card in self._header.cards if not (self._placed and _MATRIX.fullmatch(card.keyword))]
        )
        header.update(self._placed)
        self._take(source, name, more=header_fields(header))

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        source, outcome = self._source, first_of(outcomes)
        header, wcs = header_of(outcome), source.wcs
        if outcome.grid and wcs is not None:
            if not self._placed:
                raise ValueError(
                    "data has a WCS that is not FITS's, which cannot follow it to a new grid; set it to None"
                )
            wcs = wcs_of(header) if outcome.shape else None
        for keyword in {*self._placed, "BUNIT"} - set(self._header):
            header.remove(keyword, ignore_missing=True)
        fields = self._fields(outcomes)
        if getattr(source, "flags", None) is not None and not (outcome.grid or is_alone):
            fields["flags"] = source.flags
        values = self._samples.wrap(dataclasses.replace(outcome, values=np.atleast_1d(outcome.values)))
        meta = header if isinstance(source.meta, fits.Header) else self._meta_with(header)
        return type(source)(values, wcs=wcs, meta=meta, unit=astropy_unit(source.unit, outcome), **fields)

    def _meta_with(self, header: Any) -> dict[Any, Any]:
        """The source's dict, with what has changed in the header that stood for it."""
        before, meta = self._header, dict(self._source.meta)
        keys = {str(key).upper(): key for key in meta}
        for keyword in set(before) - set(header):
            del meta[keys[keyword.upper()]]
        for keyword in header:
            value = list(header[keyword]) if keyword in ("HISTORY", "COMMENT") else header[keyword]
            if keyword not in before or value != before[keyword]:
                meta[keys.get(keyword.upper(), keyword)] = value
        return meta


def _header_of_meta(meta: Any) -> Any:
    """As much of a dict as a header can hold."""
    if isinstance(meta, fits.Header):
        return meta
    header = fits.Header()
    for key, value in simple(meta).items():
        for entry in value if key.upper() == "HISTORY" and isinstance(value, list) else [value]:
            if re.fullmatch(r"[\w-]{1,8}", key, re.ASCII) and re.fullmatch(r"[ -~]*", str(entry)):
                if not isinstance(entry, list) and (not isinstance(entry, float) or np.isfinite(entry)):
                    header[key] = entry
    return header


class Spectrum(_WithUncertainty):
    form = "cf"

    def __init__(self, source: Any, name: str) -> None:
        rank = source.flux.ndim
        self._axis = getattr(source, "spectral_axis_index", -1) % rank
        self._x = coordinate_of(source.spectral_axis, name)
        self._name = {"length": "wavelength", "speed": "velocity"}.get(
            kind := str(source.spectral_axis.unit.physical_type).split("/")[0], kind
        )
        dimensions = [self._name if axis == self._axis else f"axis {axis}" for axis in range(rank)]
        marks = {CORRELATION: source.meta[CORRELATION]} if CORRELATION in source.meta else {}
        self._take(source, name, dimensions=dimensions, attributes=marks)
        self.parts.append(self._x.part(self._name, [self._name]))

    def facts(self) -> dict[str, Any]:
        return {**super().facts(), "axis": self._axis, "isBare": True}

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        source, outcome = self._source, first_of(outcomes)
        flux, meta = outcome.values << astropy_unit(source.unit, outcome), noted(source.meta, outcome)
        fields = {**self._fields(outcomes), "meta": meta}
        if not outcome.grid:
            return source._copy(flux=flux, unit=flux.unit, **fields)
        if self._axis not in outcome.grid["axes"]:
            return nddata.NDDataArray(np.atleast_1d(flux), **{**fields, "mask": None})
        return type(source)(flux, **self._placing(outcome), **fields)

    def _placing(self, outcome: Outcome) -> dict[str, Any]:
        assert outcome.grid
        source, moved = self._source, outcome.grid["coordinates"].get(self._name)
        return {
            "spectral_axis": self._x.restore(moved["values"]) if moved else source.spectral_axis.quantity,
            "velocity_convention": source.velocity_convention,
            "rest_value": source.rest_value,
            "radial_velocity": source.radial_velocity,
            **({"spectral_axis_index": outcome.grid["axes"].index(self._axis)} if len(outcome.shape) > 1 else {}),
        }

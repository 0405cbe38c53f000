"""spectral-cube's cubes, projections and spectra, as FITS images."""

from __future__ import annotations

from typing import Any

import numpy as np
import radio_beam
import spectral_cube
from astropy import units
from spectral_cube import lower_dimensional_structures as lower

from .arrays import header_fields
from .hdus import header_of, wcs_of
from .parts import Apart, Outcome, Outcomes, Part, first_of
from .samples import astropy_unit, samples_of, unit_text


class Cube(Apart):
    form = "fits"

    def __init__(self, source: Any, name: str) -> None:
        self._source, self._is_lazy = source, isinstance(source, spectral_cube.dask_spectral_cube.DaskSpectralCubeMixin)
        attributes, more = {"units": unit_text(source.unit)}, header_fields(source.header)
        dtype = source._data.dtype
        chunks = source._data.chunks if self._is_lazy else None
        self.parts = [Part("", source.shape, dtype, self._load, attributes=attributes, more=more, chunks=chunks)]

    def _load(self) -> Any:
        source = self._source
        if isinstance(source, units.Quantity):
            included = source.mask.include() if hasattr(source.mask, "include") else source.mask
            values = np.asarray(source)
            # A spectrum's mask marks the samples that are left out, unless it is one of spectral-cube's own.
            hidden = False if included is None else ~included if hasattr(source.mask, "include") else included
            return samples_of(np.ma.masked_array(values, hidden), "data").numbers
        if self._is_lazy:
            return source._get_filled_data(fill=np.nan)
        return source.with_fill_value(np.nan).unitless_filled_data

    def facts(self) -> dict[str, Any]:
        beams = getattr(self._source, "unmasked_beams", None)
        if beams is None:
            return {}
        return {"beams": np.stack([one.to_value("deg") for one in (beams.major, beams.minor, beams.pa)], 1).tolist()}

    def rebuilt(self, outcomes: Outcomes, is_alone: bool) -> Any:
        source, outcome = self._source, first_of(outcomes)
        header, unit, rank = header_of(outcome), astropy_unit(source.unit, outcome), len(outcome.shape)
        if rank == 0:
            return outcome.values << unit
        wcs = wcs_of(header) if outcome.grid else source.wcs
        meta = {key: value for key, value in source.meta.items() if key not in ("beam", "beams")}
        fields = {"wcs": wcs, "header": header, "meta": {**meta, "BUNIT": header.get("BUNIT", "")}, **_beams(outcome)}
        values = outcome.values.astype(np.float32) if outcome.values.dtype == bool else outcome.values
        if rank == 3:
            return self._cube(values, unit, fields)
        if rank == 2:
            kind = type(source) if source.ndim == 2 else lower.Projection
            fields.pop("beams", None)
        else:
            kind = lower.VaryingResolutionOneDSpectrum if "beams" in fields else lower.OneDSpectrum
            fields["spectral_unit"] = getattr(source, "_spectral_unit", None)
        return kind(np.asarray(values), unit=unit, copy=False, **fields)

    def _cube(self, values: Any, unit: Any, fields: dict[str, Any]) -> Any:
        name = "Dask" * self._is_lazy + "VaryingResolution" * ("beams" in fields) + "SpectralCube"
        mask = spectral_cube.LazyMask(np.isfinite, data=values, wcs=fields["wcs"])
        cube = getattr(spectral_cube, name)(values, mask=mask, **fields)
        cube.allow_huge_operations = self._source.allow_huge_operations
        # The constructor takes the unit from text, and the spectral unit from the header.
        return cube._new_cube_with(unit=unit, spectral_unit=self._source._spectral_unit)


def _beams(outcome: Outcome) -> dict[str, Any]:
    if not outcome.beams:
        return {}
    major, minor, angle = np.transpose(outcome.beams) << units.deg
    if len(outcome.beams) > 1:
        return {"beams": radio_beam.Beams(major, minor, angle)}
    return {"beam": radio_beam.Beam(major[0], minor[0], angle[0])}

"""Writes FITS files whose labels lie outside the usual keywords to the folder sys.argv[1]. It prints cases for peers.js."""

import sys
import warnings
from pathlib import Path

import numpy as np
from answers import answer, report
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from astropy.time import Time
from numpy.polynomial import chebyshev, legendre
from scipy.interpolate import BSpline

warnings.simplefilter("ignore")
folder = Path(sys.argv[1])


def ramp(*shape):
    return np.arange(np.prod(shape), dtype="f4").reshape(shape)


def save(name, data, cards, *extensions):
    fits.HDUList([fits.PrimaryHDU(data, fits.Header(cards)), *extensions]).writeto(folder / name)
    return folder / name


def table(name, columns, cards=()):
    return fits.BinTableHDU.from_columns(
        [fits.Column(*column[:-1], array=column[-1]) for column in columns], fits.Header(cards), name=name
    )


for kind in ["u2", "u4", "u8"]:
    path = folder / f"masked-{kind}.fits"
    Table({"x": [0.0, 1, 2], "n": MaskedColumn([1, 2, 3], mask=[0, 1, 0], dtype=kind)}).write(path)
    answer(path, [1, np.nan, 3])

days = np.array([0, 1.25, 2, 10, 11])
Table({"time": Time(59000 + days, format="mjd"), "flux": days}).write(folder / "time.fits")
answer(folder / "time.fits", days, coords={0: 59000 + days}, axisInfo=[{"unit": "MJD", "role": "time"}])

slit = {
    "DISPAXIS": 2,
    "DC-FLAG": 1,
    "CRVAL1": 1.0,
    "CRPIX1": 1.0,
    "CD1_1": 1.0,
    "CRVAL2": 3.7,
    "CRPIX2": 1.0,
    "CD2_2": 1e-4,
}
logarithmic = 10 ** (3.7 + 1e-4 * np.arange(5))
answer(save("slit.fits", ramp(5, 4), slit), ramp(5, 4), coords={0: logarithmic, 1: [1, 2, 3, 4]})
answer(save("extracted.fits", ramp(5), {**slit, "CRVAL1": 3.7, "CD1_1": 1e-4}), ramp(5), coords={0: logarithmic})

wavelengths = 1150 + ramp(3, 6).astype("f8")
orders = [
    ("SPORDER", "I", [9, 8, 7]),
    ("NELEM", "I", [6, 4, 6]),
    ("WAVELENGTH", "6D", wavelengths),
    ("FLUX", "6E", ramp(3, 6)),
]
answer(save("x1d.fits", None, {}, table("SCI", orders)), ramp(3, 6)[2], {"row": 2}, coords={0: wavelengths[2]})
answer(folder / "x1d.fits", ramp(3, 6)[1, :4], {"row": 1}, coords={0: wavelengths[1, :4]})
ragged = [
    ("wave", "PD()", np.array([[1.0, 2], [3.0, 4, 6]], object)),
    ("flux", "PD()", np.array([[5.0, 6], [7.0, 8, 9]], object)),
]
answer(save("ragged.fits", None, {}, table("SCI", ragged)), [7, 8, 9], {"row": 1}, coords={0: [3, 4, 6]})

pixel = np.arange(1, 10)
x, series = (pixel - 5) / 4, [5000, 40, 3, -0.5]
SOLUTIONS = {
    "0 5000. 2. 9 0. 1 2": 4998 + 2.0 * pixel,
    "0 6000. 1. 9 0.25 1 2": (5999 + pixel) / 1.25,
    "1 3.7 0.0001 9 0. 1 2": 10 ** (3.7 + 1e-4 * (pixel - 1)),
    "2 1. 1. 9 0. 1 2 1. 0. 1 4 1. 9. 5000 40 3 -0.5": chebyshev.chebval(x, series),
    "2 1. 1. 9 0. 1 2 0.5 0. 2 4 1. 9. 5000 40 3 -0.5 0.5 7. 4 1 1. 9. 5000 5080": (
        legendre.legval(x, series) + 5047 + 40 * x
    )
    / 2,
    "2 1. 1. 9 0. 1 2 1. 0. 3 2 1. 9. 800 810 825 830 850": 6
    * BSpline(np.arange(-3, 6), [800, 810, 825, 830, 850], 3)(x + 1),
    "2 1. 1. 9 0. 1 2 1. 0. 5 9 1 2 4 8 16 32 64 128 256": 2.0 ** (pixel - 1),
}
text = "wtype=multispec " + " ".join(f'spec{n} = "{n} {n} {solution}"' for n, solution in enumerate(SOLUTIONS, 1))
multispec = {"CTYPE1": "MULTISPE", "CTYPE2": "MULTISPE", "WAT1_001": "wtype=multispec label=Wavelength units=Angstroms"}
multispec.update({f"WAT2_{n + 1:03}": text[68 * n : 68 * n + 68] for n in range(len(text) // 68 + 1)})
save("multispec.fits", ramp(7, 9), multispec)
for row, expected in enumerate(SOLUTIONS.values()):
    answer(
        folder / "multispec.fits", ramp(7, 9)[row], {"row": row}, coords={0: expected}, axisInfo=[{"unit": "Angstroms"}]
    )
answer(save("bands.fits", ramp(2, 7, 9), multispec), ramp(2, 7, 9)[:, 1], {"row": 1}, coords={1: (5999 + pixel) / 1.25})

sky = {"CTYPE1": "RA---SIN", "CTYPE2": "DEC--SIN", "CDELT1": -1e-4, "CDELT2": 1e-4, "BUNIT": "Jy/beam"}
history = [
    ("HISTORY", f"AIPS   CLEAN BMAJ=  {major} BMIN=  1.0000E-03 BPA= -20.00") for major in ("3.0000E-03", "2.0000E-03")
]
beam = {"major": "7.2 arcsec", "minor": "3.6 arcsec", "angle": -20}
answer(save("aips.fits", ramp(3, 4), [*sky.items(), *history]), ramp(3, 4), beam=beam)
casa = {**sky, "HISTORY": " restoration: 7.2 by 3.6 (arcsec) at pa -20 (deg)"}
answer(save("casa.fits", ramp(3, 4), casa), ramp(3, 4), beam=beam)
extension = fits.ImageHDU(ramp(3, 4), fits.Header(sky))
answer(save("inherited.fits", None, {"BMAJ": 2e-3, "BMIN": 1e-3, "BPA": -20.0}, extension), ramp(3, 4), beam=beam)

# The rows run through the channels of each polarisation, and the planes through the polarisations of each channel.
channel, polarisation = np.tile([0, 1, 2], 2), np.repeat([0, 1], 3)
beams = [
    ("BMAJ", "E", "arcsec", 2.1 + channel + 10 * polarisation),
    ("BMIN", "E", "arcsec", [2] * 6),
    ("BPA", "E", "deg", 10 * channel),
]
beams = table("BEAMS", [*beams, ("CHAN", "J", channel), ("POL", "J", polarisation)])
cube = {**sky, "CTYPE3": "STOKES", "CRVAL3": 1.0, "CTYPE4": "FREQ", "CRVAL4": 1e9, "CDELT4": 1e6, "CASAMBM": True}
expected = [
    {"major": f"{2.1 + c + 10 * p} arcsec", "minor": "2 arcsec", "angle": 10 * c} for c in range(3) for p in range(2)
]
roles = [{"role": "spectral", "unit": "Hz"}, {"role": "band"}, {"role": "sky"}, {"role": "sky"}]
answer(save("beams.fits", ramp(3, 2, 3, 4), cube, beams), ramp(3, 2, 3, 4), beam=expected, axisInfo=roles)

sdss = table("COADD", [("flux", "E", [1, 2]), ("loglam", "E", [3.5, 3.6]), ("ivar", "E", [4, 4])])
answer(save("sdss.fits", None, {"BUNIT": "1E-17 erg/cm^2/s/Ang"}, sdss), [1, 2], unit="1E-17 erg/cm^2/s/Ang")
answer(folder / "sdss.fits", [4, 4], {"column": "ivar"}, unit="")
curve = [
    (name, "D", [n, n + 1]) for n, name in enumerate(["TIME", "TIMECORR", "SAP_FLUX", "PDCSAP_FLUX", "PDCSAP_FLUX_ERR"])
]
answer(save("curve.fits", None, {}, table("LIGHTCURVE", curve)), [3, 4], name="PDCSAP_FLUX")

save(
    "healpix.fits",
    None,
    {},
    table("MAP", [("T", "4E", ramp(12, 4))], {"PIXTYPE": "HEALPIX", "ORDERING": "RING", "NSIDE": 2}),
)
save("tiled.fits", None, {}, fits.CompImageHDU(ramp(5, 9, 11).astype("i2"), tile_shape=(2, 4, 5)))
save("scaled.fits", ramp(5, 1, 9, 11).astype("u2"), {})
report()

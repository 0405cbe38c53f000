"""Writes simulated FITS files in each form into the folder sys.argv[1], and reports what astropy reads from them."""

import sys
from pathlib import Path

import numpy as np
from answers import answer, report
from astropy.io import fits
from astropy.wcs import WCS
from fits_answers import answer_fits

folder = Path(sys.argv[1])
random = np.random.default_rng(1)


def save(name, *hdus):
    first = [] if isinstance(hdus[0], fits.PrimaryHDU) else [fits.PrimaryHDU()]
    fits.HDUList([*first, *hdus]).writeto(folder / name)
    return folder / name


def integers(dtype, shape):
    limits = np.iinfo(dtype)
    values = random.integers(limits.min, limits.max, shape, dtype=dtype, endpoint=True)
    values.flat[:4] = [limits.min, limits.max, 0, 1]
    return values


def sky(dtype, shape):
    values = random.normal(100, 5, shape).astype(dtype)
    values.flat[[3, 50, 51]] = np.nan
    values.flat[7] = 0
    return values


def with_cards(hdu, **cards):
    hdu.header.update(cards)
    return hdu


for dtype in ["u1", "i1", "i2", "u2", "i4", "u4", "i8", "u8"]:
    answer_fits(save(f"image-{dtype}.fits", fits.PrimaryHDU(integers(dtype, (5, 7)))))
for dtype in ["f4", "f8"]:
    answer_fits(save(f"image-{dtype}.fits", with_cards(fits.PrimaryHDU(sky(dtype, (1, 3, 1, 5, 7))), BUNIT="K")))
scaled = with_cards(fits.PrimaryHDU(integers("i2", (5, 7))), BSCALE=0.25, BZERO=-7.5, BLANK=-32768)
answer_fits(save("scaled.fits", scaled))
answer_fits(save("blank.fits", with_cards(fits.PrimaryHDU(integers("i4", (5, 7))), BLANK=1)))
answer_fits(save("gzipped.fits.gz", fits.PrimaryHDU(sky("f4", (9, 8)))))
answer_fits(save("large.fits", fits.PrimaryHDU(sky("f8", (400, 401)))))
versions = [fits.ImageHDU(np.full((2, 3), n, "f4"), name="SCI", ver=n) for n in (1, 2)]
answer_fits(save("extensions.fits", *versions, fits.ImageHDU(np.zeros(4), name="ERR")))

for codec in ["RICE_1", "GZIP_1", "GZIP_2", "NOCOMPRESS"]:
    for dtype in ["u1", "i2", "u2", "i4"]:
        # Rows of noise, of a constant and of small steps take each kind of Rice block.
        values = integers(dtype, (9, 70))
        values[3:5], values[5:] = 7, random.integers(0, 20, (4, 70))
        answer_fits(save(f"tiles-{codec}-{dtype}.fits", fits.CompImageHDU(values, compression_type=codec)))
for codec in ["RICE_1", "GZIP_1", "GZIP_2"]:
    for method, dtype in [(-1, "f4"), (1, "f4"), (1, "f8"), (2, "f4")]:
        values = sky(dtype, (3, 20, 33))
        values[2] = 5  # A constant tile cannot be quantized.
        settings = {"compression_type": codec, "quantize_method": method, "dither_seed": 9999, "tile_shape": (2, 7, 16)}
        answer_fits(save(f"dither{method}-{codec}-{dtype}.fits", fits.CompImageHDU(values, **settings)))
answer_fits(save("one-long-tile.fits", fits.CompImageHDU(sky("f4", (150, 160)), tile_shape=(150, 160), quantize_method=1)))
answer_fits(save("lossless.fits", fits.CompImageHDU(sky("f8", (9, 8)), compression_type="GZIP_2", quantize_level=0)))
save("plio.fits", fits.CompImageHDU(np.ones((8, 8), "i2"), compression_type="PLIO_1"))
save("hcompress.fits", fits.CompImageHDU(np.ones((16, 16), "i2"), compression_type="HCOMPRESS_1"))
groups = fits.GroupData(np.ones((2, 1, 3), "f4"), parnames=["u"], pardata=[np.ones(2)], bitpix=-32)
save("groups.fits", fits.GroupsHDU(groups))

columns = [
    fits.Column("Label", "5A", array=list("abcdef")),
    fits.Column("flags", "11X", array=np.ones((6, 11), bool)),
    fits.Column("wave", "D", unit="nm", array=np.geomspace(400, 700, 6)),
    fits.Column("flux", "E", unit="Jy", array=[1, np.nan, 3, 4, 5, 6]),
    fits.Column("phase", "C", array=np.ones(6, "c8")),
    fits.Column("count", "J", null=-1, array=[1, -1, 3, 4, 5, 6]),
    fits.Column("byte", "B", array=integers("u1", 6)),
    fits.Column("unsigned", "K", bzero=2**63, array=integers("u8", 6)),
    fits.Column("scaled", "I", array=integers("i2", 6)),
    fits.Column("good", "L", array=[True, False] * 3),
    fits.Column("stamp", "6E", dim="(3,2)", array=random.normal(size=(6, 2, 3))),
    fits.Column("heap", "PD()", array=list(random.normal(size=(6, 4)))),
    fits.Column("ragged", "QJ()", array=[np.arange(n + 1) for n in range(6)]),
]
answer_fits(save("binary.fits", with_cards(fits.BinTableHDU.from_columns(columns), TSCAL9=0.5, TZERO9=3.0)))
columns = [
    fits.Column("t", "D20.10", unit="s", array=[1e-30, 2, 3e30]),
    fits.Column("n", "I6", null="-99", array=[5, -99, 7]),
    fits.Column("f", "F8.3", array=[0.125, -1.5, 2]),
]
answer_fits(save("ascii.fits", with_cards(fits.TableHDU.from_columns(columns), TSCAL3=2.0, TZERO3=1.0)))
wave, flux = np.linspace(1, 2, 9), random.normal(size=9)
columns = [fits.Column("WAVELENGTH", "9D", array=[wave]), fits.Column("FLUX", "9D", array=[flux])]
answer(save("one-row.fits", fits.BinTableHDU.from_columns(columns)), flux, coords={0: wave})


def answer_world(name, shape, axes, **cards):
    """`axes` are those of `shape` whose coordinates astropy's WCS gives."""
    hdu = with_cards(fits.PrimaryHDU(np.zeros(shape)), **cards)
    world = WCS(hdu.header).pixel_to_world_values(*np.indices(shape)[::-1])
    world = [np.squeeze(grid) for grid in (world[::-1] if len(shape) > 1 else [world])]
    grids = [grid for grid, length in zip(world, shape) if length > 1]
    coords = {axis: np.moveaxis(grids[axis], axis, 0).reshape(grids[axis].shape[axis], -1)[:, 0] for axis in axes}
    answer(save(name, hdu), np.squeeze(hdu.data), coords=coords)


projected = {"CTYPE1": "RA---TAN", "CTYPE2": "DEC--TAN", "CDELT1": -0.1, "CDELT2": 0.1, "CRVAL2": 60.0}
frequency = {"CTYPE3": "FREQ", "CRVAL3": 1.4e9, "CDELT3": 1e5, "PC3_3": 2.0, "CRPIX3": 2.0, "CTYPE4": "STOKES"}
answer_world("world-cube.fits", (1, 4, 3, 2), [0], **projected, **frequency)
answer_world("world-cd.fits", (5,), [0], CTYPE1="WAVE", CUNIT1="m", CRVAL1=5e-7, CD1_1=1e-10, CRPIX1=-3.0)
answer_world("world-log.fits", (5,), [0], CTYPE1="WAVE-LOG", CUNIT1="m", CRVAL1=5e-7, CDELT1=1e-7, CRPIX1=2.0)
carree = {"CTYPE1": "GLON-CAR", "CTYPE2": "GLAT-CAR", "CRVAL1": 30.0, "CDELT1": -0.5, "CDELT2": 0.5, "CRPIX2": 2.0}
answer_world("world-carree.fits", (4, 3), [0, 1], **carree)
answer_world("world-oblique.fits", (4, 3), [], **carree, CRVAL2=60.0)
answer_world("world-rotated.fits", (4, 3), [], CD1_1=1.0, CD1_2=0.5, CD2_1=-0.5, CD2_2=1.0)
report()

"""Writes images with world coordinates of many forms to the folder sys.argv[1], and prints what astropy finds in them."""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
from astropy.io import fits
from astropy.wcs import WCS

warnings.simplefilter("ignore")
folder = Path(sys.argv[1])


def save(name, shape, cards, *extensions):
    data = np.arange(np.prod(shape), dtype="f4").reshape(shape)
    fits.HDUList([fits.PrimaryHDU(data, fits.Header(cards)), *extensions]).writeto(folder / name)
    return folder / name


def sky(code, latitude=50.0, **cards):
    world = {"CTYPE1": f"RA---{code}", "CTYPE2": f"DEC--{code}", "CRVAL1": 200.0, "CRVAL2": latitude}
    scale = {} if "CD1_1" in cards else {"CDELT1": -0.5, "CDELT2": 0.4}
    return {**world, "CRPIX1": -20.0, "CRPIX2": 35.0, **scale, **cards}


TURNED = {"PC1_1": 0.8, "PC1_2": -0.6, "PC2_1": 0.6, "PC2_2": 0.8}
MIRRORED = {"CD1_1": 0.4, "CD1_2": 0.1, "CD2_1": -0.2, "CD2_2": 0.5}
SKIES = {
    **{code: sky(code) for code in "TAN SIN NCP ARC ZEA STG CAR SFL AIT".split()},
    **{f"southern {code}": sky(code, -35.0, **TURNED) for code in "TAN CAR SFL AIT".split()},
    "AZP": sky("AZP", -90.0, PV2_1=2.0, PV2_2=30.0),
    "slant SIN": sky("SIN", PV2_1=0.1, PV2_2=-0.3),
    "north pole": sky("ZEA", 90.0),
    "equator": sky("AIT", 0.0),
    "LONPOLE": sky("STG", LONPOLE=120.0),
    "LATPOLE": sky("CAR", 20.0, LONPOLE=30.0, LATPOLE=-90.0),
    "CD": sky("TAN", **MIRRORED),
    "CROTA": sky("SIN", CROTA2=25.0),
    "arcsec": sky("TAN", CUNIT1="arcsec", CUNIT2="arcsec"),
    "latitude first": {**sky("TAN", **TURNED), "CTYPE1": "GLAT-TAN", "CTYPE2": "GLON-TAN", "CRVAL1": 20.0},
}


def found(title, cards):
    path = save(f"sky {title}.fits", (9, 13), cards)
    wcs = WCS(fits.getheader(path))
    pixels = [[0, 0], [12, 0], [6, 4], [3.5, 8]]
    world = wcs.wcs_pix2world(pixels, 0)[:, [wcs.wcs.lng, wcs.wcs.lat]]
    steps = [
        (wcs.pixel_to_world(6, 4), *(wcs.pixel_to_world(6 + s * dx, 4 + s * dy) for s in (1e-3, -1e-3)))
        for dx, dy in [(1, 0), (0, 1)]
    ]
    offsets = [
        np.subtract(*([part.deg for part in centre.spherical_offsets_to(end)] for end in ends)) / 2e-3
        for centre, *ends in steps
    ]
    return {
        "title": title,
        "path": str(path),
        "pixels": pixels,
        "world": world.tolist(),
        "matrix": np.transpose(offsets).tolist(),
    }


VELOCITY = {"CTYPE3": "VRAD", "CRVAL3": 1e3, "CRPIX3": 2.0, "CDELT3": 50.0}
ALTERNATE = {
    "CTYPE1A": "X",
    "CTYPE2A": "Y",
    "CTYPE3A": "FREQ",
    "CRVAL3A": 1e9,
    "CDELT3A": -1e4,
    "CDELT1A": 2.0,
    "PC1_2A": 0.5,
}
SIP = {"A_ORDER": 2, "B_ORDER": 2, "A_2_0": 1e-3, "A_1_1": -2e-3, "A_0_2": 5e-4, "B_2_0": -1e-3, "B_0_2": 2e-3}
BEAM = {"BUNIT": "Jy/beam", "BMAJ": 1.5, "BMIN": 1.2, "BPA": 10.0, "MEDIAN": 3.0, "DATAMAX": 9.0, "OBJECT": "M 1"}
CUBE = (8, 12, 18)
save(
    "pc.fits", (1, *CUBE), {**sky("SIN", **TURNED), **VELOCITY, **ALTERNATE, **BEAM, "CTYPE4": "STOKES", "CRVAL4": 1.0}
)
save("cd.fits", CUBE, {**sky("TAN", **MIRRORED), "CTYPE3": "WAVE-LOG", "CRVAL3": 5e-7, "CD3_3": 1e-10, "CRPIX3": 1.0})
save(
    "crota.fits", CUBE, {**sky("SIN", CROTA2=25.0), **VELOCITY, "CTYPE3": "VOPT-F2W", "CDELT3": 2e4, "RESTFRQ": 1.42e9}
)
save("carree.fits", CUBE, {**sky("CAR", 0.0), **VELOCITY, "CRPIX1": 9.5, "CDELT1": -20.0})
save("sip.fits", CUBE[1:], {**sky("TAN-SIP", **MIRRORED), **SIP})
TAB = {
    "CTYPE3": "WAVE-TAB",
    "CUNIT3": "m",
    "CRVAL3": 10.0,
    "CRPIX3": 1.0,
    "CDELT3": 2.0,
    "PS3_0": "T",
    "PS3_1": "w",
    "PS3_2": "i",
}
columns = [
    fits.Column("w", "4D", "m", dim="(1,4)", array=[[[5e-6], [5.5e-6], [7e-6], [7.1e-6]]]),
    fits.Column("i", "4D", array=[[10, 14, 20, 24]]),
]
save("tab.fits", CUBE, {**sky("TAN"), **TAB}, fits.BinTableHDU.from_columns(columns, name="T"))

print(json.dumps([found(title, cards) for title, cards in SKIES.items()]))

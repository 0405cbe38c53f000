"""A radio map taken to a wider beam."""

from functools import partial

import numpy as np

import nanvolve
from case import Case, Source, row

PIXEL = 2.5 / 3600


def sky_header(shape):
    """Pixels of 2.5 arcsec, with a beam of 12 by 9."""
    cards = {"BUNIT": "Jy/beam", "BMAJ": 12 / 3600, "BMIN": 9 / 3600, "BPA": 0}
    for axis, name, step in ((1, "RA---SIN", -PIXEL), (2, "DEC--SIN", PIXEL)):
        own = {"CTYPE": name, "CUNIT": "deg", "CRVAL": 30, "CRPIX": shape[-axis] / 2, "CDELT": step}
        cards |= {f"{key}{axis}": value for key, value in own.items()}
    return cards


def write_fits(path, data, cards):
    from astropy.io import fits

    fits.writeto(path, data, fits.Header(cards), overwrite=True)
    return path


def beam_case(angle, draw, has_blanks=False):
    from astropy.io import fits
    from convolve_rs import Beam, smooth

    # The peer takes small gaps for zeros, so the map has none.
    image = draw.noise((200, 220), (2400, 2600), gaps=0, dtype=np.float32)
    if has_blanks:
        y, x = np.indices(image.shape)
        image[np.hypot(y - len(image) / 2, x - len(image) / 2) > 0.48 * len(image)] = np.nan
    path = write_fits(draw.folder / "map.fits", image, sky_header(image.shape) | {"BPA": angle})
    beams = Beam.from_arcsec(12, 9, angle), Beam.from_arcsec(25, 25, 0)
    inputs = {"path": path, "map": Source("read(path)")}
    peers = {"convolve-rs": lambda: smooth(image, *beams, -PIXEL, PIXEL)}
    hdu = fits.PrimaryHDU(image, fits.getheader(path))
    call = lambda: nanvolve.smooth_to(hdu, beam="25 arcsec").data  # noqa: E731
    return Case(peers, inputs, 'smoothTo(map, { beam: "25 arcsec" })', call, tolerance=1e-3, rim=32)


row("beam")(partial(beam_case, 0))
row("beam, tilted")(partial(beam_case, 30))
row("beam, blank corners")(partial(beam_case, 0, has_blanks=True))

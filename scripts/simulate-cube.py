"""Writes notebooks/data/simulated-cube.fits.gz: a made-up radio cube with its errors and flags.

The noise is white noise seen through the beam, and grows away from the pointing's centre. A faint cloud lies in it, and one
channel is spoilt by interference and flagged.
"""

from pathlib import Path

import numpy as np
from astropy.io import fits
from scipy import ndimage

CHANNELS, SIZE = 32, 56
PIXEL, BEAM = 2.0, 6.0  # arcsec
NOISE = 0.01  # Jy/beam, at the centre
CLOUD = {"peak": 0.028, "channel": 16, "y": 34, "x": 20, "sigma": 3}
SPOILT = 18


def beam_noise(random):
    """Noise of sigma 1, independent from channel to channel."""
    sigma = (0, *[BEAM / PIXEL / np.sqrt(8 * np.log(2))] * 2)
    noise = ndimage.gaussian_filter(random.standard_normal((CHANNELS, SIZE, SIZE)), sigma, mode="wrap")
    return noise / noise.std()


def header():
    cards = {"BUNIT": "Jy/beam", "BMAJ": BEAM / 3600, "BMIN": BEAM / 3600, "BPA": 0.0}
    axes = [
        ("RA---SIN", "deg", 83.8, SIZE / 2, -PIXEL / 3600),
        ("DEC--SIN", "deg", -5.4, SIZE / 2, PIXEL / 3600),
        ("VRAD", "m/s", 4000.0, 1, 250.0),
    ]
    for number, values in enumerate(axes, 1):
        cards |= {f"{key}{number}": value for key, value in zip(("CTYPE", "CUNIT", "CRVAL", "CRPIX", "CDELT"), values)}
    return fits.Header(cards | {"COMMENT": "Simulated."})


def main():
    channel, y, x = np.indices((CHANNELS, SIZE, SIZE))
    errors = NOISE * np.exp(((y - SIZE / 2) ** 2 + (x - SIZE / 2) ** 2) / SIZE**2 * 2)
    squares = (channel - CLOUD["channel"]) ** 2 + (y - CLOUD["y"]) ** 2 + (x - CLOUD["x"]) ** 2
    values = CLOUD["peak"] * np.exp(-squares / 2 / CLOUD["sigma"] ** 2) + errors * beam_noise(np.random.default_rng(1))
    values[SPOILT] += 0.5
    # Steps of 1/80 of the noise lose nothing, and halve the compressed file.
    parts = {"SCI": np.round(values * 2**13) / 2**13, "ERR": errors}
    hdus = [fits.ImageHDU(part.astype("f4"), header(), name=name) for name, part in parts.items()]
    flags = fits.ImageHDU((channel == SPOILT).astype("u1"), name="DQ")
    path = Path(__file__).parent.parent / "notebooks/data/simulated-cube.fits.gz"
    fits.HDUList([fits.PrimaryHDU(), *hdus, flags]).writeto(path, overwrite=True)


if __name__ == "__main__":
    main()

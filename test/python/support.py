import subprocess
from pathlib import Path

import numpy as np
from astropy.io import fits
from scipy import ndimage

ROOT = Path(__file__).parents[2]
FWHM = np.sqrt(8 * np.log(2))


def mean_ignoring_gaps(data, taps):
    """The mean under a kernel, by SciPy."""
    valid = np.isfinite(data)
    blur = lambda array: ndimage.convolve(array, taps, mode="constant")  # noqa: E731
    with np.errstate(invalid="ignore"):
        return blur(np.where(valid, data, 0).astype(float)) / blur(valid.astype(float))


def command(source, target, *flags):
    """Smooths a file with the command, and gives the result's path."""
    arguments = ["node", ROOT / "bin/nanvolve.js", "smooth", source, "--out", target, *flags]
    result = subprocess.run(arguments, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return target


def sky_header(shape, beam=None, unit="Jy/beam"):
    """Pixels of 1 arcsecond, and channels of 500 m/s. `beam` is a FWHM in arcseconds."""
    header = fits.Header({"BUNIT": unit, "OBJECT": "simulated"})
    axes = [("RA---SIN", 80.0, -1 / 3600, "deg"), ("DEC--SIN", -5.0, 1 / 3600, "deg"), ("VRAD", 3000.0, 500.0, "m/s")]
    for n, (length, (kind, value, step, own)) in enumerate(zip(shape[::-1], axes), 1):
        header.update({f"CTYPE{n}": kind, f"CRVAL{n}": value, f"CDELT{n}": step, f"CUNIT{n}": own})
        header[f"CRPIX{n}"] = length // 2 + 1.0
    if len(shape) == 3:
        header["RESTFRQ"] = 115.27e9
    if beam:
        header.update(BMAJ=beam / 3600, BMIN=beam / 3600, BPA=0.0)
    return header


def source(fwhm, side=65):
    """A round Gaussian with a peak of 1, in the middle of an image."""
    y, x = np.mgrid[:side, :side] - side // 2
    return np.exp(-0.5 * (x**2 + y**2) * (FWHM / fwhm) ** 2)

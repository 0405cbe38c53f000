"""What a Python user writes to smooth past gaps: blur(data) / blur(valid), with the quickest blur that there is."""

import cv2
import numpy as np
from scipy import fft, ndimage, signal

EDGE = {"borderType": cv2.BORDER_CONSTANT}
# Direct sums of more products than this cannot be the quickest.
MOST_DIRECT_WORK = 2e7


def gaussian(sigma, reach=5):
    taps = np.exp(-0.5 * (np.arange(-int(reach * sigma), int(reach * sigma) + 1) / sigma) ** 2)
    return taps / taps.sum()


def moffat(size):
    y, x = np.ogrid[-(size // 2) : size // 2 + 1, -(size // 2) : size // 2 + 1]
    taps = (1 + (x * x + y * y) / (size / 13) ** 2) ** -2.5
    return taps / taps.sum()


def by_fft(function, a, kernel):
    with fft.set_workers(-1):
        return function(a, kernel, "same")


def blurs(data, kernel):
    """Plain convolutions with zero padding, by a dense kernel in one or two dimensions."""
    kernel = kernel.astype(data.dtype)
    flipped = np.atleast_2d(np.flip(kernel).copy())
    found = {"OpenCV": lambda a: cv2.filter2D(np.atleast_2d(a), -1, flipped, **EDGE).reshape(a.shape)}
    if kernel.size > 100 and (data.ndim == 1 or data.size < 1e6):
        found["SciPy"] = lambda a: by_fft(signal.oaconvolve if a.ndim == 1 else signal.fftconvolve, a, kernel)
    if data.ndim == 1 and data.size * kernel.size <= 10 * MOST_DIRECT_WORK:
        found["NumPy"] = lambda a: np.convolve(a, kernel, "same")
    return found


def separable_blurs(data, lines):
    """The same for one symmetric line along each axis, or None to leave an axis alone."""
    lines = [np.ones(1, data.dtype) if line is None else line.astype(data.dtype) for line in lines]
    if data.ndim == 1:
        return blurs(data, lines[0])

    def by_opencv(a):
        if a.ndim == 2:
            return cv2.sepFilter2D(a, -1, lines[1], lines[0], **EDGE)
        cube = a.copy() if lines[0].size == 1 else cv2.filter2D(a.reshape(len(a), -1), -1, lines[0][:, None], **EDGE)
        cube = cube.reshape(a.shape)
        for plane in cube if lines[1].size * lines[2].size > 1 else ():
            cv2.sepFilter2D(plane, -1, lines[2], lines[1], dst=plane, **EDGE)
        return cube

    def by_scipy(a):
        for axis, line in enumerate(lines):
            a = ndimage.correlate1d(a, line, axis, mode="constant") if line.size > 1 else a
        return a

    found = {"OpenCV": by_opencv}
    if data.size * sum(line.size for line in lines) <= MOST_DIRECT_WORK:
        found["SciPy"] = by_scipy
    if data.ndim == 2 and lines[0].size > 150:
        found["OpenCV's FFT"] = blurs(data, np.outer(*lines))["OpenCV"]
    return found


def past_gaps(blur, data):
    gaps = np.isnan(data)
    top = blur(np.where(gaps, 0, data))
    top /= blur((~gaps).astype(data.dtype))
    return top


def recipes(data, found):
    return {name: lambda blur=blur: past_gaps(blur, data) for name, blur in found.items()}

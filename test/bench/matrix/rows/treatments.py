"""Masks, filled gaps, directions and the other treatments of a mean, and the drop-ins for other libraries."""

from functools import partial

import cv2
import numpy as np
from scipy import signal

import nanvolve
from case import Case, row
from recipes import EDGE, blurs, by_fft, gaussian, moffat, past_gaps, recipes, separable_blurs
from rows.kernels import IMAGE, SERIES, smoothing


def blur_of(data, sigma):
    return separable_blurs(data, [gaussian(sigma)] * data.ndim)["OpenCV"]


@row("mask")
def masked(draw):
    data, sigma = draw.noise(*IMAGE, gaps=0), draw.number(2, 4)
    mask, blur = draw.random.random(data.shape) < 0.02, blur_of(data, sigma)
    return Case(
        {"OpenCV": lambda: blur(np.where(mask, 0, data)) / blur((~mask).astype(float))},
        {"data": data, "sigma": sigma, "mask": mask},
        "smooth(data, { sigma, mask })",
        partial(nanvolve.smooth, data, sigma=sigma, mask=mask),
    )


@row("coastline")
def coastline(draw):
    """A third of the map is missing, in wide patches."""
    data, sigma = draw.noise(*IMAGE, gaps=0), draw.number(2, 4)
    land = cv2.resize(draw.random.random((9, 9)), data.shape[::-1], interpolation=cv2.INTER_CUBIC)
    data[land > np.quantile(land, 2 / 3)] = np.nan
    return smoothing(data, recipes(data, {"OpenCV": blur_of(data, sigma)}), sigma=sigma)


@row("least coverage")
def coverage(draw):
    data, sigma = draw.noise(*IMAGE, gaps=0.3), draw.number(2, 4)
    blur = blur_of(data, sigma)

    def by_opencv():
        gaps = np.isnan(data)
        shares = blur((~gaps).astype(float))
        return np.where(shares < 0.6, np.nan, blur(np.where(gaps, 0, data)) / shares)

    call = partial(nanvolve.smooth, data, sigma=sigma, min_coverage=0.6)
    return Case(
        {"OpenCV": by_opencv}, {"data": data, "sigma": sigma}, "smooth(data, { sigma, minCoverage: 0.6 })", call
    )


@row("interpolateNans")
def filled(draw):
    data, line = draw.noise(*IMAGE), gaussian(draw.number(1, 2), 4)
    kernel, blur = np.outer(line, line), separable_blurs(data, [line, line])["OpenCV"]
    peers = {"OpenCV": lambda: np.where(np.isnan(data), past_gaps(blur, data), data)}
    call = partial(nanvolve.interpolate_nans, data, kernel)
    return Case(peers, {"data": data, "kernel": kernel}, "interpolateNans(data, kernel)", call)


@row("Gaussian, through planes")
def through_planes(draw):
    data, sigma = draw.noise((40, 20, 22), (300, 110, 120), dtype=np.float32), draw.number(2, 3)
    return smoothing(data, recipes(data, separable_blurs(data, [gaussian(sigma), None, None])), sigma=sigma, axes=[0])


@row("colour picture")
def picture(draw):
    data = draw.random.integers(256, size=(*draw.shape((120, 140), (1100, 1300)), 3), dtype=np.uint8)
    sigma = draw.number(2, 4)
    line = gaussian(sigma)
    peers = {"OpenCV": lambda: cv2.sepFilter2D(data, cv2.CV_64F, line, line, **EDGE)}
    return smoothing(data, peers, sigma=sigma, axes=[0, 1], boundary="fill")


@row("directions")
def directions(draw):
    import bottleneck

    data, width = 180 + 30 * draw.noise(900, 600_000), draw.odd(31, 301)
    padded = np.radians(np.append(data, np.full(width // 2, np.nan)))

    def by_bottleneck():
        sines, cosines = (bottleneck.move_mean(part(padded), width, 1)[width // 2 :] for part in (np.sin, np.cos))
        return np.degrees(np.arctan2(sines, cosines)) % 360

    return smoothing(data, {"bottleneck": by_bottleneck}, box=width, period=360)


@row("nanconv")
def nanconv(draw):
    data, kernel = draw.noise(*IMAGE), moffat(draw.odd(7, 11))
    source = "nanconv(data, kernel, { edge: true })"
    return Case(recipes(data, blurs(data, kernel)), {"data": data, "kernel": kernel}, source)


@row("convolveFft")
def convolve_fft(draw):
    data, kernel = draw.noise((120, 140), (1000, 1100), gaps=0), moffat(draw.odd(25, 91))
    peers = {name: partial(blur, data) for name, blur in blurs(data, kernel).items()}
    peers["SciPy"] = partial(by_fft, signal.fftconvolve, data, kernel)
    return Case(peers, {"data": data, "kernel": kernel}, "convolveFft(data, kernel)")


@row("combine")
def combine(draw):
    first = draw.noise(*SERIES)
    second = draw.random.random(first.shape) + 4
    source = "combine([first, second], (a, b) => (a - b) / (a + b))"
    return Case({"NumPy": lambda: (first - second) / (first + second)}, {"first": first, "second": second}, source)


@row("a kernel")
def kernel(draw):
    from astropy.convolution import Moffat2DKernel

    size = draw.odd(25, 301)
    peers = {"astropy": lambda: Moffat2DKernel(size / 13, 2.5, x_size=size).array, "NumPy": partial(moffat, size)}
    call = partial(nanvolve.kernels.moffat, gamma=size / 13, alpha=2.5, size=size)
    return Case(peers, {"size": size}, "kernels.moffat({ gamma: size / 13, alpha: 2.5, size })", call)

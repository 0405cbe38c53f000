"""Gaussians, boxes and given kernels on an even grid."""

from functools import partial

import cv2
import numpy as np
from scipy import signal

import nanvolve
from case import Case, row
from recipes import EDGE, blurs, by_fft, gaussian, moffat, past_gaps, recipes, separable_blurs

SERIES, IMAGE, CUBE = (900, 2_700_000), ((120, 140), (1700, 1900)), ((20, 24, 28), (130, 140, 150))


def smoothing(data, peers, **options):
    """`smooth` with options that are spelt alike in both languages."""
    tolerance = 1e-4 if data.dtype == np.float32 else 1e-8
    call = partial(nanvolve.smooth, data, **options)
    return Case(peers, {"data": data, "options": options}, "smooth(data, options)", call, tolerance=tolerance)


def convolution(data, kernel, peers):
    call = partial(nanvolve.convolve, data, kernel, boundary="ignore")
    source = 'convolve(data, kernel, { boundary: "ignore" })'
    return Case(peers, {"data": data, "kernel": kernel}, source, call, tolerance=1e-4 if data.itemsize == 4 else 1e-8)


def gaussian_case(sizes, sigmas, draw, **kind):
    data, sigma = draw.noise(*sizes, **kind), draw.number(*sigmas)
    return smoothing(data, recipes(data, separable_blurs(data, [gaussian(sigma)] * data.ndim)), sigma=sigma)


row("Gaussian, series")(partial(gaussian_case, SERIES, (3, 4)))
row("Gaussian, image")(partial(gaussian_case, IMAGE, (2, 4)))
row("Gaussian, float32")(partial(gaussian_case, IMAGE, (2, 4), dtype=np.float32))
row("Gaussian, 30% gaps")(partial(gaussian_case, IMAGE, (2, 4), gaps=0.3))
row("Gaussian, wide")(partial(gaussian_case, IMAGE, (10, 50)))
row("Gaussian, cube")(partial(gaussian_case, CUBE, (1, 1)))


@row("Gaussian, no gaps")
def no_gaps(draw):
    data, sigma = draw.noise(*IMAGE, gaps=0), draw.number(2, 4)
    line = gaussian(sigma)
    peers = {name: partial(blur, data) for name, blur in separable_blurs(data, [line, line]).items()}
    return smoothing(data, peers, sigma=sigma, boundary="fill")


def dense_case(side, draw):
    data, kernel = draw.noise(*IMAGE), 0.1 + draw.random.random((side, side))
    kernel /= kernel.sum()
    return convolution(data, kernel, recipes(data, blurs(data, kernel)))


row("dense 3×3")(partial(dense_case, 3))
row("dense 9×9")(partial(dense_case, 9))


def psf_case(dtype, draw):
    data, kernel = draw.noise(*IMAGE, dtype=dtype), moffat(draw.odd(25, 91))
    return convolution(data, kernel, recipes(data, blurs(data, kernel)))


row("PSF")(partial(psf_case, np.float64))
row("PSF, float32")(partial(psf_case, np.float32))


@row("PSF, star field")
def stars(draw):
    """Stars of up to 1e8 times the noise, whose round-off we repair and the peer does not."""
    data, kernel = draw.noise((120, 140), (1000, 1100)), moffat(draw.odd(25, 91))
    count = data.size // 2000
    data.flat[draw.random.integers(data.size, size=count)] = 10 ** (1 + 7 * draw.random.random(count) ** 3)
    return convolution(data, kernel, recipes(data, blurs(data, kernel)))


def box_case(widths, draw):
    data, width = draw.noise(*IMAGE), draw.odd(*widths)
    return smoothing(data, recipes(data, {"OpenCV": lambda a: cv2.boxFilter(a, -1, (width, width), **EDGE)}), box=width)


row("box, image")(partial(box_case, (7, 25)))
row("box, wide")(partial(box_case, (41, 251)))


@row("box, series")
def running_mean(draw):
    import bottleneck

    data, width = draw.noise(*SERIES), draw.odd(31, 2001)
    padded = np.append(data, np.full(width // 2, np.nan))
    return smoothing(data, {"bottleneck": lambda: bottleneck.move_mean(padded, width, 1)[width // 2 :]}, box=width)


@row("weights and variance")
def weighted(draw):
    data, sigma = draw.noise(*IMAGE), draw.number(2, 4)
    variance = 0.5 + draw.random.random(data.shape)
    weights, line = 1 / variance, gaussian(sigma)

    def by_opencv():
        gaps = np.isnan(data)
        used = np.where(gaps, 0, weights)
        total = cv2.sepFilter2D(used, -1, line, line, **EDGE)
        cv2.sepFilter2D(np.where(gaps, 0, data) * used, -1, line, line, **EDGE) / total
        return cv2.sepFilter2D(used * used * variance, -1, line**2, line**2, **EDGE) / total**2

    return Case(
        {"OpenCV": by_opencv},
        {"data": data, "sigma": sigma, "weights": weights, "variance": variance},
        "smooth(data, { sigma, weights, variance }).variance",
        lambda: nanvolve.smooth(data, sigma=sigma, weights=weights, variance=variance).variance,
    )


@row("variance, reflected")
def reflected(draw):
    """The peer takes a reflected sample for an independent one, so near the ends its variance is too small."""
    data, sigma = draw.noise(900, 400_000, gaps=0), draw.number(8, 600)
    variance, line = 0.5 + draw.random.random(data.shape), gaussian(sigma)
    radius = len(line) // 2

    def by(convolve):
        convolve(np.pad(data, radius, "symmetric"), line, "valid")
        return convolve(np.pad(variance, radius, "symmetric"), line**2, "valid")

    return Case(
        {"SciPy": partial(by, signal.oaconvolve)} if draw.is_large else {"NumPy": partial(by, np.convolve)},
        {"data": data, "sigma": sigma, "variance": variance},
        'smooth(data, { sigma, variance, boundary: "reflect" }).variance',
        lambda: nanvolve.smooth(data, sigma=sigma, variance=variance, boundary="reflect").variance,
        rim=radius,
    )


@row("whole numbers, full")
def whole(draw):
    data = draw.random.integers(1000, size=draw.shape((100, 100), (1200, 1300)), dtype=np.int32)
    kernel = draw.random.integers(-9, 10, size=(9, 9)).astype(float)
    peers = {
        "SciPy": lambda: by_fft(lambda a, b, _: signal.fftconvolve(a, b), data, kernel),
        "OpenCV": lambda: blurs(kernel, kernel)["OpenCV"](np.pad(data, 4).astype(float)),
    }
    call = partial(nanvolve.convolve, data, kernel, mode="full")
    return Case(peers, {"data": data, "kernel": kernel}, 'convolve(data, kernel, { mode: "full" })', call)


@row("in place of astropy", counted=False)
def drop_in(draw):
    from astropy import convolution as theirs

    from nanvolve import astropy as ours

    data, line = draw.noise((120, 140), (1000, 1100)), gaussian(draw.number(2, 4), 4)
    kernel = np.outer(line, line)
    peers = {"astropy": lambda: theirs.convolve_fft(data, kernel, fft_pad=False)}
    if not draw.is_large:
        peers["astropy, direct"] = lambda: theirs.convolve(data, kernel)
    return Case(peers, {"data": data, "kernel": kernel}, "convolve(data, kernel)", lambda: ours.convolve(data, kernel))


@row("a copy", counted=False)
def copy(draw):
    """The floor of any call that makes a result: Node's memory is fresh, where NumPy's is mostly recycled."""
    data = draw.noise(*SERIES)
    return Case({"NumPy": data.copy}, {"data": data}, "data.data.slice()", partial(nanvolve.convolve, data, [1]))


@row("the least call", counted=False)
def least(draw):
    """Three samples: what any call costs, in Python with its round trip to V8."""
    data, kernel = np.array([1.0, 2, 3]), np.array([0.25, 0.5, 0.25])
    peers = {"NumPy": lambda: past_gaps(lambda a: np.convolve(a, kernel, "same"), data)}
    return None if draw.is_large else convolution(data, kernel, peers)

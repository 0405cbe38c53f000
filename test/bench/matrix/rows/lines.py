"""Polynomials, uneven axes and widths that vary."""

from functools import partial

import numpy as np
from scipy import ndimage, signal, sparse

import nanvolve
from case import Case, row
from recipes import blurs, past_gaps
from rows.kernels import smoothing

SIGMA_PER_FWHM = 1 / np.sqrt(8 * np.log(2))


def savgol_case(widths, draw):
    data, width = draw.noise(900, 400_000, gaps=0), draw.odd(*widths)
    case = smoothing(data, {"SciPy": lambda: signal.savgol_filter(data, width, 2)}, box=width, order=2)
    case.rim = width // 2
    return case


row("Savitzky-Golay")(partial(savgol_case, (11, 21)))
row("Savitzky-Golay, wide")(partial(savgol_case, (101, 601)))


@row("polynomial, gaps")
def polynomial(draw):
    data, width = draw.noise(900, 400_000), draw.odd(21, 1001)
    places = np.linspace(1, -1, width)
    moments = [blurs(data, places**power) for power in range(5)]

    def by_moments(name):
        valid = ~np.isnan(data)
        values, valid = np.where(valid, data, 0), valid.astype(float)
        a, b, c, d, e = (blur[name](valid) for blur in moments)
        p, q, r = (blur[name](values) for blur in moments[:3])
        first, second, third = c * e - d * d, c * d - b * e, b * d - c * c
        return (p * first + q * second + r * third) / (a * first + b * second + c * third)

    return smoothing(data, {name: partial(by_moments, name) for name in moments[0]}, box=width, order=2)


@row("Gaussian derivative")
def derivative(draw):
    data, sigma = draw.noise(900, 400_000, gaps=0), draw.number(3, 30)
    peers = {"SciPy": lambda: ndimage.gaussian_filter1d(data, sigma, order=1, radius=int(5 * sigma))}
    case = smoothing(data, peers, sigma=sigma, derivative=1)
    case.rim, case.tolerance = int(5 * sigma), 1e-3
    return case


def labelled(data, name, coords, unit=None):
    import xarray

    attributes = {"units": unit} if unit else {}
    return xarray.DataArray(data, {name: (name, coords, attributes)}, (name, "y", "x")[: data.ndim])


def arrivals(draw, count):
    """Positions that come at random, one apart on average."""
    return np.cumsum(draw.random.exponential(size=count))


def gaussian_matrix(x, sigma):
    """The taps for every output, out to 5 sigma."""
    sigma = np.broadcast_to(sigma, x.shape)
    low, high = np.searchsorted(x, x - 5 * sigma), np.searchsorted(x, x + 5 * sigma)
    counts, starts = high - low, np.append(0, np.cumsum(high - low))
    columns = np.arange(starts[-1]) + np.repeat(low - starts[:-1], counts)
    taps = np.exp(-0.5 * ((x[columns] - np.repeat(x, counts)) / np.repeat(sigma, counts)) ** 2)
    return sparse.csr_array((taps, columns, starts))


def by_matrix(data, x, sigma, cells=1):
    """One product for the values and one for their validity, with a matrix that is sparse or, for many lines, dense."""

    def product(is_dense):
        matrix = gaussian_matrix(x, sigma)
        matrix.data *= np.broadcast_to(cells, x.shape)[matrix.indices] if np.ndim(cells) else 1
        matrix = matrix.astype(data.dtype)
        matrix = matrix.toarray() if is_dense else matrix
        return past_gaps(lambda a: (matrix @ a.reshape(len(a), -1)).reshape(a.shape), data)

    peers = {"SciPy's sparse": partial(product, False)}
    return peers | ({"NumPy": partial(product, True)} if data.ndim > 1 else {})


@row("box, dates")
def rolling(draw):
    import pandas

    data, half = draw.noise(900, 1_000_000), draw.odd(15, 500)
    dates = (1000 * arrivals(draw, data.size) + np.arange(data.size)).astype("datetime64[ms]")
    series, window = pandas.Series(data, dates), f"{2 * half}s"
    peers = {"pandas": lambda: series.rolling(window, center=True, closed="both").mean()}
    # With a step of one tick, a sample counts wholly or not at all, as in pandas.
    return smoothing(labelled(data, "time", dates), peers, box=f"{2000 * half + 1} ms", step="1 ms")


def uneven_case(sizes, sigmas, draw):
    data, sigma = draw.noise(*sizes), draw.number(*sigmas)
    x = arrivals(draw, len(data))
    case = smoothing(labelled(data, "time", x, "s"), by_matrix(data, x, sigma), sigma=f"{sigma} s")
    case.tolerance = 1e-5
    return case


row("Gaussian, uneven")(partial(uneven_case, (900, 100_000), (4, 12)))
row("Gaussian, uneven cube")(partial(uneven_case, ((100, 12, 14), (1000, 47, 53)), (3, 10)))


def power_case(sizes, powers, draw):
    data, power = draw.noise(*sizes), draw.number(*powers)
    x = np.linspace(4000, 7000, len(data))
    spectra = labelled(data, "wavelength", x, "Angstrom")
    call = partial(nanvolve.smooth, spectra, resolving_power=power)
    peers = by_matrix(data, x, SIGMA_PER_FWHM * x / power)
    return Case(
        peers, {"data": spectra, "power": power}, "smooth(data, { resolvingPower: power })", call, tolerance=1e-5
    )


row("resolving power")(partial(power_case, (3800, 100_000), (1000, 6000)))
row("resolving power, cube")(partial(power_case, ((200, 12, 14), (1501, 47, 53)), (60, 300)))


@row("varconvolve")
def warp(draw):
    x = np.linspace(1, 2, *draw.shape(2000, 200_000))
    step = x[1] - x[0]
    y, slope = np.sin(x / (150 * step)), draw.number(2) * step

    def by_warping():
        places = np.log(x / x[0]) * x[-1] / step
        axis = np.interp(np.arange(np.ceil(places[-1]) + 1), places, x)
        width = slope * x[-1] / step
        line = np.exp(-0.5 * (np.arange(-int(5 * width), int(5 * width) + 1) / width) ** 2)
        return np.interp(x, axis, np.convolve(np.interp(axis, x, y), line / line.sum(), "same"))

    source = 'varconvolve(x.data, y.data, "gaussian", { resolvingPower })'
    inputs = {"x": x, "y": y, "resolvingPower": SIGMA_PER_FWHM / slope}
    call = partial(nanvolve.varconvolve, x, y, "gaussian", {"resolving_power": inputs["resolvingPower"]})
    return Case({"NumPy": by_warping}, inputs, source, call, tolerance=1e-4, rim=40)

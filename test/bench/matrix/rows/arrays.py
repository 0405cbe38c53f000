"""Cutting, binning and combining labelled arrays, and fitting."""

import cv2
import numpy as np

import nanvolve
from case import Case, Source, row
from rows.lines import labelled

CUBE = ((30, 24, 28), (300, 140, 150))


@row("collapse")
def collapse(draw):
    import bottleneck

    data = draw.noise(*CUBE)
    cube = labelled(data, "velocity", np.arange(len(data)) / 2, "km/s")
    peers = {"bottleneck": lambda: bottleneck.nanmean(data, 0)}
    return Case(peers, {"cube": cube}, 'collapse(cube, "velocity")', lambda: nanvolve.collapse(data, 0))


@row("select")
def select(draw):
    data = draw.noise(900, 1_000_000)
    series, ends = labelled(data, "time", np.arange(data.size) / 2, "s"), [data.size / 10, data.size / 5]
    peers = {"xarray": lambda: series.sel(time=slice(*ends))}
    return Case(peers, {"series": series, "ends": ends}, "select(series, { time: ends })")


@row("rebin")
def rebin(draw):
    data = draw.noise((120, 140), (1700, 1900))
    data = np.ascontiguousarray(data[: len(data) // 4 * 4, : data.shape[1] // 4 * 4])

    def by_opencv():
        gaps = np.isnan(data)
        top, bottom = (
            cv2.resize(a, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA)
            for a in (np.where(gaps, 0, data), (~gaps).astype(float))
        )
        return top / bottom

    peers = {"OpenCV": by_opencv, "NumPy": lambda: np.nanmean(data.reshape(len(data) // 4, 4, -1, 4), (1, 3))}
    return Case(peers, {"data": data}, "rebin(data, 4)", lambda: nanvolve.rebin(data, 4), tolerance=1e-6)


@row("fit")
def fit(draw):
    from scipy.optimize import curve_fit

    def line(x, amplitude, mean, stddev, level):
        return amplitude * np.exp(-0.5 * ((x - mean) / stddev) ** 2) + level

    x = np.linspace(-10, 10, *draw.shape(400, 100_000))
    y = line(x, 5, 0.4, 1.3, 1) + draw.random.normal(0, 0.2, x.size)
    inputs = {"x": x, "y": y, "start": Source("models.gaussian({ amplitude: 4, stddev: 2 }).plus(models.constant())")}
    source = "Object.values(fit(start, x.data, y.data).model.parameters)"
    return Case({"SciPy": lambda: curve_fit(line, x, y, [4, 0, 2, 1])[0]}, inputs, source, tolerance=1e-5)

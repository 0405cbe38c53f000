"""NumPy baselines for varconvolve.js: a Gaussian of sigma = slope * x, by warping with linear resampling.

Usage: python varconvolve.py FOLDER SLOPE RUNS
Reads x.f64 and y.f64 in FOLDER, writes each baseline's result beside them, and prints their median times in ms as JSON.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

folder, slope, runs = Path(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3])
x, y = (np.fromfile(folder / name) for name in ("x.f64", "y.f64"))
spacing = (x[-1] - x[0]) / (x.size - 1)


def sigma(at):
    return slope * at


def smooth_on(axis, width):
    """`width` is the Gaussian's sigma in samples of `axis`."""
    reach = int(4 * width)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    return np.interp(x, axis, np.convolve(np.interp(axis, x, y), kernel / kernel.sum(), "same"))


def loop():
    width = sigma(x).max() / spacing
    axis = [x[0]]
    while axis[-1] < x[-1]:
        axis.append(axis[-1] + sigma(axis[-1]) / width)
    return smooth_on(np.array(axis), width)


def vectorised():
    sigmas = sigma(x)
    width = sigmas.max() / spacing
    places = np.concatenate([[0], np.cumsum(2 * width * spacing / (sigmas[1:] + sigmas[:-1]))])
    return smooth_on(np.interp(np.arange(np.ceil(places[-1]) + 1), places, x), width)


def milliseconds(baseline):
    start = time.perf_counter()
    baseline()
    return 1000 * (time.perf_counter() - start)


times = {}
for baseline in (loop, vectorised):
    baseline().tofile(folder / f"{baseline.__name__}.f64")
    times[baseline.__name__] = np.median([milliseconds(baseline) for _ in range(runs)]) if runs else None
print(json.dumps({"numpy": np.__version__, **times}))

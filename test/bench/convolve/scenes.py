"""Astropy on one scene, for scenes.js. The job is its argument, as JSON. It saves the result and prints milliseconds."""

import json
import sys
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from astropy.convolution import convolve_fft
from scipy import fft

# Its quickest settings for these sizes: no more padding than is needed, and SciPy's FFT on every core.
SETTINGS = {
    "allow_huge": True,
    "fft_pad": False,
    "fftn": partial(fft.fftn, workers=-1),
    "ifftn": partial(fft.ifftn, workers=-1),
}


def smooth(data, kernel, weights, variance):
    blur = partial(convolve_fft, **SETTINGS)
    if weights is not None:
        return blur(weights * data, kernel, nan_treatment="fill") / blur(weights, kernel, nan_treatment="fill")
    if variance is None:
        return blur(data, kernel, fill_value=np.nan)
    # This variance is too small near the edges, where it takes a reflected sample for an independent one.
    margins = [(length // 2, length // 2) for length in kernel.shape]
    blur = partial(blur, boundary="wrap", nan_treatment="fill", normalize_kernel=False)
    blur(np.pad(variance, margins, "symmetric"), kernel**2)
    return blur(np.pad(data, margins, "symmetric"), kernel)[tuple(slice(low, -high) for low, high in margins)]


def main(job):
    warnings.simplefilter("ignore")
    folder = Path(job["folder"])

    def load(name, shape):
        return np.fromfile(folder / name).reshape(shape) if (folder / name).exists() else None

    data, weights, variance = (load(name, job["shape"]) for name in ("data", "weights", "variance"))
    kernel = load("kernel", job["kernelShape"])
    times = []
    while sum(times) < 0.4:
        start = time.perf_counter()
        result = smooth(data, kernel, weights, variance)
        times.append(time.perf_counter() - start)
    np.ascontiguousarray(result).tofile(folder / "result")
    print(1000 * min(times))


main(json.loads(sys.argv[1]))

"""The native peers on one workload, as contestants for contest.js. The job is its argument, as JSON.

It picks the quickest candidate in each group and saves its result for comparison. Then it times the group named on
each line of its input.
"""

import json
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import astropy
import cv2
import numpy as np
import scipy
from astropy.convolution import convolve, convolve_fft
from scipy import fft, ndimage, signal

# Direct sums of more multiplications than this take many seconds, and cannot be the quickest.
MOST_DIRECT_WORK = 1e9


def astropy_functions(data, kernel, _job):
    yield "convolve_fft", lambda: convolve_fft(data, kernel, allow_huge=True)
    yield "convolve_fft, fft_pad=False", lambda: convolve_fft(data, kernel, allow_huge=True, fft_pad=False)
    on_every_core = {"fftn": partial(fft.fftn, workers=-1), "ifftn": partial(fft.ifftn, workers=-1)}
    yield "convolve_fft, SciPy's FFT", lambda: convolve_fft(data, kernel, allow_huge=True, fft_pad=False, **on_every_core)
    if data.size * kernel.size <= 5 * MOST_DIRECT_WORK:
        yield "convolve", lambda: convolve(data, kernel)


def blurs(data, kernel, job):
    """Plain convolutions with zero padding."""
    kernel = kernel.astype(data.dtype)
    flipped = np.ascontiguousarray(np.flip(kernel))
    edge = {"borderType": cv2.BORDER_CONSTANT}
    if job["isBox"]:
        yield "OpenCV boxFilter", lambda a: cv2.boxFilter(a, -1, kernel.shape[::-1], **edge)
        return
    yield "SciPy fftconvolve", lambda a: with_workers(signal.fftconvolve, a, kernel)
    yield "SciPy oaconvolve", lambda a: with_workers(signal.oaconvolve, a, kernel)
    if data.size * kernel.size <= MOST_DIRECT_WORK:
        yield "SciPy ndimage.convolve", lambda a: ndimage.convolve(a, kernel, mode="constant")
    if data.ndim == 1:
        yield "NumPy convolve", lambda a: np.convolve(a, kernel, "same")
    if data.ndim <= 2:
        yield "OpenCV filter2D", lambda a: cv2.filter2D(np.atleast_2d(a), -1, np.atleast_2d(flipped), **edge).reshape(a.shape)
    if not job["isSeparable"]:
        return
    axes = range(data.ndim)
    vectors = [flipped.sum(axis=tuple(other for other in axes if other != axis)) for axis in axes]

    def by_scipy(a):
        for axis, vector in enumerate(vectors):
            a = ndimage.correlate1d(a, vector, axis, mode="constant")
        return a

    def by_opencv(a):
        if a.ndim == 1:
            return cv2.sepFilter2D(a[None], -1, vectors[0], np.ones(1, a.dtype), **edge)[0]
        if a.ndim == 2:
            return cv2.sepFilter2D(a, -1, vectors[1], vectors[0], **edge)
        cube = cv2.filter2D(a.reshape(len(a), -1), -1, vectors[0][:, None], **edge).reshape(a.shape)
        for plane in cube:
            cv2.sepFilter2D(plane, -1, vectors[2], vectors[1], dst=plane, **edge)
        return cube

    yield "SciPy correlate1d", by_scipy
    yield "OpenCV sepFilter2D", by_opencv


def with_workers(function, a, kernel):
    with fft.set_workers(-1):
        return function(a, kernel, "same")


def recipes(data, kernel, job, run_both=lambda a, b: (a(), b())):
    def recipe(blur):
        gaps = np.isnan(data)
        top, bottom = run_both(lambda: blur(np.where(gaps, 0, data)), lambda: blur((~gaps).astype(data.dtype)))
        top /= bottom
        return top

    for name, blur in blurs(data, kernel, job):
        yield name, lambda blur=blur: recipe(blur)


def threaded_recipes(data, kernel, job):
    pool = ThreadPoolExecutor(1)

    def run_both(a, b):
        second = pool.submit(b)
        return a(), second.result()

    return recipes(data, kernel, job, run_both)


def plain_blurs(data, kernel, job):
    for name, blur in blurs(data, kernel, job):
        yield name, lambda blur=blur: blur(data)


def scipy_full(data, kernel, _job):
    data, kernel = data.astype(np.int64), kernel.astype(np.int64)
    yield "SciPy convolve2d", lambda: signal.convolve2d(data, kernel, "full")
    yield "SciPy convolve", lambda: signal.convolve(data, kernel, "full")
    yield "SciPy fftconvolve", lambda: signal.fftconvolve(data, kernel, "full")


GROUPS = {
    "astropy": astropy_functions,
    "recipe": recipes,
    "threaded": threaded_recipes,
    "plain": plain_blurs,
    "full": scipy_full,
}


def turn(function, seconds):
    """The milliseconds of each call that fits in this time, and of one at least."""
    times = []
    while sum(times) < 1000 * seconds:
        start = time.perf_counter()
        function()
        times.append(1000 * (time.perf_counter() - start))
    return times


def quickest(candidates):
    best = {name: min(turn(function, 0.1)) for name, function in candidates.items()}
    # The machine's pace wanders, so close rivals get more turns.
    rivals = [name for name in best if best[name] < 2 * min(best.values())]
    for name in rivals * (2 if len(rivals) > 1 else 0):
        best[name] = min(best[name], *turn(candidates[name], 0.1))
    return min(best, key=best.get)


def main(job):
    warnings.simplefilter("ignore")
    data = np.fromfile(job["data"], job["type"]).reshape(job["shape"])
    kernel = np.fromfile(job["kernel"]).reshape(job["kernelShape"])
    names, functions = {}, {}
    for group in job["groups"]:
        candidates = dict(GROUPS[group](data, kernel, job))
        names[group] = quickest(candidates)
        functions[group] = candidates[names[group]]
        np.asarray(functions[group](), np.float64).tofile(f"{job['data']}.{group}")
    modules = {"astropy": astropy, "NumPy": np, "SciPy": scipy, "OpenCV": cv2}
    versions = ", ".join(f"{name} {module.__version__}" for name, module in modules.items())
    print(json.dumps({"names": names, "versions": versions}), flush=True)
    for line in sys.stdin:
        print(json.dumps(turn(functions[line.strip()], job["turnSeconds"])), flush=True)


main(json.loads(sys.argv[1]))

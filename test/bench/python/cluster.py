"""Smooths each plane of a simulated float32 cube with 1% gaps, Zarr to Zarr, and prints the seconds as JSON."""

import json
import tempfile
import time

import dask.array as da
import numpy as np
import zarr
from astropy.convolution import convolve_fft
from distributed import Client, LocalCluster

import nanvolve

SHAPE, CHUNKS = (32, 2048, 2048), (4, 1024, 1024)
KERNEL = nanvolve.kernels.gaussian(sigma=4, ndim=2)


def by_astropy(block, kernel):
    return np.stack([convolve_fft(plane, kernel) for plane in block]).astype(block.dtype)


def ours(cube):
    return nanvolve.convolve(cube, KERNEL, axes=[1, 2])


def theirs(cube):
    return cube.map_overlap(by_astropy, depth={0: 0, 1: 16, 2: 16}, boundary="none", dtype=cube.dtype, kernel=KERNEL)


def seconds(work, workers, source, target):
    with (
        LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster),
    ):
        # Imports and compiling are not timed.
        work(da.from_zarr(source)[:: CHUNKS[0], :1100, :1100][:2]).compute()
        start = time.perf_counter()
        work(da.from_zarr(source)).store(target, lock=False)
        return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        source, first, second = (
            zarr.create_array(f"{folder}/{name}", shape=SHAPE, chunks=CHUNKS, dtype="f4", compressors=None)
            for name in "abc"
        )
        random = np.random.default_rng(1)
        for start in range(0, SHAPE[0], CHUNKS[0]):
            slab = random.random((CHUNKS[0], *SHAPE[1:]), np.float32)
            source[start : start + CHUNKS[0]] = np.where(slab < 0.01, np.nan, slab)
        times = {
            "nanvolve, two workers": seconds(ours, 2, source, first),
            "nanvolve, one worker": seconds(ours, 1, source, first),
            "map_overlap with astropy, two workers": seconds(theirs, 2, source, second),
        }
        np.testing.assert_allclose(first[::7], second[::7], atol=1e-5)
        print(json.dumps({"megabytes": round(source.nbytes / 1e6), **times}))

"""Zarr to Zarr on a real cluster of two worker processes on loopback, with more data than both may hold."""

import os
import shutil
import signal
import time

import dask.array as da
import numpy as np
import pytest
import zarr
from distributed import Client, LocalCluster
from scipy import ndimage

import nanvolve
from nanvolve import _blocks

MEMORY_LIMIT = 550e6
SHAPE, CHUNKS = (288, 1024, 1024), (8, 512, 512)
KERNEL = np.random.default_rng(4).random((3, 3, 3))


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("cluster") / "source.zarr"
    store = zarr.create_array(path, shape=SHAPE, chunks=CHUNKS, dtype="f4", compressors=None)
    slab = np.random.default_rng(5).random((CHUNKS[0], *SHAPE[1:]), np.float32)
    for first in range(0, SHAPE[0], CHUNKS[0]):
        store[first : first + CHUNKS[0]] = slab + first
    assert store.nbytes > 2 * MEMORY_LIMIT
    yield store
    shutil.rmtree(path.parent)


@pytest.mark.parametrize("kills_a_worker", [False, True])
def test_two_workers(source, kills_a_worker):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "memory_limit": MEMORY_LIMIT}
    target = zarr.create_array(
        source.store.root.parent / "result.zarr",
        shape=SHAPE,
        chunks=CHUNKS,
        dtype="f4",
        compressors=None,
        overwrite=True,
    )
    with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
        pids = set(client.run(os.getpid).values())
        result = nanvolve.convolve(da.from_zarr(source), KERNEL, boundary="wrap")
        stored = client.compute(result.store(target, lock=False, compute=False))
        if kills_a_worker:
            while target.nchunks_initialized < target.nchunks / 3 and not stored.done():
                time.sleep(0.05)
            assert not stored.done()
            os.kill(min(pids), signal.SIGKILL)
        stored.result()
        assert (pids <= set(client.run(os.getpid).values())) != kills_a_worker

    assert target.nchunks_initialized == target.nchunks
    # These columns cross every seam between chunks along the first axis, and those of the other two, round the ends too.
    for centre in (0, 512):
        across = np.arange(centre - 5, centre + 5) % 1024
        expected = ndimage.convolve(source.oindex[:, across, across].astype(float), KERNEL, mode="wrap")
        actual = target.oindex[:, across, across]
        np.testing.assert_allclose(actual[:, 1:-1, 1:-1], expected[:, 1:-1, 1:-1], rtol=1e-5)


def test_workers_of_four_threads():
    lazy = da.from_array(np.random.default_rng(6).random((32, 64, 64)), (4, 32, 32))
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 4}
    with LocalCluster(n_workers=2, **settings) as cluster, Client(cluster) as client:
        pids = set(client.run(os.getpid).values())
        result = nanvolve.convolve(lazy, KERNEL, boundary="wrap").compute()
        assert set(client.run(os.getpid).values()) == pids
        assert client.submit(_blocks.default_threads).result() == 1
    np.testing.assert_allclose(result, ndimage.convolve(lazy.compute(), KERNEL, mode="wrap"), rtol=1e-11)

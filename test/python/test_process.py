"""Threads, forks, interrupts and leaks."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from scipy import ndimage

import nanvolve
from nanvolve._bridge import call


def is_right(seed, side=200):
    random = np.random.default_rng(seed)
    image, kernel = random.random((side, side + seed)), random.random((5, 3 + 2 * (seed % 5)))
    return np.allclose(nanvolve.convolve(image, kernel), ndimage.convolve(image, kernel, mode="constant"), rtol=1e-11)


def test_it_is_on_the_simd_path():
    assert call("backend", {}) == "wasm-simd"


def test_several_threads():
    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(is_right, range(40)))


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_while_a_thread_is_busy(method):
    with ThreadPoolExecutor(1) as threads:
        busy = threads.map(is_right, range(20))
        with multiprocessing.get_context(method).Pool(2) as children:
            assert all(children.map_async(is_right, range(6)).get(120))
        assert all(busy)


def test_ctrl_c_stops_a_call_and_the_next_is_right():
    seen = []

    def on_progress(done):
        seen.append(done)
        if done > 0:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        nanvolve.convolve(np.ones((2000, 2000)), np.random.rand(401, 401), method="direct", on_progress=on_progress)
    assert 0 < max(seen) < 0.5
    assert is_right(1)


def test_a_thousand_calls_leak_nothing():
    image, kernel = np.random.rand(200, 200), np.ones((3, 3))

    def resident_after(calls):
        for _ in range(calls):
            nanvolve.convolve(image, kernel, coverage=True)
        return psutil.Process().memory_info().rss

    before, threads = resident_after(500), threading.active_count()
    # Were each call's arrays kept, this would grow by 960 MB.
    assert resident_after(1000) - before < 100e6
    assert threading.active_count() == threads

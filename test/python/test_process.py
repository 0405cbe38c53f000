"""Threads, forks, interrupts and leaks."""

import multiprocessing
import os
import signal
import subprocess
import sys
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


def run(script):
    """What a new process prints."""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


def test_first_calls_from_several_threads_at_once():
    script = """
import threading, nanvolve
from concurrent.futures import ThreadPoolExecutor
together = threading.Barrier(6)
def first_call(value):
    together.wait()
    return int(nanvolve.convolve([value] * 3, [1, 1, 1])[1])
print(list(ThreadPoolExecutor(6).map(first_call, range(6))))
"""
    assert run(script) == "[0, 3, 6, 9, 12, 15]"


def test_a_fork_does_not_wait_for_calls_that_start_after_it():
    # The two threads take turns so that one is always in a call, until they find that a call cannot start.
    script = """
import os, threading, warnings, numpy as np, nanvolve
from nanvolve._fork import gate
warnings.simplefilter("ignore")
forked, turn, starts = threading.Event(), threading.Semaphore(0), []
def relay(leads):
    leads or turn.acquire()
    while not forked.is_set() and len(starts) < 100_000:
        with gate:
            starts.append(nanvolve.convolve([1, 2, 3], [1]))
            turn.release()
            handed = len(starts)
            for _ in range(100):
                if len(starts) == handed:
                    forked.wait(0.001)
        turn.acquire(timeout=0.1)
threads = [threading.Thread(target=relay, args=(leads,)) for leads in (True, False)]
for thread in threads:
    thread.start()
while len(starts) < 10:
    forked.wait(0.01)
child = os.fork()
if child == 0:
    os._exit(int(nanvolve.convolve([1, 2, 4], [1, 1, 1])[1]))
print(len(starts) < 100_000, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
forked.set()
"""
    assert run(script) == "True 7"


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_while_a_thread_is_busy(method):
    with ThreadPoolExecutor(1) as threads:
        busy = threads.map(is_right, range(20))
        with multiprocessing.get_context(method).Pool(2) as children:
            assert all(children.map_async(is_right, range(6)).get(120))
        assert all(busy)


def test_ctrl_c_stops_a_call_and_the_next_is_right():
    seen, taps = [], np.random.default_rng(0).random((401, 401))

    def on_progress(done):
        seen.append(done)
        if done > 0:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        nanvolve.convolve(np.ones((2000, 2000)), taps, method="direct", on_progress=on_progress)
    assert 0 < max(seen) < 0.5
    assert is_right(1)


def test_a_thousand_calls_leak_nothing():
    image, kernel = np.random.default_rng(0).random((200, 200)), np.ones((3, 3))

    def resident_after(calls):
        for _ in range(calls):
            nanvolve.convolve(image, kernel, coverage=True)
        return psutil.Process().memory_info().rss

    before, threads = resident_after(500), threading.active_count()
    # Were each call's arrays kept, this would grow by 960 MB.
    assert resident_after(1000) - before < 100e6
    assert threading.active_count() == threads


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lays out stacks downwards")
def test_an_isolate_is_made_below_the_stack_that_runs_it():
    script = """
import threading
from concurrent.futures import ThreadPoolExecutor
from nanvolve._v8 import _on_low_stack
print(_on_low_stack(lambda: ThreadPoolExecutor(1).submit(threading.get_ident).result() > threading.get_ident()))
"""
    assert run(script) == "True"


def test_an_isolate_sleeps_after_a_loop_of_calls():
    script = """
import numpy as np, nanvolve
from nanvolve._bridge import _idle
for _ in range(200):
    nanvolve.smooth(np.ones(9), sigma=1)
(engine,) = _idle
# Each of its scripts ends without being told to.
while engine.scripts:
    engine.finish()
print("asleep")
"""
    assert run(script) == "asleep"


def test_forks_amid_loops_of_small_and_large_calls():
    script = """
import os, threading, warnings, numpy as np, nanvolve
warnings.simplefilter("ignore")
is_over, right = threading.Event(), []
def loop(count):
    while not is_over.is_set():
        right.append(nanvolve.convolve(np.ones(count), [1, 2, 1])[1:-1].min() == 4)
threads = [threading.Thread(target=loop, args=(count,)) for count in (9, 2_000_000)]
for thread in threads:
    thread.start()
codes = set()
for _ in range(4):
    for _ in range(20):
        nanvolve.convolve(np.ones(5), [1])
    child = os.fork()
    if child == 0:
        os._exit(int(nanvolve.convolve([1, 2, 4], [1, 1, 1])[1]))
    codes.add(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
is_over.set()
for thread in threads:
    thread.join()
print(codes, set(map(bool, right)))
"""
    assert run(script) == "{7} {True}"


@pytest.mark.parametrize("count", [9, 300_000])
def test_ctrl_c_anywhere_in_a_loop_leaves_the_next_call_right(count):
    script = f"""
import signal, numpy as np, nanvolve
signal.signal(signal.SIGALRM, signal.default_int_handler)
data, right = np.ones({count}), set()
for turn in range(12):
    for value in range(4):
        right.add(bool(nanvolve.convolve(value * data, [1, 2, 1])[1:-1].min() == 4 * value))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.001 + 0.00037 * turn)
        while True:
            nanvolve.convolve(data, [1, 2, 1])
    except KeyboardInterrupt:
        pass
print(right)
"""
    assert run(script) == "{True}"

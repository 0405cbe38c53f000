"""Times one workload, given as two .npy files, and prints the median milliseconds as JSON."""

import json
import statistics
import sys
import time

import numpy as np
from astropy.convolution import convolve, convolve_fft

import nanvolve
import nanvolve.astropy

# Direct sums of more multiplications than this take many seconds, and cannot be the quickest.
MOST_DIRECT_WORK = 5e9

data, kernel = np.load(sys.argv[1]), np.load(sys.argv[2])


def milliseconds(function):
    start = time.perf_counter()
    function()
    return 1000 * (time.perf_counter() - start)


peers = [
    lambda: convolve_fft(data, kernel, allow_huge=True),
    lambda: convolve_fft(data, kernel, allow_huge=True, fft_pad=False),
]
if data.size * kernel.size <= MOST_DIRECT_WORK:
    peers.append(lambda: convolve(data, kernel))
contestants = {
    "ours": lambda: nanvolve.convolve(data, kernel),
    "dropIn": lambda: nanvolve.astropy.convolve(data, kernel),
    "astropy": min(peers, key=milliseconds),
}
expected = contestants["astropy"]()
for name in ("ours", "dropIn"):
    np.testing.assert_allclose(contestants[name](), expected, atol=1e-8)
rounds = [{name: milliseconds(function) for name, function in contestants.items()} for _ in range(5)]
print(json.dumps({name: statistics.median(times[name] for times in rounds) for name in contestants}))

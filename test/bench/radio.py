"""convolve-rs on the map of radio.js. It saves the result, and prints the median milliseconds."""

import statistics
import sys
import time

import numpy as np
from convolve_rs import Beam, smooth

folder, side, angle = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
image = np.fromfile(f"{folder}/map", np.float32).reshape(side, side)
beams = Beam.from_arcsec(12, 9, angle), Beam.from_arcsec(25, 25, 0)
pixel = 2.5 / 3600
times = []
for _ in range(3):
    start = time.perf_counter()
    result = smooth(image, *beams, -pixel, pixel)
    times.append(1000 * (time.perf_counter() - start))
result.tofile(f"{folder}/result")
print(statistics.median(times))

"""gcm-filters for globe.js.

Usage: python globe.py FOLDER ROWS SIGMA_KM
Reads ocean.f64 in FOLDER, writes gcm.f64 beside it, and prints the time in ms of applying the filter as JSON.
"""

import json
import sys
import time
from pathlib import Path

import gcm_filters
import numpy as np
from gcm_peer import sphere_filter

folder, rows, sigma = Path(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
data = np.fromfile(folder / "ocean.f64").reshape(rows, -1)
apply = sphere_filter(np.isfinite(data), (np.arange(rows) + 0.5) * 180 / rows - 90, sigma)
times = []
for _ in range(2):
    start = time.perf_counter()
    result = apply(data)
    times.append(1000 * (time.perf_counter() - start))
result.tofile(folder / "gcm.f64")
print(json.dumps({"version": gcm_filters.__version__, "ms": min(times)}))

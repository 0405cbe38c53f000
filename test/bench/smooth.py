"""pandas' rolling mean on the series that smooth.js wrote. It saves its result, and prints its version and median time."""
import json
import statistics
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

folder, window, runs = Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])
dates = pd.to_datetime(np.fromfile(folder / "x.f64").astype("int64"), unit="ms")
series = pd.Series(np.fromfile(folder / "y.f64"), dates)


def mean():
    return series.rolling(window, center=True, closed="both").mean()


mean().to_numpy().tofile(folder / "pandas.f64")
times = []
for _ in range(runs):
    start = time.perf_counter()
    mean()
    times.append(1000 * (time.perf_counter() - start))
print(json.dumps({"version": pd.__version__, "ms": statistics.median(times)}))

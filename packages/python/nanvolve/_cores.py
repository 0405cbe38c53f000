"""How many threads can run at once."""

from __future__ import annotations

import functools
import math
import os
from pathlib import Path

# More threads than this would be short of the memory's bandwidth.
_MOST_THREADS = 8
# A container's quota of processor time, and its period.
_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def cores() -> int:
    """Those that this process may use."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, _most())


@functools.cache
def _most() -> int:
    try:
        quota, period = map(int, _QUOTA.read_text().split())
    except (OSError, ValueError):
        return _MOST_THREADS
    return min(math.ceil(quota / period), _MOST_THREADS)

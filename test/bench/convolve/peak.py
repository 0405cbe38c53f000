"""Prints the megabytes that astropy's convolve_fft needs beyond its input and output, for a square image of this side."""

import resource
import sys

import numpy as np
from astropy.convolution import Moffat2DKernel, convolve_fft


def peak_bytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


side = int(sys.argv[1])
kernel = Moffat2DKernel(10, 2.5, x_size=129, y_size=129)
before = peak_bytes()
data = np.random.default_rng(0).random((side, side))
data.reshape(-1)[::101] = np.nan
result = convolve_fft(data, kernel, allow_huge=True)
print((peak_bytes() - before - data.nbytes - result.nbytes) / 1e6)

"""spectral-cube from one file to another. It prints its version, its seconds without the imports, and its peak memory."""
import json
import resource
import sys
import time
import warnings

import astropy.units as u
import spectral_cube
from astropy.convolution import Gaussian1DKernel, convolve_fft
from radio_beam import Beam

warnings.simplefilter("ignore")
source, target, work = sys.argv[1:4]
start = time.perf_counter()
cube = spectral_cube.SpectralCube.read(source)
cube.allow_huge_operations = True
if work == "beam":
    result = cube.convolve_to(Beam(40 * u.arcsec), convolve=convolve_fft)
else:
    result = cube.spectral_smooth(Gaussian1DKernel(2, x_size=21))
result.write(target, overwrite=True)
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"version": spectral_cube.__version__, "seconds": seconds, "peak": peak}))

"""The kernel library. Each function takes the options of docs/kernels.md in snake_case, and gives a NumPy array."""

from __future__ import annotations

from typing import Any

from ._bridge import call
from ._objects.parts import Array
from ._options import as_options, plain

__all__ = [
    "airy",
    "box",
    "gaussian",
    "hann",
    "matching",
    "moffat",
    "ricker",
    "ring",
    "rotational",
    "tophat",
    "trapezoid",
]


def _kernel(name: str, options: dict[str, Any]) -> Array:
    kernel: Array = call("kernel", {"name": name, "parameters": [as_options(options)]})
    return kernel


def gaussian(**options: Any) -> Array:
    """A Gaussian of this `sigma` or `fwhm`: ``gaussian(sigma=2, ndim=2)``."""
    return _kernel("gaussian", options)


def box(**options: Any) -> Array:
    """A running mean: ``box(width=5)``."""
    return _kernel("box", options)


def hann(**options: Any) -> Array:
    """A raised cosine: ``hann(width=4)``."""
    return _kernel("hann", options)


def trapezoid(**options: Any) -> Array:
    """A box with sloping sides: ``trapezoid(width=5, slope=0.5)``."""
    return _kernel("trapezoid", options)


def ricker(**options: Any) -> Array:
    """The Ricker wavelet, which sums to nearly 0: ``ricker(sigma=2)``."""
    return _kernel("ricker", options)


def rotational(**options: Any) -> Array:
    """The line profile of a rotating star: ``rotational(width=20, epsilon=0.6)``."""
    return _kernel("rotational", options)


def tophat(**options: Any) -> Array:
    """A disc: ``tophat(radius=3)``."""
    return _kernel("tophat", options)


def ring(**options: Any) -> Array:
    """An annulus: ``ring(radius=5, width=2)``."""
    return _kernel("ring", options)


def airy(**options: Any) -> Array:
    """An Airy disc: ``airy(radius=4)``."""
    return _kernel("airy", options)


def moffat(**options: Any) -> Array:
    """A Moffat profile: ``moffat(gamma=3, alpha=2.5)``."""
    return _kernel("moffat", options)


def matching(from_: Any, to: Any, **options: Any) -> Any:
    """The kernel that takes one point-spread function to another. If they state a pixel scale, it is an HDU that does too."""
    found = call("matching", {"parameters": [plain(from_, "psf"), plain(to, "psf"), as_options(options)]})
    if not found.get("header"):
        return found["taps"]
    from astropy.io import fits

    return fits.ImageHDU(found["taps"], fits.Header(found["header"]))

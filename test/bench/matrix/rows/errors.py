"""A map's errors, where its noise is correlated."""

import numpy as np

from case import Case, row


@row("correlated noise")
def correlated_noise(draw):
    from scipy import ndimage

    image = draw.noise((200, 220), (1800, 2000), gaps=0, dtype=np.float32)
    variance = draw.random.uniform(1, 2, image.shape).astype(np.float32)
    sigma, fwhm = 3, 4

    def by_scipy():
        """The same approximation, with zeros past the edges."""
        blur = lambda array, width: ndimage.gaussian_filter(array, width, mode="constant", truncate=5)  # noqa: E731
        overlap = np.sqrt(2 / (sigma**-2 + 8 * np.log(2) / fwhm**2))
        errors = np.sqrt(variance)
        blur(image, sigma)
        inflated = errors * blur(errors, overlap) * (2 * np.pi * overlap**2)
        return blur(inflated, sigma / np.sqrt(2)) / (4 * np.pi * sigma**2)

    call = f'smooth(image, {{ sigma: {sigma}, variance, correlation: {fwhm}, boundary: "fill" }}).variance'
    return Case({"SciPy": by_scipy}, {"image": image, "variance": variance}, call, tolerance=1e-2)

"""Large arrays go to several isolates in blocks."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import ndimage, signal
from support import mean_ignoring_gaps

import nanvolve
from nanvolve import _compute

random = np.random.default_rng(8)
image = random.normal(5, 1, (700, 900))
holed = np.where(random.random(image.shape) < 0.02, np.nan, image)
kernel = random.random((5, 8))


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(_compute, "cores", lambda: 4)


@pytest.mark.parametrize("ours, scipys", [("fill", "constant"), ("wrap", "wrap"), ("mirror", "mirror")])
def test_seams(ours, scipys):
    taps = kernel[:, 1:]
    result = nanvolve.convolve(image, taps, boundary=ours, threads=4)
    np.testing.assert_allclose(result, ndimage.convolve(image, taps, mode=scipys), rtol=1e-11)
    np.testing.assert_array_equal(result, nanvolve.convolve(image, taps, boundary=ours, threads=1))


@pytest.mark.parametrize("mode", ["full", "valid"])
def test_modes(mode):
    np.testing.assert_allclose(
        nanvolve.convolve(image, kernel, mode=mode), signal.convolve2d(image, kernel, mode), rtol=1e-10
    )


def test_masks_weights_and_variances():
    weights = random.random(900) + 0.1
    masked = np.ma.masked_invalid(holed).astype("f4")
    result = nanvolve.smooth(masked, box=5, weights=weights, variance=2, coverage=True, threads=3)
    valid = np.isfinite(holed) * weights
    sums = [ndimage.uniform_filter(array, 5, mode="constant") for array in (valid * image, valid, valid**2)]
    np.testing.assert_array_equal(result.data.mask, masked.mask)
    np.testing.assert_allclose(result.data.compressed(), (sums[0] / sums[1])[valid > 0], rtol=2e-5)
    np.testing.assert_allclose(result.variance.compressed(), (2 * sums[2] / sums[1] ** 2 / 25)[valid > 0], rtol=2e-5)


@pytest.mark.parametrize("rows", [700, 100])
def test_variances_that_float32_cannot_hold(rows):
    variance = np.full(image.shape, 1e-20)
    variance[:rows] = 1e-50
    result = nanvolve.smooth(image.astype("f4"), box=3, axes=1, variance=variance, boundary="wrap")
    np.testing.assert_allclose(result.variance, variance / 3, rtol=1e-5)


def test_rebin_collapse_and_interpolate_nans():
    np.testing.assert_allclose(nanvolve.rebin(holed, 4), np.nanmean(holed.reshape(175, 4, 225, 4), (1, 3)))
    np.testing.assert_allclose(nanvolve.collapse(holed, 0), np.nanmean(holed, 0))
    filled = np.where(np.isnan(holed), mean_ignoring_gaps(holed, np.ones((3, 3))), holed)
    np.testing.assert_allclose(nanvolve.interpolate_nans(holed, np.ones((3, 3))), filled)


def test_a_small_array_whose_work_is_large():
    small, seen = image[:250, :300], []
    for _ in range(4):
        result = nanvolve.smooth(small, box=13, statistic="median", boundary="reflect", on_progress=seen.append)
        np.testing.assert_array_equal(result, ndimage.median_filter(small, 13))
    # Only blocks report before the end of so short a call.
    assert seen[0] < 1


def test_an_error_in_a_late_block_is_raised_with_its_place():
    weights = np.ones(image.shape)
    weights[690, 7] = -1
    with pytest.raises(ValueError, match=r"weights holds -1 at \[690, 7\]"):
        nanvolve.smooth(image, box=3, weights=weights, threads=4)


@pytest.mark.parametrize("threads", [0, -1, 1.5])
def test_a_bad_number_of_threads(threads):
    with pytest.raises(ValueError, match="threads"):
        nanvolve.smooth(image, box=3, threads=threads)


def test_progress_rises_to_one():
    seen = []
    nanvolve.smooth(image, sigma=2, on_progress=seen.append)
    assert len(seen) > 1 and seen == sorted(seen) and seen[-1] == 1


def test_blocks_bound_the_shared_memory():
    script = """
import numpy as np, nanvolve
from nanvolve._bridge import Engine
sizes, reply = [], Engine.reply
Engine.reply = lambda self, copies=True: (sizes.append(len(self.shared)), reply(self, copies))[1]
assert nanvolve.smooth(np.broadcast_to(np.float32(2), (6000, 6000)), sigma=2)[::7, ::7].std() < 1e-5
print(max(sizes))
"""
    assert int(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout) < 40e6

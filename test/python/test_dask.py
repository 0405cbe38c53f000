"""A lazy result equals the one in memory, which the other tests hold to independent references."""

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr

import nanvolve

random = np.random.default_rng(3)
image = random.normal(5, 1, (30, 44))
image[random.random(image.shape) < 0.1] = np.nan
CHUNKINGS = [(30, 44), (8, 16), ((1, 2, 27), (40, 1, 3))]


def expect_equal(lazy, eager, chunks):
    for part, expected in zip(lazy, eager, strict=True) if isinstance(eager, tuple) else [(lazy, eager)]:
        if expected is not None:
            assert part.chunks == chunks and part.dtype == expected.dtype
            np.testing.assert_allclose(part.compute(), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("chunks", CHUNKINGS, ids=str)
@pytest.mark.parametrize("boundary", ["fill", "ignore", "extend", "wrap", "reflect", "mirror", "none"])
def test_every_boundary(boundary, chunks):
    lazy = da.from_array(image, chunks)
    # The second kernel is wider than a chunk, and the third than the data.
    for shape in [(3, 4), (19, 9), (33, 51)]:
        kernel = random.random(shape)
        expect_equal(
            nanvolve.convolve(lazy, kernel, boundary=boundary),
            nanvolve.convolve(image, kernel, boundary=boundary),
            lazy.chunks,
        )
    expect_equal(
        nanvolve.smooth(lazy, sigma=1.5, boundary=boundary),
        nanvolve.smooth(image, sigma=1.5, boundary=boundary),
        lazy.chunks,
    )


def test_companions():
    lazy, weights = da.from_array(image, (8, 16)), random.random(image.shape)
    options = {"box": 5, "variance": random.random(44), "coverage": True, "boundary": "wrap"}
    result = nanvolve.smooth(lazy, weights=da.from_array(weights, (11, 5)), **options)
    expect_equal(result, nanvolve.smooth(image, weights=weights, **options), lazy.chunks)
    options = {"box": 7, "axes": 1, "clip": 2, "clipped": True, "variance": 2}
    expect_equal(nanvolve.smooth(lazy, **options), nanvolve.smooth(image, **options), lazy.chunks)


@pytest.mark.parametrize(
    "options", [{"fwhm": "1500 km"}, {"fwhm": "1500 km", "gaps": "barrier"}, {"box": "5 d"}], ids=str
)
@pytest.mark.parametrize("chunks", [(2, 7, 10), (5, 30, 11)], ids=str)
def test_a_globe_at_uneven_times(options, chunks):
    coords = {
        "time": np.datetime64("2020-01-01") + np.array([0, 1, 2, 6, 7]),
        "lat": ("lat", np.linspace(87, -87, 30), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(44) * 360 / 44, {"units": "degrees_east"}),
    }
    globe = xr.DataArray(image * np.arange(1, 6)[:, None, None], coords, attrs={"units": "K"})
    lazy = globe.chunk(dict(zip(globe.dims, chunks, strict=True)))
    result, expected = nanvolve.smooth(lazy, **options), nanvolve.smooth(globe, **options)
    expect_equal(result, expected, lazy.chunks)
    assert result.attrs == expected.attrs


def test_nothing_is_computed_until_asked_but_bad_options_are_refused_at_once():
    lazy = da.from_delayed(dask.delayed(pytest.fail)("computed"), (10, 10), np.float32)
    assert nanvolve.smooth(lazy, sigma=1).dtype == np.float32
    with pytest.raises(ValueError, match="nan_treatment"):
        nanvolve.convolve(lazy, np.ones((3, 3)), nan_treatment="skip")


def test_a_lazy_result_keeps_its_own_kernel_and_weights():
    kernel, weights = np.ones((3, 3)), np.ones(image.shape)
    expected = nanvolve.smooth(image, kernel=kernel)
    lazy = nanvolve.smooth(da.from_array(image, (8, 16)), kernel=kernel, weights=weights)
    kernel[0], weights[::2] = 50, 9
    np.testing.assert_allclose(lazy.compute(), expected)


@pytest.mark.parametrize(
    "call",
    [
        lambda data: nanvolve.convolve(data, image[:5, :4] > 5, mode="full", boundary="reflect"),
        lambda data: nanvolve.convolve(data, np.ones((5, 4)), mode="valid"),
        lambda data: nanvolve.rebin(data, 4),
        lambda data: nanvolve.collapse(data, 1),
        lambda data: nanvolve.interpolate_nans(data, np.ones((3, 3))),
        lambda data: nanvolve.interpolate_nans(data, np.ones((3, 3)), max_gap=2, repeat=True),
        lambda data: nanvolve.smooth(data, box=5, statistic="median"),
        lambda data: nanvolve.smooth(data, box=5, axes=0, statistic="std", align="trailing"),
        lambda data: nanvolve.smooth(data, box=5, axes=1, gaps="fill", max_gap=2),
        lambda data: nanvolve.smooth(data, sigma=2, period=6),
        lambda data: nanvolve.smooth(data, sigma=2, variance=1, correlation=4).variance,
    ],
)
@pytest.mark.parametrize("chunks", CHUNKINGS[1:], ids=str)
def test_other_calls_and_options(call, chunks):
    np.testing.assert_allclose(call(da.from_array(image, chunks)).compute(), call(image), rtol=1e-9)


def test_masked_chunks_stay_masked():
    masked = np.ma.masked_greater(np.nan_to_num(image), 6)
    result = nanvolve.smooth(da.from_array(masked, (8, 16), asarray=False), box=3).compute()
    np.testing.assert_array_equal(result.mask, masked.mask)
    np.testing.assert_allclose(result.compressed(), nanvolve.smooth(masked, box=3).compressed())


def test_a_variance_that_float32_cannot_hold_is_refused():
    ones = da.ones(40, dtype="f4", chunks=10)
    np.testing.assert_allclose(nanvolve.smooth(ones, box=3, variance=3e-30).variance[1:-1], 1e-30, rtol=1e-5)
    with pytest.raises(ValueError, match="astype"):
        nanvolve.smooth(ones, box=3, variance=3e-60).variance.compute()

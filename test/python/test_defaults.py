"""The defaults for axes, cycles, cells, edges and kernels, in memory and by Dask's chunks, against NumPy's sums."""

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.io import fits
from support import FWHM, sky_header, source

import nanvolve

both_ways = pytest.mark.parametrize("chunk", [None, 7], ids=["memory", "dask"])


def smooth(array, chunk, **options):
    return nanvolve.smooth(array.chunk(chunk) if chunk else array, **options).compute()


def bell(x, centre, sigma):
    return np.exp(-0.5 * ((x - centre) / sigma) ** 2)


@both_ways
def test_stations_and_members_stay_apart(chunk):
    time = pd.date_range("2000", periods=20)
    stations = xr.DataArray(np.ones((20, 2)) * [15, -5], {"time": time, "station": ["a", "b"]})
    np.testing.assert_allclose(smooth(stations, chunk, box=5), stations)
    with pytest.raises(ValueError, match="say which in axes"):
        smooth(xr.DataArray(np.ones((3, 20)), {"member": [1, 2, 3], "time": time}), chunk, box=5)


@both_ways
@pytest.mark.parametrize(("cycle", "box"), [("dayofyear", "5D"), ("month", 5), ("hour", "5 h")])
def test_a_climatology_wraps(chunk, cycle, box):
    time = pd.date_range("2001", periods=8760, freq="h")
    means = xr.DataArray(np.arange(8760.0), {"time": time}).groupby(f"time.{cycle}").mean()
    expected = np.mean([np.roll(means, shift) for shift in range(-2, 3)], axis=0)
    np.testing.assert_allclose(smooth(means, chunk and 50, box=box), expected)


@both_ways
def test_a_section_goes_by_its_distance_and_levels_by_their_cells(chunk):
    depth = np.array([0, 2, 4, 6, 8, 10, 15, 20, 30, 50, 75, 100, 150, 200, 300, 500.0])
    distance = 2.0 * np.arange(30)
    values = np.outer(25 * np.exp(-depth / 80), 1 + np.sin(distance))
    coords = {"depth": ("depth", depth, {"units": "m"}), "distance": ("cast", distance, {"units": "km"})}
    section = xr.DataArray(values, coords, ("depth", "cast"))
    along = bell(distance[:, None], distance, 4)
    np.testing.assert_allclose(smooth(section, chunk, sigma="4 km"), values @ (along / along.sum(0)), atol=1e-4)
    down = bell(depth[:, None], depth, 250) * np.gradient(depth)
    expected = down / down.sum(1, keepdims=True) @ values
    np.testing.assert_allclose(smooth(section, chunk, sigma="250 m", axes="depth"), expected)


@both_ways
def test_absent_rows_are_gaps(chunk):
    days = pd.Series(np.sin(np.arange(60.0)), pd.date_range("2000", periods=60, name="time"))
    kept = days.drop(days.index[[9, *range(30, 42)]])
    expected = kept.reindex(days.index).rolling(5, center=True, min_periods=1).mean()[kept.index]
    np.testing.assert_allclose(smooth(kept.to_xarray(), chunk, box=5), expected)


@both_ways
def test_a_line_spread_function_keeps_its_unit(chunk):
    x, offsets = 4950 * 1.0001 ** np.arange(200), np.linspace(-1.5, 1.5, 301)
    spectrum = xr.DataArray(bell(x, 5000, 1.5), {"wavelength": ("wavelength", x, {"units": "Angstrom"})})
    kernel = xr.DataArray(bell(offsets, 0, 0.2), {"offset": ("offset", offsets, {"units": "nm"})})
    np.testing.assert_allclose(smooth(spectrum, chunk and 60, kernel=kernel), 0.6 * bell(x, 5000, 2.5), atol=1e-3)
    widths = [np.full(200, sigma * FWHM) * u.nm for sigma in (0.15, 0.25)]
    result = nanvolve.smooth_to(spectrum.chunk(60) if chunk else spectrum, fwhm=widths[1], from_={"fwhm": widths[0]})
    np.testing.assert_allclose(result, 0.6 * bell(x, 5000, 2.5), atol=1e-3)


@both_ways
def test_a_source_beside_a_blank_keeps_its_peak(chunk):
    image, expected = source(4), source(12)
    for array in (image, expected):
        array[:, 39:] = array[20] = np.nan
    data = da.from_array(image, 22) if chunk else image
    result = nanvolve.smooth_to(data, beam="12 arcsec", header=sky_header(image.shape, beam=4))
    np.testing.assert_allclose(np.asarray(result), expected, atol=1e-3)


def test_an_oversampled_kernel_is_resampled_and_a_model_restored():
    star = fits.PrimaryHDU(source(3), sky_header((65, 65), unit="MJy/sr"))
    kernel = fits.PrimaryHDU(source(16, 81), fits.Header({"PIXELSCL": 0.25}))
    np.testing.assert_allclose(nanvolve.smooth(star, kernel=kernel).data, 0.36 * source(5), atol=1e-3)
    full = nanvolve.convolve(star, kernel, mode="full", normalize_kernel=True).data
    np.testing.assert_allclose(full, 0.36 * source(5, len(full)), atol=1e-3)
    psfs = [fits.PrimaryHDU(source(4 * fwhm, 121), kernel.header) for fwhm in (3, 5)]
    matched = nanvolve.smooth_to(star, psf=psfs[1], from_={"psf": psfs[0]})
    np.testing.assert_allclose(matched.data, 0.36 * source(5), atol=2e-3)
    kernel = nanvolve.kernels.matching(*psfs)
    np.testing.assert_allclose(nanvolve.smooth(star, kernel=kernel).data, 0.36 * source(5), atol=2e-3)
    model = fits.PrimaryHDU(source(0.01), sky_header((65, 65), unit="Jy/pixel"))
    restored = nanvolve.smooth_to(model, beam="5 arcsec")
    np.testing.assert_allclose(restored.data, source(5), atol=1e-4)
    assert (restored.header["BUNIT"], restored.header["BMAJ"]) == ("Jy/beam", pytest.approx(5 / 3600))

"""A call that is repeated sends only its samples, and must still see every change that its caller makes."""

import gc
import io
import warnings
import weakref

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy import units as u
from astropy.io import fits
from scipy import ndimage, signal
from support import mean_ignoring_gaps

import nanvolve
from nanvolve._mailbox import Mailbox

# The shortest way is taken from the third time on.
TIMES = range(5)


def holed(seed, shape):
    random = np.random.default_rng(seed)
    return np.where(random.random(shape) < 0.03 * (seed % 3), np.nan, random.normal(5, 1, shape))


@pytest.mark.parametrize("shape, side", [((50,), 3), ((30, 41), 5), ((30, 41), 13), ((90, 80), 71), ((400, 500), 3)])
def test_data_and_kernel_that_change_in_place(shape, side):
    data, kernel = np.empty(shape), np.ones((side,) * len(shape))
    results = []
    for seed in range(12):
        data[...] = holed(seed, shape)
        kernel.flat[seed // 4] += seed % 4 == 0
        result = nanvolve.convolve(data, kernel, boundary="ignore", normalize_kernel=True)
        sums = (signal.convolve(array, kernel, "same") for array in (np.nan_to_num(data), 1.0 * np.isfinite(data)))
        results.append((result, np.divide(*sums)))
    for result, expected in results:
        np.testing.assert_allclose(result, expected, rtol=1e-9)


@pytest.mark.parametrize("count", [40, 5000, 200_000])
def test_coordinates_that_change_in_place(count):
    x, data = np.arange(count, dtype=float), holed(0, count)
    for step in (1, 2, 1):
        x[count // 2 :] = count // 2 + step * np.arange(count - count // 2)
        near = np.arange(count)[:, None] + np.arange(-6, 7)
        taps = np.exp(-0.5 * (x.take(near, mode="clip") - x[:, None]) ** 2) * (near >= 0) * (near < count)
        expected = (taps * data.take(near, mode="clip")).sum(1) / taps.sum(1)
        for _ in TIMES:
            np.testing.assert_allclose(nanvolve.smooth(data, x=x << u.s, sigma="1 s"), expected, rtol=1e-4)


def test_more_jobs_than_are_kept_take_turns():
    for seed in TIMES:
        for widths in (range(1, 9, 2), range(1, 9, 2), range(1, 9, 2), range(1, 161, 2)):
            for width in widths:
                data = holed(seed, 200)
                expected = mean_ignoring_gaps(data, np.ones(width))
                np.testing.assert_allclose(nanvolve.smooth(data, box=width, gaps="fill"), expected)


def test_types_layouts_and_masks_take_turns():
    values = np.arange(48.0).reshape(6, 8) % 7
    masked = np.ma.masked_equal(values.astype("u1"), 3)
    kinds = [values, values.astype("f4"), values.astype(">i2"), np.asfortranarray(values), values.astype("u1")]
    for data in [*kinds, masked, np.ma.masked_array(masked.data), masked]:
        expected = mean_ignoring_gaps(np.ma.filled(data.astype(float), np.nan), np.ones((3, 3)))
        for _ in TIMES:
            result = nanvolve.smooth(data, box=3, gaps="fill")
            assert result.dtype == ("f4" if data.dtype == "f4" else "f8")
            np.testing.assert_allclose(result, expected, rtol=1e-5)


def test_weights_and_variances_that_change_in_place():
    weights, variance, taps = np.ones((9, 8)), np.ones((9, 8), "f4"), np.ones((3, 3))
    for more in ({}, {"coverage": True}, {"mask": np.zeros((9, 8), bool)}):
        for seed in TIMES:
            data, weights[...], variance[...] = (holed(3 * (seed + step), (9, 8)) for step in range(3))
            result = nanvolve.smooth(data, box=3, variance=variance, weights=weights, **more)
            total, top, squares = (
                ndimage.convolve(weights * factor, taps, mode="constant") for factor in (1, data, weights * variance)
            )
            np.testing.assert_allclose(result.data, top / total)
            np.testing.assert_allclose(result.variance, squares / total**2, rtol=1e-6)
            assert result.correlation and (result.coverage is not None) == ("coverage" in more)


@pytest.mark.parametrize("rows", [20, 600])
@pytest.mark.parametrize("huge", [1, 1e10])
def test_a_few_huge_variances_among_tiny_ones(rows, huge):
    data, variance, taps = np.ones((rows, 600), "f4"), np.full((rows, 600), 1e-40), np.ones((3, 3))
    variance[7::10, 3::50] = huge
    top, count = (ndimage.convolve(array, taps, mode="constant") for array in (variance, data))
    for _ in TIMES:
        np.testing.assert_allclose(nanvolve.smooth(data, box=3, variance=variance).variance, top / count**2, rtol=1e-5)


def test_options_that_python_takes_for_equal():
    for _ in TIMES:
        assert nanvolve.convolve(np.ones(3), [1, 1], fill_value=1).tolist() == [2, 2, 2]
    with pytest.raises(ValueError, match="fill_value"):
        nanvolve.convolve(np.ones(3), [1, 1], fill_value=True)


def test_numbers_that_json_lacks():
    data = xr.DataArray(np.ones(3), dims="x", attrs={"note": 'NaN "Infinity" \\ µ', "top": -np.inf})
    for fill in (np.inf, -np.inf):
        for _ in TIMES:
            result = nanvolve.convolve(data, [1, 1, 1], fill_value=fill)
            assert result.values.tolist() == [fill, 3, fill] and result.note == data.note


def test_warnings_and_errors_follow_the_samples():
    noisy, flat = holed(0, 60), np.ones(60)
    for data in [flat] * 5 + [noisy] * 5 + [flat, noisy] * 3:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            nanvolve.smooth(data, box=5, clip=3)
        assert ["left nothing out" in str(one.message) for one in caught] == [True] * (data is flat)
    for _ in TIMES:
        with pytest.warns(nanvolve.NanvolveWarning, match="changes almost nothing") as caught:
            nanvolve.smooth(noisy, sigma=0.01)
        assert caught[0].filename == __file__
    for _ in TIMES:
        for _ in TIMES:
            np.testing.assert_allclose(nanvolve.smooth(flat, box=3, weights=noisy), 1)
        with pytest.raises(ValueError, match="weights holds -"):
            nanvolve.smooth(flat, box=3, weights=-noisy)


@pytest.mark.parametrize("count", [12, 200_000])
def test_results_share_nothing(count):
    series = xr.DataArray(np.ones(count), {"x": np.arange(count) * 2.0})
    for _ in TIMES:
        binned = nanvolve.rebin(series, 2)
        regridded = nanvolve.varconvolve(series.x.values, series.values, "box", 6, mode="valid")
        np.testing.assert_array_equal(binned.x, 1 + 4 * np.arange(count // 2))
        assert regridded.x[0] > 0 and binned[0] == 1
        regridded.x[0] = binned[0] = -1


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("mode", ["same", "valid", "full"])
def test_varconvolve_is_the_same_as_at_first(mode, dtype):
    x = np.linspace(1, 2, 300)
    for seed in TIMES:
        series = xr.DataArray(holed(seed, 300).astype(dtype), {"x": x}, attrs={"units": "K"})
        repeated, first = (
            nanvolve.varconvolve(one, "gaussian", {"resolving_power": 50}, mode=mode)
            for one in (series, series.rename(seed))
        )
        xr.testing.assert_identical(repeated, first.rename(None))
        assert repeated.dtype == first.dtype


def test_hdus_share_nothing():
    for seed in TIMES:
        hdu = fits.ImageHDU(holed(seed, (6, 7)), fits.Header({"OBJECT": "simulated", "EMPTY": None}), "SCI")
        result, file = nanvolve.smooth(hdu, box=3, gaps="fill"), io.BytesIO()
        fits.HDUList([fits.PrimaryHDU(), result]).writeto(file, checksum=True)
        written = fits.open(io.BytesIO(file.getvalue()), checksum=True)["SCI"]
        np.testing.assert_allclose(written.data, mean_ignoring_gaps(hdu.data, np.ones((3, 3))))
        assert result.header["OBJECT"] == "simulated" and result.header["EMPTY"] is None
        result.header["OBJECT"], result.data[0] = "changed", 0


def test_labels_that_change_in_place():
    series = xr.DataArray(np.array([0.0, 0, 9, 0, 0]), {"at": ("x", np.arange(5.0), {"units": "m"})}, "x")

    def check(expected, **options):
        for _ in TIMES:
            result = nanvolve.smooth(series, **options)
            np.testing.assert_allclose(result, expected)
            assert result.attrs.get("units") == series.attrs.get("units") and result.history.count("\n") == 0
            result.attrs["history"] += "\nedited"

    check([0, 3, 3, 3, 0], box="3 m")
    series["at"].attrs["units"] = "dm"
    check([1.8] * 5, box="3 m")
    series["at"].values[:] *= 10
    series.attrs["units"] = "K"
    check([0, 3, 3, 3, 0], box="3 m")
    series.attrs["_FillValue"] = 9
    check([0, 0, np.nan, 0, 0], box="3 m")


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("unit", ["D", "h", "s", "ms", "us", "ns"])
def test_dates_in_each_unit(unit, order):
    dates = (np.datetime64("1961-03-01") + np.array([0, 1, 2, 9, 10, 11])).astype(f"{order}M8[{unit}]")
    for _ in TIMES:
        result = nanvolve.smooth(np.arange(6.0), x=dates, box="3 d", align="trailing", statistic="sum")
        np.testing.assert_allclose(result, [0, 1, 3, 3, 7, 12])


def test_a_result_has_its_own_coordinates():
    series = xr.DataArray(np.ones(5), {"x": ("x", np.arange(5), {"units": "m"}), "height": 2}, "x")
    before = series.copy()
    for _ in TIMES:
        result = nanvolve.smooth(series, box=3)
        assert result.sel(x=3) == 1 and result.height == 2
        result.x.attrs["units"] = "km"
        del result["height"], result["x"]
        xr.testing.assert_identical(series, before)


@pytest.mark.parametrize("kind", [pd.Series, pd.DataFrame])
def test_a_result_has_its_own_index(kind):
    table = kind(np.ones(5), pd.date_range("2020", periods=5, name="time"))
    first, second = (nanvolve.smooth(table, box=3) for _ in range(2))
    first.index.name = "edited"
    assert table.index.name == second.index.name == "time" and second.index.freq == "D"


def test_a_kernel_that_is_a_view_does_not_keep_its_array_alive():
    table = np.ones((50, 50))
    alive = weakref.ref(table)
    for _ in TIMES:
        assert nanvolve.convolve(np.ones(9), table[0, :5])[4] == 5
    del table
    gc.collect()
    assert alive() is None


def test_an_interrupt_as_the_answer_comes(monkeypatch):
    """The isolate then has a reply with a warning, which Python has not read."""
    noisy, flat = holed(0, 61), np.ones(61)
    for _ in TIMES:
        nanvolve.smooth(noisy, box=5, clip=3)
    wait = Mailbox.wait

    def interrupted(*arguments):
        wait(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Mailbox, "wait", interrupted)
        nanvolve.smooth(flat, box=5, clip=3)
    with pytest.warns(nanvolve.NanvolveWarning, match="left nothing out"):
        nanvolve.smooth(flat, box=5, clip=3)


def test_a_collapse_to_one_number():
    for seed in TIMES:
        mean = nanvolve.collapse(holed(seed, 9), 0)
        assert type(mean) is np.float64 and mean == pytest.approx(np.nanmean(holed(seed, 9)))


def test_a_result_that_outgrows_the_shared_memory():
    kernel = np.ones((700, 900))
    for seed in TIMES:
        data = np.random.default_rng(seed).integers(9, size=(2, 2))
        expected = signal.convolve2d(kernel, data, "full")
        np.testing.assert_allclose(nanvolve.convolve(data, kernel, mode="full"), expected, atol=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {"sigma": 2, "variance": 2, "correlation": 3},
        {"sigma": 2, "variance": 2, "boundary": "reflect", "coverage": True},
        {"box": 7, "order": 2, "axes": 1},
        {"box": 5, "statistic": "median"},
        {"box": 5, "clip": 3, "clipped": True},
        {"sigma": 2, "gaps": "barrier"},
    ],
)
def test_plans_keep_nothing_in_memory_that_other_calls_write(options):
    """Each name makes a job that has never run."""
    for seed in TIMES:
        data = xr.DataArray(holed(seed, (20, 30)))
        np.testing.assert_allclose(nanvolve.convolve(np.full(9000, seed), [2]), 2 * seed)
        repeated = nanvolve.smooth(data, **options)
        np.testing.assert_equal(*(arrays_of(one) for one in (repeated, nanvolve.smooth(data.rename(seed), **options))))


def arrays_of(result):
    return [np.asarray(array) for array in result] if isinstance(result, tuple) else result.values


def test_a_long_loop():
    data = np.zeros(5)
    for count in range(10_000):
        data[2] = count
        assert nanvolve.convolve(data, [1, 2, 1])[1] == ndimage.convolve1d(data, [1, 2, 1])[1]

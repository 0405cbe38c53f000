import datetime

import astropy.units as u
import cftime
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy.convolution import Gaussian2DKernel
from scipy import ndimage, signal

import nanvolve
from nanvolve._bridge import call

random = np.random.default_rng(2)
image = random.normal(5, 1, (24, 40))
kernel = random.random((3, 5))


def mean_ignoring_gaps(data, taps):
    valid = np.isfinite(data)
    blur = lambda array: ndimage.convolve(array, taps, mode="constant")  # noqa: E731
    return blur(np.where(valid, data, 0)) / blur(valid.astype(float))


@pytest.mark.parametrize(
    "data",
    [
        image.astype(">f8"),
        image.T,
        image[::-2, ::3],
        (10 * image).astype(">i2"),
        image > 5,
        image.tolist(),
        image.astype(">f4"),
    ],
    ids=["big-endian", "transposed", "strided", "integers", "flags", "lists", "float32"],
)
def test_any_layout(data):
    is_single = np.asarray(data).dtype == ">f4"
    result = nanvolve.convolve(data, kernel, boundary="reflect")
    assert result.dtype == (np.float32 if is_single else np.float64)
    np.testing.assert_allclose(
        result, ndimage.convolve(np.asarray(data, float), kernel), rtol=1e-5 if is_single else 1e-11, atol=1e-12
    )


def test_results_are_the_callers_own():
    first = nanvolve.convolve(image, kernel, mode="full")
    second = nanvolve.convolve(image, kernel)
    nanvolve.convolve(0 * image, kernel)
    np.testing.assert_allclose(first, signal.convolve(image, kernel))
    np.testing.assert_allclose(second, signal.convolve(image, kernel, "same"))


def test_a_masked_array_comes_back_as_one():
    data = np.ma.masked_greater((10 * image).astype(int), 60)
    result = nanvolve.smooth(data, kernel=kernel)
    assert (result.mask == data.mask).all()
    np.testing.assert_allclose(
        result.compressed(), mean_ignoring_gaps(data.astype(float).filled(np.nan), kernel)[~data.mask]
    )


def test_variance_coverage_and_units():
    result = nanvolve.smooth(np.ones(9) * u.Jy, box=3, variance=0.6, coverage=True)
    assert (result.data.unit, result.variance.unit, result.clipped) == (u.Jy, u.Jy**2, None)
    np.testing.assert_allclose(result.variance.value[[0, 4]], [0.3, 0.2])
    np.testing.assert_allclose(result.coverage[[0, 4]], [2 / 3, 1])


def test_clipping():
    series = random.normal(0, 1, 300)
    series[100] = 50
    assert abs(nanvolve.smooth(series, box=21, clip=5)[100]) < 1
    assert np.flatnonzero(nanvolve.smooth(series, box=21, clip=5, clipped=True).clipped).tolist() == [100]


def test_smooth_to_adds_widths_in_quadrature():
    x = np.arange(-60, 61)
    result = nanvolve.smooth_to(np.exp(-(x**2) / 18), fwhm=5 * np.sqrt(8 * np.log(2)), from_={"sigma": 3})
    np.testing.assert_allclose(result, 0.6 * np.exp(-(x**2) / 50), atol=1e-5)


def test_kernels():
    np.testing.assert_allclose(nanvolve.kernels.gaussian(sigma=2, ndim=2), Gaussian2DKernel(2).array)
    assert set(call("kernelNames", {})) - {"fromFunction"} == set(nanvolve.kernels.__all__)
    np.testing.assert_allclose(nanvolve.convolve([2, 2, 2], [1, 4, 1], normalize_kernel=np.max), [2.5, 3, 2.5])


@pytest.mark.parametrize(
    "options, message",
    [
        ({"preserve_nan": 1}, "preserve_nan is 1, but must be True or False"),
        ({"nan_treatmnt": "fill"}, "did you mean nan_treatment"),
        ({"mode": "wrap"}, 'pass boundary="wrap"'),
        ({"boundary": "myOwnRule"}, 'boundary is "myOwnRule"'),
        ({"out": image}, "out is not an option in Python"),
        ({"mask": image[:3]}, "mask has shape"),
    ],
)
def test_errors_are_in_pythons_spelling(options, message):
    with pytest.raises(ValueError, match=message):
        nanvolve.convolve(image, kernel, **options)


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(nanvolve.NanvolveWarning, match="changes almost nothing") as caught:
        nanvolve.smooth(image, fwhm=0.01)
    assert caught[0].filename == __file__


class TestDataArrays:
    days = np.sort(random.choice(400, 150, replace=False))
    values = random.normal(0, 1, 150)
    expected = pd.Series(values, pd.to_datetime(days, unit="D")).rolling("9D", center=True).mean().to_numpy()

    @pytest.mark.parametrize("width", ["9 d", np.timedelta64(9, "D"), datetime.timedelta(9), 216 * u.h])
    def test_uneven_dates(self, width):
        series = xr.DataArray(
            self.values, {"time": pd.to_datetime(self.days, unit="D")}, name="t", attrs={"units": "K"}
        )
        result = nanvolve.smooth(series, box=width, step="1 d")
        np.testing.assert_allclose(result, self.expected, atol=1e-9)
        assert result.name == "t" and result.time.equals(series.time)

    def test_a_calendar(self):
        times = cftime.num2date(self.days, "days since 2001-01-01", "360_day")
        np.testing.assert_allclose(
            nanvolve.smooth(xr.DataArray(self.values, {"time": times}), box="9 d", step="1 d"), self.expected, atol=1e-9
        )

    def test_attributes(self):
        x = ("x", np.arange(30.0) / 2, {"units": "km"})
        attrs = {
            "units": "m",
            "long_name": "height",
            "actual_range": np.array([0, 87]),
            "history": "made up",
            "other": {"a": 1},
        }
        slope = nanvolve.smooth(xr.DataArray(3 * np.arange(30.0), {"x": x}, attrs=attrs), box="2500 m", derivative=1)
        np.testing.assert_allclose(slope, 6)
        assert "km" in slope.attrs["units"] and slope.attrs["other"] == {"a": 1} and "actual_range" not in slope.attrs
        assert "made up" in slope.attrs["history"] and "box of 2500 m" in slope.attrs["history"]

    def test_values_that_were_never_decoded_are_refused(self):
        with pytest.raises(ValueError, match='"_FillValue", -999'):
            nanvolve.smooth(xr.DataArray([1, -999, 3], attrs={"_FillValue": np.int16(-999)}), box=3)
        assert nanvolve.smooth(xr.DataArray([1, 3], attrs={"_FillValue": np.nan, "scale_factor": 1.0}), box=3)[0] == 2

    def test_the_sphere(self):
        lat, lon = np.arange(-87.5, 90, 5), np.arange(0, 360, 5.0)
        field = xr.DataArray(
            random.random((36, 72)),
            {"lat": ("lat", lat, {"units": "degrees_north"}), "lon": ("lon", lon, {"units": "degrees_east"})},
        )
        phi, lam = np.meshgrid(np.radians(lat), np.radians(lon), indexing="ij")
        distance = 6371 * np.arccos(
            np.clip(np.sin(phi) * np.sin(phi[33, 0]) + np.cos(phi) * np.cos(phi[33, 0]) * np.cos(lam), -1, 1)
        )
        weights = np.exp(-0.5 * (distance / 1000) ** 2) * np.cos(phi)
        assert float(nanvolve.smooth(field, sigma="1000 km")[33, 0]) == pytest.approx(
            np.average(field, weights=weights), abs=1e-3
        )

    def test_companions_and_axes_go_by_name(self):
        data = xr.DataArray(
            image,
            {"y": np.arange(24), "x": np.arange(40), "label": ("y", list("abcdefghijklmnopqrstuvwx"))},
            ("y", "x"),
        )
        result = nanvolve.convolve(data, np.ones(3) / 3, axes=["y"], mask=(data > 6).T, boundary="ignore")
        with np.errstate(invalid="ignore"):
            np.testing.assert_allclose(result, mean_ignoring_gaps(np.where(image > 6, np.nan, image), np.ones((3, 1))))
        assert result.label.equals(data.label)
        assert set(nanvolve.convolve(data, [1, 1, 1], axes="x", mode="valid").coords) == {"y", "label"}
        with pytest.raises(ValueError, match="other coordinates"):
            nanvolve.smooth(data, box=3, weights=data.assign_coords(x=data.x + 1))

    def test_a_curvilinear_grid_is_refused_a_length(self):
        coords = {
            "lat": (("j", "i"), image, {"units": "degrees_north"}),
            "lon": (("j", "i"), image, {"units": "degrees_east"}),
        }
        data = xr.DataArray(image, coords, ("j", "i"))
        assert nanvolve.smooth(data, box=3).lat.equals(data.lat)
        with pytest.raises(ValueError, match="curvilinear"):
            nanvolve.smooth(data, fwhm="100 km")

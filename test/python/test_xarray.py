import datetime

import astropy.units as u
import cftime
import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import command, mean_ignoring_gaps

import nanvolve

random = np.random.default_rng(2)
image = random.normal(5, 1, (24, 40))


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

    @pytest.mark.parametrize("name", ["_FillValue", "missing_value", "nodata"])
    @pytest.mark.parametrize("chunks", [None, 2])
    def test_values_that_were_never_decoded(self, name, chunks):
        stored = xr.DataArray(np.int16([2, 4, -999, 8, 8]), attrs={name: -999, "scale_factor": 0.5, "add_offset": 10})
        result = nanvolve.smooth(stored.chunk(chunks) if chunks else stored, box=3)
        np.testing.assert_allclose(result, [11.5, 11.5, np.nan, 14, 14])
        assert set(result.attrs) <= {"history", "noise_correlation"}

    def test_a_valid_range(self):
        codes = xr.DataArray([2.0, 2, 254, 2], attrs={"valid_range": [0, 100]})
        np.testing.assert_allclose(nanvolve.smooth(codes, box=3), [2, 2, np.nan, 2])
        # xarray has scaled these, and the range is of the stored numbers.
        scaled = xr.decode_cf(
            xr.Dataset({"v": ("x", np.uint8([20, 100, 254]), {**codes.attrs, "scale_factor": 0.1})})
        ).v
        np.testing.assert_allclose(nanvolve.smooth(scaled, box=3), [6, 6, np.nan])
        anomalies = xr.DataArray(np.arange(-10.0, 30), attrs=codes.attrs)
        with pytest.raises(ValueError, match='valid_range="ignore"'):
            nanvolve.smooth(anomalies, box=3)
        assert nanvolve.smooth(anomalies, box=3, valid_range="ignore")[1] == pytest.approx(-9)

    def test_attributes_that_are_lists(self):
        data = xr.DataArray(
            [6.0, 6, -1, 6, -2],
            {"x": ("x", range(5), {"units": "m"})},
            attrs={"missing_value": [-1, -2], "valid_range": [0, 9], "tags": ["a", "b"]},
        )
        np.testing.assert_allclose(nanvolve.smooth(data, box=3), [6, 6, np.nan, 6, np.nan])
        slope = nanvolve.smooth(data, box=3, derivative=1)
        assert slope.attrs["tags"] == ["a", "b"] and "valid_range" not in slope.attrs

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
        assert nanvolve.convolve(data, [1, 1, 1], axes="x", mode="valid").x.values.tolist() == list(range(1, 39))
        with pytest.raises(ValueError, match="other coordinates"):
            nanvolve.smooth(data, box=3, weights=data.assign_coords(x=data.x + 1))

    def test_a_curvilinear_grid_takes_a_length(self):
        lat, lon = np.meshgrid(np.linspace(50, 56, 24), np.linspace(0, 16, 40), indexing="ij")
        lat += lon / 10
        coords = {
            "lat": (("j", "i"), lat, {"units": "degrees_north"}),
            "lon": (("j", "i"), lon, {"units": "degrees_east"}),
        }
        result = nanvolve.smooth(xr.DataArray(image, coords, ("j", "i")), sigma="60 km")
        assert float(result[12, 20]) == pytest.approx(mean_on_the_ground(image, lat, lon, (12, 20), 60), abs=0.015)

    def test_rioxarrays_geographic_system_takes_a_length(self):
        pytest.importorskip("rioxarray")
        coords = {"y": np.linspace(62, 57.4, 24), "x": np.linspace(10, 17.8, 40)}
        data = xr.DataArray(image, coords).rio.write_crs(4326).rio.write_transform()
        result = nanvolve.smooth(data, sigma="40 km")
        lat, lon = np.meshgrid(*coords.values(), indexing="ij")
        assert float(result[12, 20]) == pytest.approx(mean_on_the_ground(image, lat, lon, (12, 20), 40), abs=0.015)
        assert result.rio.crs == data.rio.crs
        binned = nanvolve.rebin(data, 4)
        np.testing.assert_allclose(binned.rio.bounds(), data.rio.bounds())
        assert float(binned.spatial_ref.GeoTransform.split()[1]) == pytest.approx(0.8)


def mean_on_the_ground(values, lat, lon, at, sigma):
    phi, lam = np.radians(lat), np.radians(lon)
    cosine = np.sin(phi) * np.sin(phi[at]) + np.cos(phi) * np.cos(phi[at]) * np.cos(lam - lam[at])
    distance = 6371 * np.arccos(np.clip(cosine, -1, 1))
    return np.average(values, weights=np.exp(-0.5 * (distance / sigma) ** 2) * np.cos(phi))


def survey():
    """Two measurements, one with errors and flags; and variables that are none."""
    times = pd.date_range("2020-01-01", periods=6)
    sst, flags = random.normal(290, 1, (6, 8)), np.zeros((6, 8), "i1")
    sst[2, 3], flags[2, 3] = 1000, 1
    both = ("time", "x")
    variables = {
        "sst": (both, sst, {"units": "K", "ancillary_variables": "sst_error quality"}),
        "sst_error": (
            both,
            np.full((6, 8), 300.0),
            {"units": "mK", "standard_name": "sea_surface_temperature standard_error"},
        ),
        "quality": (both, flags, {"flag_values": [0, 1], "flag_meanings": "good bad"}),
        "wind": ("time", np.arange(6.0) ** 2, {"units": "m s-1"}),
        "floor": ("x", np.arange(8.0) ** 2, {"units": "m"}),
        "time_bnds": (("time", "nv"), np.stack([times - pd.Timedelta("12h"), times + pd.Timedelta("12h")], 1)),
    }
    coords = {"time": ("time", times, {"bounds": "time_bnds"}), "x": ("x", np.arange(8.0), {"units": "km"})}
    dataset = xr.Dataset(variables, coords, {"title": "simulated"})
    dataset.time.encoding["units"] = "hours since 2020-01-01"
    return dataset


class TestDatasets:
    @pytest.mark.parametrize("is_lazy", [False, True])
    def test_a_dataset_is_a_whole_file(self, is_lazy):
        given = survey()
        result = nanvolve.smooth(given.chunk(time=2) if is_lazy else given, box="3 d")
        assert list(result) == list(given) and (result.sst.chunks is not None) == is_lazy
        valid = given.sst.where(given.quality == 0)
        np.testing.assert_allclose(result.sst, valid.rolling(time=3, center=True, min_periods=1).mean() + 0 * valid)
        np.testing.assert_allclose(result.wind, given.wind.rolling(time=3, center=True, min_periods=1).mean())
        assert float(result.sst_error[2, 0]) == pytest.approx(0.3 / np.sqrt(3)) and result.sst_error.units == "K"
        for name in ("quality", "floor", "time_bnds"):
            xr.testing.assert_identical(result[name], given[name])
        assert result.title == "simulated" and "box of 3 d" in result.history

    def test_a_mark_of_gaps_for_the_whole_file(self):
        radar = xr.Dataset({"echo": ("x", [30.0, 30, -99900, 30])}, attrs={"MissingData": -99900.0})
        np.testing.assert_allclose(nanvolve.smooth(radar, box=3).echo, [30, 30, np.nan, 30])

    def test_the_command_gives_the_same_numbers(self, tmp_path):
        survey().to_netcdf(tmp_path / "in.nc")
        path = command(tmp_path / "in.nc", tmp_path / "out.nc", "--fwhm", "3km")
        with xr.open_dataset(tmp_path / "in.nc") as given, xr.open_dataset(path) as expected:
            result = nanvolve.smooth(given, fwhm="3 km")
            result.to_netcdf(tmp_path / "ours.nc")
            xr.testing.assert_allclose(result, expected, rtol=1e-12)

    def test_rebin_moves_coordinates_and_bounds(self):
        given = survey()
        result = nanvolve.rebin(given, 3, axes="time")
        xr.testing.assert_allclose(result.wind, given.wind.coarsen(time=3).mean())
        assert "quality" not in result and result.sst.ancillary_variables == "sst_error"
        np.testing.assert_array_equal(result.time_bnds[1], given.time_bnds.values[[3, 5], [0, 1]])
        xr.testing.assert_allclose(nanvolve.collapse(given.wind.chunk(time=4), "time"), given.wind.mean())


def test_latitudes_among_the_variables_place_a_map():
    lat, lon = (("y", np.arange(9.0), {"units": "degrees_north"}), ("x", np.arange(9.0), {"units": "degrees_east"}))
    loose = xr.Dataset({"sst": (("y", "x"), random.normal(size=(9, 9))), "lat": lat, "lon": lon})
    result = nanvolve.smooth(loose, fwhm="300 km")
    placed = xr.DataArray(loose.sst.values, {"lat": np.arange(9.0), "lon": np.arange(9.0)})
    np.testing.assert_allclose(result.sst, nanvolve.smooth(placed, fwhm="300 km"), atol=1e-12)
    xr.testing.assert_identical(result.lat, loose.lat)


def test_a_netcdf4_variable(tmp_path):
    with netCDF4.Dataset(tmp_path / "in.nc", "w") as file:
        file.createDimension("x", 5)
        file.createVariable("x", "f8", "x").units = "km"
        file["x"][:] = np.arange(5)
        file.createVariable("depth", "i2", "x", fill_value=-99).scale_factor = 0.5
        file["depth"][:] = np.ma.masked_equal([6, 6, 0, 7, 7], 0)
        result = nanvolve.smooth(file["depth"], box="3000 m")
    assert result.round(9).tolist() == [6, 6, None, 7, 7]

import datetime

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from support import command

import nanvolve

random = np.random.default_rng(6)
times = pd.Timestamp("2021-01-01") + pd.to_timedelta(np.sort(random.choice(9000, 400, replace=False)), unit="h")
weather = pd.DataFrame(
    {
        "temperature": random.normal(15, 3, 400),
        "pressure": random.normal(1013, 5, 400),
        "humidity": random.integers(40, 80, 400),
    },
    times.rename("time"),
)
weather.iloc[::17, 0] = np.nan
TRAILING = {"align": "trailing", "gaps": "fill"}


def test_columns_do_not_mix():
    frame = pd.DataFrame({"temperature": [15.0] * 9, "pressure": [1013.0] * 9, "humidity": [60] * 9})
    pd.testing.assert_frame_equal(nanvolve.smooth(frame, box=3), frame.astype(float))


@pytest.mark.parametrize("statistic", ["mean", "median", "std", "max", "sum"])
def test_rolling(statistic):
    expected = getattr(weather.rolling("30D"), statistic)()
    pd.testing.assert_frame_equal(nanvolve.smooth(weather, box="30D", statistic=statistic, **TRAILING), expected)


@pytest.mark.parametrize(
    "width",
    [pd.Timedelta("30D"), pd.offsets.Day(30), pd.offsets.Hour(720), datetime.timedelta(30), 30 * u.day],
    ids=repr,
)
def test_widths(width):
    result = nanvolve.smooth(weather.pressure, box=width, **TRAILING)
    pd.testing.assert_series_equal(result, weather.pressure.rolling("30D").mean())


@pytest.mark.parametrize(
    "index",
    [
        times.tz_localize("UTC").tz_convert("America/Denver"),
        times.as_unit("s"),
        times - times[0],
        pd.period_range("2001-01-01", periods=400, freq="D"),
    ],
    ids=["zone", "seconds", "durations", "periods"],
)
def test_indexes(index):
    series = weather.pressure.set_axis(index)
    pd.testing.assert_series_equal(nanvolve.smooth(series, box="9D", **TRAILING), series.rolling("9D").mean())


def test_what_is_no_measurement_is_copied():
    frame = weather.reset_index().assign(note="a", is_checked=True, kind=pd.Categorical(["x"] * 400))
    result = nanvolve.smooth(frame, box="9D", **TRAILING)
    pd.testing.assert_frame_equal(
        result[["time", "note", "is_checked", "kind"]], frame[["time", "note", "is_checked", "kind"]]
    )
    np.testing.assert_allclose(result.pressure, weather.pressure.rolling("9D").mean())
    assert "box of 9D" in result.attrs["history"] and not frame.attrs


def test_na_is_a_gap():
    result = nanvolve.smooth(pd.Series([1, None, 3, 5], dtype="Int64", name="n"), box=3)
    pd.testing.assert_series_equal(result, pd.Series([1, None, 4, 4], dtype="Float64", name="n"))


def test_errors_follow_their_column():
    frame = pd.DataFrame({"flux": np.arange(9.0), "flux_err": 3.0})
    np.testing.assert_allclose(nanvolve.smooth(frame, box=3).flux_err[1:-1], np.sqrt(3))


def test_weights_go_by_index():
    series = pd.Series([1.0, 2, 6], [10, 20, 30])
    assert nanvolve.smooth(series, box=3, weights=pd.Series([2, 1, 0.5], series.index))[20] == pytest.approx(2)
    with pytest.raises(ValueError, match="another index"):
        nanvolve.smooth(series, box=3, weights=pd.Series([2, 1, 0.5]))


class TestLongTables:
    frame = pd.concat([weather.assign(station="north"), (weather[::2] - 20).assign(station="south")]).sort_index(
        kind="stable"
    )

    def expected(self):
        rolled = (
            self.frame.reset_index()
            .groupby("station")
            .apply(lambda rows: rows.rolling("9D", on="time").pressure.mean())
        )
        return rolled.droplevel(0).sort_index().to_numpy()

    def test_by_a_column(self):
        result = nanvolve.smooth(self.frame, box="9D", by="station", **TRAILING)
        np.testing.assert_allclose(result.pressure, self.expected())
        assert result.station.equals(self.frame.station)

    def test_by_a_level(self):
        series = self.frame.set_index("station", append=True).pressure
        np.testing.assert_allclose(nanvolve.smooth(series, box="9D", by="station", **TRAILING), self.expected())

    def test_series_at_other_times_count_their_own_samples(self):
        frame = pd.DataFrame({"site": [1, 2] * 4 + [3], "v": [1, 100, 2, 200, 6, 600, 1, 100, 7]})
        frame.index = pd.date_range("2020", periods=9, freq="h")
        for width in (3, "6h"):
            result = nanvolve.smooth(frame, box=width, by="site", variance=6)
            np.testing.assert_allclose(result.data.v, [1.5, 150, 3, 300, 3, 300, 3.5, 350, 7])
            np.testing.assert_allclose(result.variance.v, [3, 3, 2, 2, 2, 2, 3, 3, 6])

    def test_variances_that_float32_cannot_hold(self):
        frame = pd.DataFrame({"site": [1, 2] * 3, "v": np.ones(6, "f4")}, pd.date_range("2020", periods=6))
        result = nanvolve.smooth(frame, box=3, by="site", variance=6e-60)
        np.testing.assert_allclose(result.variance.v, 1e-60 * np.array([3, 3, 2, 2, 3, 3]), rtol=1e-5)

    def test_without_by_it_is_refused(self):
        with pytest.raises(ValueError, match='by="station"'):
            nanvolve.smooth(self.frame, box="9D")


def test_rebin_and_collapse():
    series = pd.Series(np.arange(6.0), pd.date_range("2020-03-01", periods=6, freq="h", tz="Asia/Tokyo"), name="v")
    binned = nanvolve.rebin(series, 3)
    assert binned.tolist() == [1, 4] and binned.index.equals(series.index[1::3])
    pd.testing.assert_series_equal(nanvolve.collapse(weather, "time"), weather.mean())


def test_a_long_frame_in_blocks():
    index = pd.to_datetime(np.cumsum(random.integers(1, 100, 300_000)), unit="s")
    frame = pd.DataFrame(random.normal(size=(300_000, 2)), index)
    pd.testing.assert_frame_equal(nanvolve.smooth(frame, box="1h", **TRAILING), frame.rolling("1h").mean())


def test_the_command_gives_the_same_numbers(tmp_path):
    weather.to_csv(tmp_path / "in.csv")
    path = command(tmp_path / "in.csv", tmp_path / "out.csv", "--fwhm", "10d")
    expected = pd.read_csv(path, comment="#", index_col=0)
    np.testing.assert_allclose(nanvolve.smooth(weather, fwhm="10 d"), expected, rtol=1e-9)

"""Has astropy, pandas and GDAL write simulated text files into the folder sys.argv[1], and reports what went into them."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from answers import answer, report
from astropy.table import MaskedColumn, Table

folder = Path(sys.argv[1])
random = np.random.default_rng(5)

wave = 500 + np.arange(6) / 4
flux = MaskedColumn(random.normal(size=6).round(4), unit="erg / (s cm2)", mask=[0, 1, 0, 0, 0, 1], description="a, unit: b")
table = Table({"site": ["a b", "7", "c", "d", "e", "f"], "wave": wave, "flux": flux}, units={"wave": "nm"})
for name, settings in {
    "plain.ecsv": {},
    "comma.ecsv": {"delimiter": ","},
    "mask.ecsv": {"serialize_method": "data_mask"},
    "plain.ipac": {"format": "ascii.ipac"},
    "null.ipac": None,
    "table.mrt": {"format": "ascii.mrt"},
    "table.rdb": {"format": "ascii.rdb"},
}.items():
    if name == "null.ipac":
        (folder / name).write_text((folder / "plain.ipac").read_text().replace("null", "-999"))
    else:
        table.write(folder / name, **settings)
    units = {"mrt": {}, "rdb": {}}.get(name.split(".")[1], {"unit": "erg / (s cm2)", "axisInfo": [{"unit": "nm"}]})
    answer(folder / name, flux.filled(np.nan), coords={0: wave}, name="flux", **units)

heights = random.integers(0, 999, (4, 5)).astype("f4")
heights[1, 2] = -9999
grid = {"width": 5, "height": 4, "count": 1, "dtype": "float32", "nodata": -9999}
for name, driver, step, crs in [("esri.asc", "AAIGrid", 30, 32633), ("oblong.asc", "AAIGrid", 20, 4326), ("surfer.grd", "GSAG", 20, None)]:
    transform = rasterio.Affine(30, 0, 10, 0, -step, 80)
    with rasterio.open(folder / name, "w", driver=driver, transform=transform, crs=crs, **grid) as raster:
        raster.write(heights, 1)
    rows = slice(None, None, -1 if driver == "GSAG" else 1)
    centres = {0: (80 - step * (np.arange(4) + 0.5))[rows], 1: 10 + 30 * (np.arange(5) + 0.5)}
    system = {"crs": {"isGeographic": crs == 4326, "unit": "deg" if crs == 4326 else "m"}} if crs else {}
    answer(folder / name, np.where(heights < 0, np.nan, heights)[rows], coords=centres, **system)

pivot = pd.DataFrame(random.normal(size=(4, 3)), index=[9.5, 5, 0, -5], columns=[10, 20, 40])
pivot.to_csv(folder / "pivot.csv")
pivot.rename_axis("depth (m)").to_csv(folder / "named-pivot.csv", sep=";", decimal=",")
(folder / "printed-pivot.txt").write_text(pivot.to_string(float_format=lambda value: repr(float(value))))
for name in ["pivot.csv", "named-pivot.csv", "printed-pivot.txt"]:
    answer(folder / name, pivot, coords={0: pivot.index, 1: pivot.columns})


def series(name, times, columns, options=None, **settings):
    values = random.normal(size=len(times))
    pd.DataFrame({**columns, "y": values}).to_csv(folder / name, index=False, **settings)
    answer(folder / name, values, options, coords={0: times.as_unit("us").asi8 / 1000}, axisInfo=[{"kind": "date"}])


hours = pd.date_range("2023-12-31 20:00", periods=30, freq="h")
months = pd.date_range("1999-01-01", periods=30, freq="MS")
days = pd.date_range("2023-12-01", periods=40)
series("clock.csv", hours, {"date": hours.date, "time": hours.strftime("%H:%M")})
series("half-days.csv", hours, {"Date": hours.strftime("%m/%d/%Y"), "Time (UTC)": hours.strftime("%I:%M:%S %p")})
series("hour.csv", hours, {"date": hours.date, "hour": hours.hour})
series("parts.csv", hours, {"YY": hours.year, "MM": hours.month, "DD": hours.day, "hh": hours.hour, "mm": hours.minute})
series("zone.csv", hours + pd.Timedelta("5h"), {"datetime": hours, "tz_cd": "EST"})
series("months.csv", months, {"year": months.year, "month": months.month})
series("month-names.csv", months, {"Year": months.year, "Month": months.month_name()})
series("unnamed-months.txt", months, {"a": months.year, "b": months.month}, sep=" ", header=False)
series("day-of-year.csv", days, {"year": days.year, "doy": days.dayofyear})
for index, form in enumerate(["%m/%d/%Y", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%y", "%b-%y", "%m/%Y", "%y-%m-%d"]):
    series(f"monthly-{index}.csv", months, {"date": months.strftime(form)})
fast = pd.date_range("2024-02-01", periods=9, freq="250us", tz="Europe/Paris")
series("microseconds.csv", fast, {"time": fast})
report()

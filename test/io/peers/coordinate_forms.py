"""Small NetCDF files and Zarr stores whose coordinates, packing or codecs are less usual. All are simulated."""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import zarr
from zarr.codecs import BytesCodec, ShardingCodec, TransposeCodec, ZstdCodec

folder = Path(sys.argv[1])


def save(name, dimensions, variables, attributes=(), format="NETCDF4"):
    """Each variable is its dimensions, its stored values and its attributes."""
    with netCDF4.Dataset(folder / f"{name}.nc", "w", format=format) as file:
        file.setncatts(dict(attributes))
        for dimension, length in dimensions.items():
            file.createDimension(dimension, length)
        for path, (along, values, own) in variables.items():
            values, own = np.asarray(values), dict(own)
            kind = str if values.dtype.kind == "U" else values.dtype
            made = file.createVariable(
                path, kind, along.split(), fill_value=own.pop("_FillValue", None), **own.pop("storage", {})
            )
            made.set_auto_maskandscale(False)
            made.setncatts(own)
            made[tuple(slice(length) for length in values.shape)] = values


north, east = {"units": "degrees_north"}, {"units": "degrees_east"}
j, i = np.mgrid[:4, :6].astype("f8")
save(
    "ocean",
    {"depth": 3, "y": 4, "x": 6, "nv": 2},
    {
        "depth": ("depth", [5.0, 20, 65], {"units": "m", "bounds": "depth_bnds"}),
        "depth_bnds": ("depth nv", [[0.0, 10], [10, 30], [30, 100]], {}),
        "nav_lat": ("y x", 40 + j + i / 8, north),
        "nav_lon": ("y x", i - j / 8, east),
        "area": ("y x", 100 + i, {"units": "m2"}),
        "t": (
            "depth y x",
            np.ones((3, 4, 6), "f4"),
            {
                "coordinates": "nav_lat nav_lon",
                "cell_measures": "area: area",
                "cell_methods": "area: mean depth: mean",
                "units": "K",
            },
        ),
    },
)
save(
    "stations",
    {"station": 2, "time": 3, "nv": 2},
    {
        "name": ("station", ["Hilo", "Zürich"], {"cf_role": "timeseries_id"}),
        "height": ("station", [9.0, 408], {"units": "m"}),
        "time": ("time", [0.5, 1.5, 2.5], {"units": "days since 2000-01-01", "bounds": "time_bnds"}),
        "time_bnds": ("time nv", [[0.0, 1], [1, 2], [2, 3]], {}),
        "rain": ("station time", np.ones((2, 3)), {"coordinates": "name height", "cell_methods": "time: point"}),
    },
)
save(
    "swath",
    {"line": 4, "pixel": 6},
    {
        "data/chlorophyll": ("line pixel", i, {}),
        "navigation/latitude": ("line pixel", 40 + j, north),
        "navigation/longitude": ("line pixel", i, east),
    },
)
save(
    "other-names",
    {"row": 4, "column": 6},
    {
        "lat": ("row", j[:, 0], north),
        "lon": ("column", i[0], east),
        "__ours__": ("row column", i, {}),
    },
)
save("text-only", {"row": 2}, {"row": ("row", [0, 1], {}), "note": ("row", ["a", "b"], {})})
save(
    "short",
    {"t": None, "x": 2},
    {
        "t": ("t", [0.0, 1, 2], {}),
        "floats": ("t x", np.ones((1, 2), "f4"), {}),
        "counts": ("t x", np.ones((2, 2), "i2"), {}),
    },
)
for name, units in {
    "packed": "hours since 2000-01-01T063000",
    "compact": "hours after 20000101T0630",
    "zoned": "hours since 2000-01-01 00:30:00 -6:00",
}.items():
    save(f"time-{name}", {"time": 2}, {"time": ("time", [0.0, 1], {"units": units}), "v": ("time", [1.0, 2], {})})
save(
    "time-julian",
    {"time": 2},
    {
        "time": ("time", [2451545.0, 2451546], {"units": "days since -4713-01-01 12:00:00"}),
        "v": ("time", [1.0, 2], {}),
    },
)
save(
    "nanoseconds",
    {"time": 3},
    {
        "time": (
            "time",
            1600000000123456789 + 10**9 * np.arange(3),
            {"units": "nanoseconds since 1970-01-01", "_FillValue": -9223372036854775806},
        ),
        "v": ("time", [1.0, 2, 3], {}),
    },
)
save(
    "records",
    {"time": None, "x": 4000},
    {
        "time": ("time", [0.0, 1, 2], {}),
        "v": ("time x", np.ones((3, 4000), "f4"), {"storage": {"zlib": True, "complevel": 4}}),
    },
)

codes = np.array([10, 20, 254, 40, 50], "u1")
save(
    "spellings",
    {"x": 5},
    {
        "cube": ("x", codes, {"nodata": 254}),
        "eos": ("x", codes, {"MissingValue": 254, "ScaleFactor": 0.5, "Offset": 1.0, "Units": "DU"}),
        "trend": ("x", codes.astype("f4"), {"slope": 2.0, "intercept": 1.0}),
        "radar": ("x", np.array([10, 20, -99900, 40, 50], "f4"), {}),
    },
    {"MissingData": -99900.0},
)
save(
    "ranges",
    {"x": 5},
    {
        "packed": ("x", codes, {"scale_factor": 0.1, "valid_range": np.array([0, 100], "u1")}),
        "plain": ("x", codes.astype("f4"), {"valid_max": np.float32(100)}),
        "in_values": ("x", codes, {"scale_factor": 0.1, "valid_range": [0.0, 4.5]}),
        "most": ("x", codes.astype("f4"), {"valid_range": [0.0, 15]}),
    },
)
save(
    "gmt",
    {"side": 2, "xysize": 4},
    {
        "x_range": ("side", [0.0, 1], {}),
        "dimension": ("side", np.array([2, 2], "i4"), {}),
        "z": ("xysize", np.ones(4), {}),
    },
    format="NETCDF3_CLASSIC",
)
save(
    "odim",
    {"ray": 2, "bin": 2},
    {"dataset1/data1/data": ("ray bin", np.array([[0, 100], [255, 120]], "u1"), {})},
    {"Conventions": "ODIM_H5/V2_3"},
)
with netCDF4.Dataset(folder / "odim.nc", "a") as file:
    what = file.createGroup("dataset1/data1/what")
    what.setncatts({"gain": 0.5, "offset": -40.0, "nodata": 255.0, "undetect": 0.0, "quantity": "DBZH"})
for path, values in {"Data/Ozone": i, "Geolocation/Latitude": 40 + j, "Geolocation/Longitude": i}.items():
    zarr.open_group(folder / "nameless.zarr").create_array(path, data=values)

shards = ShardingCodec(chunk_shape=(1, 2, 3))
for name, options in {
    "turned": {"filters": [TransposeCodec(order=(1, 2, 0))]},
    "turned-twice": {"filters": [TransposeCodec(order=(1, 0, 2)), TransposeCodec(order=(0, 2, 1))]},
    "turned-in-shards": {
        "serializer": ShardingCodec(chunk_shape=(1, 2, 3), codecs=[TransposeCodec(order=(1, 2, 0)), BytesCodec()]),
        "compressors": None,
    },
    "big-endian": {"serializer": BytesCodec(endian="big")},
    "columns-first": {"zarr_format": 2, "order": "F"},
    "turned-shards": {
        "filters": [TransposeCodec(order=(0, 2, 1))],
        "serializer": ShardingCodec(chunk_shape=(1, 2, 2)),
        "compressors": None,
    },
    "packed-shards": {"serializer": shards, "compressors": [ZstdCodec()]},
}.items():
    zarr.create_array(
        folder / f"{name}.zarr", data=np.arange(48, dtype="f4").reshape(2, 4, 6), chunks=(2, 4, 6), **options
    )

"""Writes NetCDF files and Zarr stores into a folder, and reports what xarray reads from each."""

import sys
import warnings
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import xarray as xr
import zarr
from answers import answer, report

warnings.simplefilter("ignore")
folder = Path(sys.argv[1])
random = np.random.default_rng(1)
MS = np.timedelta64(1, "ms")


def values(*shape, dtype="f4"):
    made = (15 + 5 * random.standard_normal(shape)).astype(dtype)
    made.flat[[1, -2]] = np.nan
    return made


def as_xarray_reads(name, variable, options=None, group=None, **labels):
    path = folder / name
    array = xr.open_dataset(path, group=group)[variable].squeeze()
    numbers = {axis: array[dim].values for axis, dim in enumerate(array.dims) if dim in array.coords}
    coords = {
        axis: (entry - np.datetime64("1970-01-01")) / MS if entry.dtype.kind == "M" else entry
        for axis, entry in numbers.items()
        if entry.dtype.kind in "Mfiu"
    }
    answer(path, array.values, options, coords=coords, name=variable, unit=array.attrs.get("units", ""), **labels)


def ocean():
    lat, lon = np.arange(-75, 76, 30.0), np.arange(15, 360, 30.0)
    time = pd.date_range("1997-01-01", periods=4, freq="MS") + pd.Timedelta("12h")
    attrs = {"units": "°C", "long_name": "température", "standard_name": "sea_surface_temperature"}
    attrs |= {"precision": np.int16(2), "weights": np.array([0.5, 1.5], "f4")}
    return xr.Dataset(
        {
            "sst": (("time", "depth", "lat", "lon"), values(4, 1, 6, 12), attrs),
            "lat_bnds": (("lat", "nv"), np.stack([lat - 15, lat + 15], 1)),
            "lon_bnds": (("lon", "nv"), np.stack([lon - 15, lon + 15], 1)),
        },
        {
            "time": time,
            "depth": ("depth", [5.0], {"units": "m", "positive": "down"}),
            "lat": ("lat", lat.astype("f4"), {"units": "degrees_north", "bounds": "lat_bnds"}),
            "lon": ("lon", lon, {"units": "degrees_east", "bounds": "lon_bnds"}),
            "season": ("time", ["DJF", "DJF", "MAM", "MAM"]),
            "member": 3,
        },
        {"title": "simulated", "history": "made\nchecked", "version": 1.5},
    )


def listed(data):
    """Zarr's attributes are JSON."""
    data["sst"].attrs |= {"precision": 2, "weights": [0.5, 1.5]}
    return data


roles = [{"kind": "date", "role": "time"}, {"role": "latitude"}, {"role": "longitude", "unit": "degrees_east"}]
OCEAN = {"axisInfo": roles, "origin": "bottom", "history": ["made", "checked"], "header": {"title": "simulated"}}
for name, form in [
    ("classic", "NETCDF3_CLASSIC"),
    ("offset", "NETCDF3_64BIT"),
    ("cdf5", "NETCDF3_64BIT_DATA"),
    ("ocean", "NETCDF4"),
]:
    ocean().to_netcdf(
        folder / f"{name}.nc", format=form, engine="netcdf4", unlimited_dims=["time"] * (name != "offset")
    )
    as_xarray_reads(f"{name}.nc", "sst", **OCEAN)

SHORT = {"dtype": "i2", "_FillValue": -999}
ENCODINGS = {
    "deflated": {"zlib": True, "shuffle": True, "fletcher32": True, "chunksizes": (3, 1, 4, 5)},
    "packed-f4": SHORT | {"scale_factor": np.float32(0.01), "add_offset": np.float32(15)},
    "packed-f8": SHORT | {"scale_factor": 0.01, "add_offset": 15.0},
    "packed-i4": {"dtype": "i4", "_FillValue": -1, "scale_factor": np.float32(1e-6), "add_offset": np.float32(0)},
    "missing": {"missing_value": np.float32(1e20), "_FillValue": None},
    "unsigned": {"dtype": "i1", "_Unsigned": "true", "_FillValue": np.int8(-1), "scale_factor": 0.125},
    "long": {"dtype": "i8", "_FillValue": -(2**63) + 2},
}
for name, encoding in ENCODINGS.items():
    data = ocean()
    data["sst"].encoding = encoding
    data.to_netcdf(folder / f"{name}.nc", format="NETCDF3_CLASSIC" if name == "unsigned" else "NETCDF4")
    as_xarray_reads(f"{name}.nc", "sst")

for version in (2, 3):
    packed = ENCODINGS["packed-f8"] | {"chunks": (3, 1, 4, 5)}
    for name, encoding in [("ocean", {}), ("packed", packed), ("filled", {"_FillValue": -999.0})]:
        listed(ocean()).to_zarr(
            folder / f"{name}{version}.zarr",
            zarr_format=version,
            encoding={"sst": encoding},
            consolidated=name == "ocean",
        )
        as_xarray_reads(f"{name}{version}.zarr", "sst", **OCEAN)
listed(ocean()).to_zarr(folder / "sharded.zarr", encoding={"sst": {"chunks": (1, 1, 2, 5), "shards": (3, 1, 4, 10)}})
as_xarray_reads("sharded.zarr", "sst")

BARE = {
    "bare2": {"zarr_format": 2, "dtype": ">i2", "order": "F", "compressors": {"id": "zlib", "level": 1}},
    "bare3": {
        "dtype": "u8",
        "compressors": zarr.codecs.GzipCodec(),
        "filters": [zarr.codecs.TransposeCodec(order=(1, 2, 0))],
    },
    "half": {"dtype": "f2", "compressors": zarr.codecs.BloscCodec(shuffle="bitshuffle")},
    "flags": {"dtype": "bool", "compressors": None},
}
for name, settings in BARE.items():
    array = zarr.create_array(folder / f"{name}.zarr", shape=(5, 6, 7), chunks=(2, 4, 3), **settings)
    array[2:] = random.integers(0, 4, (3, 6, 7))
    answer(folder / f"{name}.zarr", array[:], name=name)

tree = xr.DataTree.from_dict(
    {
        "/": xr.Dataset(coords={"x": ("x", [1.0, 2, 4], {"units": "km"})}),
        "a/b": xr.Dataset({"v": ("x", values(3))}),
        "c": xr.Dataset({"v": ("x", values(3))}),
    }
)
tree.to_netcdf(folder / "groups.nc")
tree.to_zarr(folder / "groups.zarr")
for name in ("groups.nc", "groups.zarr"):
    answer(
        folder / name,
        tree["a/b/v"].values,
        {"variable": "a/b/v"},
        coords={0: [1, 2, 4]},
        axisInfo=[{"name": "x", "unit": "km"}],
    )

TIMES = {
    "noleap": ("days since 2000-01-01", "noleap", [15.5, 45, 74.5, 105]),
    "360_day": ("hours since 1850-01-01", "360_day", [360, 1080, 1800, 2520]),
    "year-one": ("hours since 1-1-1 00:00:0.0", "standard", [17067072, 17067078, 17067084, 17067090]),
    "zoned": ("minutes since 2020-03-01 06:00:00 -06:00", "gregorian", [0, 0.5, 1, 90]),
}
for name, (units, calendar, counts) in TIMES.items():
    time = ("time", counts, {"units": units, "calendar": calendar})
    xr.Dataset({"tas": ("time", values(4))}, {"time": time}).to_netcdf(folder / f"{name}.nc")
    if calendar != name:
        as_xarray_reads(f"{name}.nc", "tas", axisInfo=[{"kind": "date"}])
    else:
        info = {"kind": "number", "unit": units, "calendar": calendar, "role": "time"}
        answer(folder / f"{name}.nc", xr.open_dataset(folder / f"{name}.nc").tas, coords={0: counts}, axisInfo=[info])

row, column = np.mgrid[:4, :6]
swirl = {
    "nav_lat": (("y", "x"), 10.0 * row + column, {"units": "degrees_north"}),
    "nav_lon": (("y", "x"), (352.0 + 5 * column + row) % 360, {"units": "degrees_east"}),
}
xr.Dataset({"tos": (("y", "x"), values(4, 6))}, swirl).to_netcdf(folder / "curvilinear.nc")
as_xarray_reads("curvilinear.nc", "tos", axisInfo=[{"kind": "index"}] * 2)

lambert = {"grid_mapping_name": "lambert_conformal_conic", "standard_parallel": [25.0, 60.0]}
lambert |= {"longitude_of_central_meridian": -100.0, "latitude_of_projection_origin": 42.5}
kilometres = {
    "y": ("y", 100 - 2.0 * np.arange(4), {"units": "km"}),
    "x": ("x", 50 + 2.0 * np.arange(6), {"units": "km"}),
}
rain = {"rain": (("y", "x"), values(4, 6), {"grid_mapping": "lambert", "units": "mm"}), "lambert": ((), 0, lambert)}
xr.Dataset(rain, kilometres | swirl).to_netcdf(folder / "projected.nc")
as_xarray_reads("projected.nc", "rain", origin="top", crs={"isGeographic": False, "axes": [0, 1]})

with netCDF4.Dataset(folder / "by-hand.nc", "w") as file:
    file.createDimension("n", 5)
    file.createVariable("big", ">f8", ["n"], endian="big")[:] = np.arange(5) / 3
    file.createVariable("unwritten", "f4", ["n"])[:3] = [1, 2, 3]
    file.createVariable("words", str, ["n"])
    ranged = file.createVariable("ranged", "i2", ["n"])
    ranged[:] = [1, 2, -99, 4, 5]
    ranged.valid_range = np.array([0, 10], "i2")
as_xarray_reads("by-hand.nc", "big", {"variable": "big"})
answer(folder / "by-hand.nc", [1, 2, 3, np.nan, np.nan], {"variable": "unwritten"})

# Chunks that are large enough for the short cut past the library, and so many that their index has two levels.
with netCDF4.Dataset(folder / "chunks.nc", "w") as file:
    for dimension, length in [("t", 20), ("y", 70), ("x", 100)]:
        file.createDimension(dimension, length)
    for dtype, shuffle in [("f4", True), ("f8", True), ("i2", True), ("u1", True), ("i4", False)]:
        made = file.createVariable(
            dtype, dtype, ["t", "y", "x"], zlib=True, shuffle=shuffle, chunksizes=(1, 65, 65), fill_value=99
        )
        made.setncatts({f"note{index}": "long " * 40 for index in range(6)})
        made[1:] = (np.arange(19 * 7000).reshape(19, 70, 100) % 251 * (1 if dtype == "u1" else -113.1)).astype(dtype)
for dtype in ("f4", "f8", "i2", "u1", "i4"):
    as_xarray_reads("chunks.nc", dtype, {"variable": dtype})

with netCDF4.Dataset(folder / "one-record.nc", "w", format="NETCDF3_CLASSIC") as file:
    file.createDimension("t", None)
    file.createDimension("n", 3)
    file.createVariable("odd", "i2", ["t", "n"])[:] = np.arange(12).reshape(4, 3)
as_xarray_reads("one-record.nc", "odd")

xr.Dataset({"land": ("x", [True, False, True, True])}).to_netcdf(folder / "mask.nc")
as_xarray_reads("mask.nc", "land")

arrays = {"flux": values(3, 1, 4), "counts": np.asfortranarray(random.integers(0, 9, (3, 4))), "note": "text"}
for name, save in [("stored.npz", np.savez), ("deflated.npz", np.savez_compressed)]:
    save(folder / name, **arrays)
    for key in ("flux", "counts"):
        answer(folder / name, arrays[key], {"variable": key}, name=key)

report()

"""Makes the files of read-parts.js, of simulated data, and times xarray on one."""

import json
import sys
import time

import netCDF4
import numpy as np
import xarray as xr
import zarr

step, folder = sys.argv[1:3]
CUBE = (2500, 1000, 1000)
PLANE = 1234


def field(index):
    """A smooth temperature with noise, to 0.001, and a third of it land."""
    y, x = np.ogrid[:1000, :1000]
    values = (
        15
        + 10 * np.sin(y / 170 + index / 9) * np.cos(x / 230)
        + np.random.default_rng(index).normal(0, 0.2, (1000, 1000))
    )
    return np.where(np.sin(x / 90) + np.cos(y / 70) > 0.5, np.nan, values.round(3)).astype("f4")


def netcdf(name, planes, form="NETCDF4", **settings):
    file = netCDF4.Dataset(f"{folder}/{name}", "w", format=form)
    file.set_fill_off()
    for dimension, length in zip(("time", "y", "x"), (planes, 1000, 1000)):
        file.createDimension(dimension, length)
        file.createVariable(dimension, "f8", [dimension])[:] = np.arange(length)
    return file, file.createVariable("sst", "f4", ("time", "y", "x"), **settings)


def sparse(name, header, dtype):
    with open(f"{folder}/{name}", "wb") as file:
        file.write(header)
        file.truncate(len(header) + -(-4 * int(np.prod(CUBE)) // 2880) * 2880)
        file.seek(len(header) + 4_000_000 * PLANE)
        file.write(field(0).astype(dtype).tobytes())


if step == "make":
    file, sst = netcdf(
        "deflated.nc", 100, zlib=True, complevel=1, shuffle=True, chunksizes=(1, 1000, 1000), fill_value=np.nan
    )
    fields = [field(index) for index in range(10)]
    for index in range(100):
        sst[index] = fields[index % 10] + np.float32(index)
    file.close()

    for name, form in [("cube4.nc", "NETCDF4"), ("cube3.nc", "NETCDF3_64BIT_OFFSET")]:
        file, sst = netcdf(name, CUBE[0], form)
        sst[PLANE] = field(0)
        file.close()
    zarr.create_array(f"{folder}/cube.zarr", shape=CUBE, chunks=(1, 500, 500), dtype="f4")[PLANE] = field(0)
    cards = ["SIMPLE  = T", "BITPIX  = -32", "NAXIS   = 3", "NAXIS1  = 1000", "NAXIS2  = 1000", "NAXIS3  = 2500", "END"]
    sparse("cube.fits", "".join(card.ljust(80) for card in cards).ljust(2880).encode(), ">f4")
    dictionary = str({"descr": "<f4", "fortran_order": False, "shape": CUBE}).ljust(117) + "\n"
    sparse("cube.npy", b"\x93NUMPY\x01\x00\x76\x00" + dictionary.encode(), "<f4")
    print(json.dumps({"sum": float(np.nansum(field(0), dtype="f8"))}))
else:
    start, cpu = time.perf_counter(), time.process_time()
    values = xr.open_dataset(f"{folder}/deflated.nc", engine="netcdf4").sst.values
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    print(json.dumps({"seconds": seconds, "cpu": cpu, "sum": float(np.nansum(values, dtype="f8"))}))

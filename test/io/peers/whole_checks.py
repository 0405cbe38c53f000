"""Opens each result and its source with a peer. Prints what differs: by path, the parts that were changed, added or lost."""

import json
import sys

import netCDF4
import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from astropy.io import fits


def stored(array):
    array = np.asarray(array)
    return (
        repr([np.asarray(cell).tolist() for cell in array])
        if array.dtype == object
        else (array.dtype.str[1:], array.shape, array.astype(array.dtype.newbyteorder("=")).tobytes())
    )


def parts_of_fits(path):
    with fits.open(path, checksum=True) as hdus:
        hdus.verify("exception")
        for hdu in hdus:
            if isinstance(hdu, fits.BinTableHDU):
                yield from ((column.name, (stored(hdu.data[column.name]), column.unit)) for column in hdu.columns)
            else:
                yield f"{hdu.name},{hdu.ver}", (None if hdu.data is None else stored(hdu.data), str(hdu.header))


def parts_of_group(group):
    group.set_auto_maskandscale(False)
    group.set_auto_chartostring(False)
    yield f"{group.path} attributes", {key: repr(value) for key, value in vars(group).items() if key != "history"}
    yield f"{group.path} unlimited", [name for name, own in group.dimensions.items() if own.isunlimited()]
    for name, own in group.variables.items():
        yield (
            f"{group.path}/{name}".lstrip("/"),
            (stored(own[...]), own.dimensions, {key: repr(value) for key, value in vars(own).items()}),
        )
    for inner in group.groups.values():
        yield from parts_of_group(inner)


def parts_of(path):
    if path.endswith(".fits"):
        return dict(parts_of_fits(path))
    if path.endswith(".csv"):
        return {name: list(cells) for name, cells in pd.read_csv(path, dtype=str).items()}
    if path.endswith(".tif"):
        with rasterio.open(path) as file:
            return {name: band.tolist() for name, band in zip(file.descriptions, file.read())} | {
                "place": (file.crs, file.transform)
            }
    xr.open_dataset(path).load()
    if path.endswith(".zarr"):
        return {
            name: (stored(own.values), own.dims, repr(own.attrs))
            for name, own in xr.open_dataset(path, decode_cf=False).variables.items()
        }
    with netCDF4.Dataset(path) as file:
        return dict(parts_of_group(file))


def compared(source, result):
    before, after = parts_of(source), parts_of(result)
    changed = [name for name in before if name in after and before[name] != after[name]]
    return {
        "changed": sorted(changed),
        "added": sorted(after.keys() - before.keys()),
        "lost": sorted(before.keys() - after.keys()),
    }


print(json.dumps([compared(*pair) for pair in json.loads(sys.argv[1])]))

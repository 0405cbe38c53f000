"""Prints what astropy, NumPy or pandas finds in the files sys.argv[1:], as JSON with NaN and Infinity spelt out."""

import json
import sys

import numpy as np
import pandas as pd
from astropy.io import fits
from astropy.wcs import WCS


def numbers(values):
    values = np.asarray(values)
    if values.dtype.kind not in "fi":
        return values.tolist()
    return [value if np.isfinite(value) else json.dumps(value) for value in values.ravel().tolist()]


def array(values):
    return {"shape": values.shape, "data": numbers(values), "type": values.dtype.name}


def from_fits(path):
    with fits.open(path, checksum=True) as hdus:
        hdus.verify("exception")
        hdu = hdus[-1]
        found = {"cards": [list(card) for card in hdu.header.cards], "primary": list(hdus[0].header)}
        if not hdu.is_image:
            return {**found, "columns": [[c.name, c.unit, numbers(hdu.data[c.name])] for c in hdu.columns]}
        world = WCS(hdu.header).pixel_to_world_values(*[0] * hdu.data.ndim)
        return {**found, **array(hdu.data), "corner": numbers(world)}


def read_back(path):
    if ".fits" in path.lower():
        return from_fits(path)
    if path.endswith(".npy"):
        return array(np.load(path))
    settings = {"sep": "," if path.endswith(".csv") else "\t", "float_precision": "round_trip"}
    if "grid" in path:
        return array(pd.read_csv(path, header=None, **settings).to_numpy())
    table = pd.read_csv(path, **settings)
    return {"columns": [[name, None, numbers(table[name])] for name in table]}


print(json.dumps([read_back(path) for path in sys.argv[1:]]))

"""Opens files with xarray and runs a check on each. It prints, by title, null or what went wrong."""

import json
import sys
import warnings

import numpy as np
import rasterio
import xarray as xr
import zarr
from xarray.testing import assert_allclose, assert_equal, assert_identical

warnings.simplefilter("ignore")


def opened(path):
    """A warning about a file that we wrote is a failure."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        # xarray says this of any time that counts from the year 1.
        warnings.filterwarnings("ignore", "Ambiguous reference date")
        return xr.open_dataset(path).load()


NAMES = {"np": np, "rasterio": rasterio, "zarr": zarr}
NAMES |= {check.__name__: check for check in (assert_allclose, assert_equal, assert_identical)}

outcomes = {}
with open(sys.argv[1], encoding="utf-8") as listing:
    for check in json.load(listing):
        try:
            source = check.get("source") and xr.open_dataset(check["source"])
            exec(check["code"], NAMES | {"path": check["path"], "ours": opened(check["path"]), "source": source})
            outcomes[check["title"]] = None
        except Exception as error:
            outcomes[check["title"]] = f"{type(error).__name__}: {error}"
print(json.dumps(outcomes))

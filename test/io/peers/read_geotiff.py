"""Prints what rasterio finds in the files sys.argv[1:], as JSON with NaN spelt out."""

import json
import sys

import numpy as np
import rasterio
import rasterio.warp


def read_back(path):
    with rasterio.open(path) as raster:
        values = raster.read(masked=True).astype("f8").filled(np.nan)
        crs, (x, y) = raster.crs, raster.xy(0, 0)
        return {
            "shape": values.shape,
            "data": ["NaN" if np.isnan(value) else value for value in values.ravel().tolist()],
            "type": raster.dtypes[0],
            "transform": raster.transform[:6],
            "wkt": crs and crs.to_wkt(),
            "epsg": crs and crs.to_epsg(100),
            "place": crs and np.ravel(rasterio.warp.transform(crs, "EPSG:4326", [x], [y])).tolist(),
            "noData": "NaN" if raster.nodata != raster.nodata else raster.nodata,
            "tags": raster.tags(),
            "compression": raster.profile.get("compress"),
            "block": raster.block_shapes[0],
            **{key: getattr(raster, key) for key in ["scales", "offsets", "units", "descriptions"]},
        }


print(json.dumps([read_back(path) for path in sys.argv[1:]]))

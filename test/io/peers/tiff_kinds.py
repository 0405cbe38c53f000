"""Writes simulated TIFF files with named bands, colours, control points, a camera or voxels into sys.argv[1]."""

import sys
import warnings
from pathlib import Path

import numpy as np
import rasterio
import tifffile
from rasterio.control import GroundControlPoint
from rasterio.rpc import RPC

warnings.simplefilter("ignore")
folder = Path(sys.argv[1])
values = np.arange(4 * 12 * 16).reshape(4, 12, 16)
on_map = {"crs": 32633, "transform": rasterio.Affine(10, 0, 500_000, 0, -10, 4_000_000)}


def create(name, bands, dtype="int16", **settings):
    raster = rasterio.open(folder / name, "w", count=bands, height=12, width=16, dtype=dtype, **settings)
    raster.write(values[:bands].astype(dtype))
    return raster


with create("bands.tif", 3, **on_map) as raster:
    raster.descriptions, raster.units = ["B04", "B08", "heat"], ["W", "W", "K"]
    raster.update_tags(TIFFTAG_COPYRIGHT="simulated", MISSION="none")
    raster.update_tags(ns="IMAGERY", CLOUDCOVER="3")
    raster.update_tags(2, WAVELENGTH="842", STATISTICS_MEAN="1")
create("colours.tif", 4, "uint16", photometric="rgb", **on_map).close()
points = [GroundControlPoint(row, column, 5 + column / 8, 40 - row / 8, 7) for row in (0, 12) for column in (0, 16)]
create("points.tif", 1, gcps=points, crs=4326).close()


def term(index, factor=1.0):
    return [factor if own == index else 0.0 for own in range(20)]


scales = {"height_scale": 500, "lat_scale": 0.1, "long_scale": 0.1, "line_scale": 6, "samp_scale": 8}
offsets = {"height_off": 0, "lat_off": 40, "long_off": 5, "line_off": 5, "samp_off": 7}
terms = {
    "line_num_coeff": term(2, -1.0),
    "samp_num_coeff": term(1),
    "line_den_coeff": term(0),
    "samp_den_coeff": term(0),
}
for name, settings in {
    "camera": {},
    "camera-rpb": {"profile": "BASELINE", "rpb": True},
    "camera-txt": {"profile": "BASELINE", "rpctxt": True},
}.items():
    create(f"{name}.tif", 1, rpcs=RPC(**scales, **offsets, **terms), **settings).close()

cells = np.arange(3 * 5 * 2 * 12 * 16, dtype="u2").reshape(3, 5, 2, 12, 16)
tables = [np.outer(colour, np.arange(256)).astype("u1") for colour in ([0, 1, 0], [1, 0, 1])]
settings = {"axes": "TZCYX", "unit": "um", "spacing": 1.5, "finterval": 2, "mode": "composite", "LUTs": tables}
settings |= {"Info": "lens = 63×", "Labels": [f"page {page}" for page in range(30)]}
tifffile.imwrite(folder / "cells.tif", cells, imagej=True, byteorder=">", resolution=(5, 5), metadata=settings)
sizes = {"axes": "ZYX", "PhysicalSizeX": 0.2, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 1.5}
tifffile.imwrite(folder / "ome.tif", cells[0, :, 0], ome=True, metadata=sizes)
channels = {"Name": ["DAPI", "α-tubulin", "actin"], "Color": [65535, 16711935, -16776961]}
described = {**sizes, "axes": "CZYX", "Name": "simulated", "Channel": channels, "Plane": {"ExposureTime": [0.5] * 15}}
tifffile.imwrite(folder / "dyes.tif", cells[:, :, 0], ome=True, photometric="minisblack", metadata=described)
tifffile.imwrite(folder / "slide.tif", np.moveaxis(values[:3], 0, 2).astype("u1"), ome=True, metadata={"PhysicalSizeX": 2})
tifffile.imwrite(folder / "pages.tif", cells[0].astype("f8"), photometric="minisblack")

classes = (np.indices((600, 300)).sum(0) // 40).astype("u1")
classes[0, 0] = 255
for name, settings in {"classes": {"nodata": 255}, "full": {}}.items():
    with rasterio.open(folder / f"{name}.tif", "w", count=1, height=600, width=300, dtype="uint8", **on_map, **settings) as raster:
        raster.write(classes, 1)
        raster.write_colormap(1, {index: (index, 255 - index, 7) for index in range(256)})

field = np.full((600, 300), 5, "f4")
field[0, 0], field[-2:, -3:] = 0, [[-5], [5]]
with rasterio.open(folder / "zero.tif", "w", count=1, height=600, width=300, dtype="float32", nodata=0, **on_map) as raster:
    raster.write(field, 1)

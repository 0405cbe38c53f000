"""Writes notebooks/data/simulated-sst.nc: a made-up sea-surface temperature on the real coasts of Central America.

The coasts are Natural Earth's (public domain), as the npm package world-atlas has them:

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    .venv/bin/python scripts/simulate-sst.py package/land-50m.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import xarray as xr
from rasterio import features, transform
from scipy import ndimage

WEST, EAST, SOUTH, NORTH = -100, -72, 3, 22
STEP = 0.125
LAT = np.arange(SOUTH + STEP / 2, NORTH, STEP)
LON = np.arange(WEST + STEP / 2, EAST, STEP)

# Where winter winds cross the isthmus and cool the Pacific: latitude, longitude, sigma in degrees, and cooling in °C.
WIND_JETS = {"Tehuantepec": (15, -95, 1.3, 4), "Papagayo": (10.6, -87, 1.2, 3.5), "Panama": (7.8, -79.4, 1.4, 5)}


def land_polygons(topology):
    """TopoJSON stores arcs as steps between quantised points. A ring lists its arcs, with ~i for arc i backwards."""
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"]:
        rings = [np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in ring]) for ring in polygon]
        yield {"type": "Polygon", "coordinates": [ring.tolist() for ring in rings]}


def oceans(topology):
    """Masks of the Pacific and the Atlantic. A cell that touches land is land, and so is a bay that this cuts off."""
    grid = transform.Affine(STEP, 0, WEST, 0, STEP, SOUTH)
    land = features.rasterize(land_polygons(topology), (LAT.size, LON.size), transform=grid, all_touched=True)
    waters, _ = ndimage.label(land == 0)
    pacific, caribbean, gulf = waters[0, 0], waters[np.searchsorted(LAT, 15), -1], waters[-1, np.searchsorted(LON, -94)]
    assert len({0, pacific, caribbean}) == 3 and gulf not in (0, pacific)
    return waters == pacific, np.isin(waters, [caribbean, gulf])


pacific, atlantic = oceans(json.loads(Path(sys.argv[1]).read_text()))
lat, lon = np.meshgrid(LAT, LON, indexing="ij")
random = np.random.default_rng(1)

cooling = sum(depth * np.exp(-((lat - y) ** 2 + (lon - x) ** 2) / (2 * s**2)) for y, x, s, depth in WIND_JETS.values())
eddies = ndimage.gaussian_filter(random.normal(size=lat.shape), 3)
sst = np.where(pacific, 27.5 - cooling, 28 - 0.02 * (lat - 10) ** 2)
sst += 0.3 * eddies / eddies.std() + random.normal(0, 0.3, lat.shape)

sea = pacific | atlantic
axes = ("lat", "lon")
xr.Dataset(
    {
        "sst": (axes, np.where(sea, sst, np.nan), {"long_name": "Simulated SST", "units": "degC"}),
        "atlantic": (axes, np.where(sea, atlantic, np.nan), {"long_name": "Share of Atlantic water", "units": "1"}),
    },
    {
        "lat": ("lat", LAT, {"standard_name": "latitude", "units": "degrees_north"}),
        "lon": ("lon", LON, {"standard_name": "longitude", "units": "degrees_east"}),
    },
    {
        "Conventions": "CF-1.8",
        "title": "Simulated sea-surface temperature around Central America",
        "source": "Simulated, not measured. Coasts from Natural Earth.",
    },
).to_netcdf(
    Path(__file__).resolve().parents[1] / "notebooks" / "data" / "simulated-sst.nc",
    encoding={
        "sst": {"dtype": "int16", "scale_factor": 0.01, "add_offset": 25.0, "_FillValue": -32768, "zlib": True},
        "atlantic": {"dtype": "int8", "_FillValue": -1, "zlib": True},
    },
)

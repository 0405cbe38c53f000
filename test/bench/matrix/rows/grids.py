"""Distances on a globe, a projected map and curvilinear grids."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.spatial import cKDTree

import nanvolve
from case import Case, Source, row

sys.path.append(str(Path(__file__).resolve().parents[2]))

RADIUS_KM = 6371.0
NORTH, EAST = {"units": "degrees_north"}, {"units": "degrees_east"}


def vectors(lat, lon):
    lat, lon = np.radians(lat), np.radians(lon)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], -1)


def angles(places):
    return np.degrees(np.arcsin(places[..., 2])), np.degrees(np.arctan2(places[..., 1], places[..., 0]))


def neighbour_peers(data, lat, lon, areas, km):
    """Sums over the neighbours within 4 sigma. pyresample has no weights, so it sums values times areas, and areas."""
    valid = ~np.isnan(data)
    terms = np.stack([np.where(valid, data * areas, 0), valid * areas], -1)

    def by_tree():
        tree = cKDTree(RADIUS_KM * vectors(lat, lon).reshape(-1, 3))
        weights = tree.sparse_distance_matrix(tree, 4 * km, output_type="coo_matrix")
        weights.data = np.exp(-0.5 * (weights.data / km) ** 2)
        top, bottom = (weights @ terms.reshape(-1, 2)).T
        return np.where(valid, (top / bottom).reshape(data.shape), np.nan)

    def by_pyresample():
        from pyresample import geometry, kd_tree

        swath = geometry.SwathDefinition(lon, lat)
        count = int(1.3 * np.pi * (4 * km) ** 2 / areas.min())
        sigmas = [1000 * km * 2**0.5] * 2
        sums = kd_tree.resample_gauss(swath, terms, swath, 4000 * km, sigmas, neighbours=count, reduce_data=False)
        return np.where(valid, sums[..., 0] / sums[..., 1], np.nan)

    return {"SciPy's k-d tree": by_tree, "pyresample": by_pyresample}


def on_grid(peers, path, array, tolerance=2e-3, **options):
    array.to_netcdf(path)
    inputs = {"path": path, "map": Source("read(path)"), "options": options}
    return Case(peers, inputs, "smooth(map, options)", partial(nanvolve.smooth, array, **options), tolerance=tolerance)


def curvilinear(data, lat, lon):
    return xr.DataArray(data, {"lat": (("j", "i"), lat, NORTH), "lon": (("j", "i"), lon, EAST)}, ("j", "i"), "t")


def swath(shape, km):
    """Square cells of this size along a great circle that runs north-east."""
    down, across = (np.degrees(km / RADIUS_KM) * (index - index.mean()) for index in np.indices(shape))
    turn = np.linalg.qr(np.array([[0.6, 0.1, 0.3], [0.2, 0.9, -0.4], [0.7, 0.3, 0.9]]))[0]
    return *angles(vectors(down, across) @ turn.T), km**2 * np.cos(np.radians(down))


# The peers hold every pair of neighbours in memory, so even the large grids here are small.
SMALL = (50, 60), (110, 120)


@row("curvilinear")
def swath_row(draw):
    data, km = draw.noise(*SMALL), draw.number(4, 4.5)
    lat, lon, areas = swath(data.shape, 2)
    peers = neighbour_peers(data, lat, lon, areas, km)
    return on_grid(peers, draw.folder / "swath.nc", curvilinear(data, lat, lon), sigma=f"{km} km")


@row("projected map")
def mercator_row(draw):
    data, km = draw.noise(*SMALL), draw.number(20, 22)
    y, x = (20 * np.arange(length) + start for length, start in zip(data.shape, (7500, 0)))
    lat, lon = np.degrees(np.meshgrid(np.arctan(np.sinh(y / RADIUS_KM)), x / RADIUS_KM, indexing="ij"))
    mapping = {"grid_mapping_name": "mercator", "earth_radius": 1000 * RADIUS_KM}
    mapping |= {"longitude_of_projection_origin": 0.0, "standard_parallel": 0.0}
    coords = {"y": ("y", y, {"units": "km"}), "x": ("x", x, {"units": "km"}), "crs": ((), 0, mapping)}
    array = xr.DataArray(data, coords, ("y", "x"), "t", {"grid_mapping": "crs"})
    peers = neighbour_peers(data, lat, lon, (20 * np.cos(np.radians(lat))) ** 2, km)
    return on_grid(peers, draw.folder / "mercator.nc", array, sigma=f"{km} km")


def globe_of(data):
    rows, columns = data.shape
    lat, lon = 150 * (np.arange(rows) + 0.5) / rows - 75, 360 * np.arange(columns) / columns - 180
    return xr.DataArray(data, {"lat": ("lat", lat, NORTH), "lon": ("lon", lon, EAST)}, ("lat", "lon"), "t")


@row("globe")
def globe_row(draw):
    array = globe_of(draw.noise((36, 72), (80, 160)))
    km = round(1.5 * 40_000 / array.shape[1])
    lat, lon = np.meshgrid(array.lat, array.lon, indexing="ij")
    areas = np.cos(np.radians(lat)) * 40_000**2 * (150 / 360) / array.size
    peers = neighbour_peers(array.values, lat, lon, areas, km)
    # The peers measure along chords.
    return on_grid(peers, draw.folder / "globe.nc", array, 1e-2, sigma=f"{km} km")


def sea_of(draw, small, large):
    """Noise between ragged coasts, with land along the first row."""
    data = draw.noise(small, large, gaps=0)
    data = data[:, : data.shape[1] // 2 * 2].copy()
    y, x = (2 * np.pi * index / length for index, length in zip(np.indices(data.shape), data.shape))
    data[np.sin(2 * y) * np.cos(3 * x) + 0.3 * np.sin(9 * y + 14 * x) > 0.4] = data[0] = np.nan
    return data


@row("barrier, globe")
def globe_barrier(draw):
    from gcm_peer import sphere_filter

    data = sea_of(draw, (80, 160), (400, 800))
    data[-1] = np.nan
    array, km = globe_of(data), round(draw.number(2, 3) * 40_000 / data.shape[1])
    peers = {"gcm-filters": partial(sphere_filter(~np.isnan(data), array.lat.values, km), data)}
    # By default the peer aims only for 1%.
    return on_grid(peers, draw.folder / "sea.nc", array, 2e-2, sigma=f"{km} km", gaps="barrier")


@row("barrier, tripolar")
def tripolar_barrier(draw):
    from gcm_peer import curvilinear_filter, tripolar

    data = sea_of(draw, (80, 160), (400, 800))
    grid = tripolar(*data.shape)
    lat, lon = angles(grid())
    data[np.abs(grid() @ [0.5, 0, 0]) + grid()[..., 2] * 0.75**0.5 > 0.99] = np.nan
    km = round(draw.number(2, 3) * 40_000 / data.shape[1])
    peers = {"gcm-filters": partial(curvilinear_filter(~np.isnan(data), grid, km), data)}
    return on_grid(peers, draw.folder / "ocean.nc", curvilinear(data, lat, lon), 2e-2, sigma=f"{km} km", gaps="barrier")


def against_flat(cells, draw):
    """The price of true distances on a million cells: the peer is our own mean in samples."""
    if not draw.is_large:
        return None
    data = draw.noise((1000, 1000), (1000, 1000))
    array = curvilinear(data, *swath(data.shape, 2)[:2])
    peers = {"a flat grid": partial(nanvolve.smooth, data, sigma=cells)}
    return Case(peers, python=partial(nanvolve.smooth, array, sigma=f"{2 * cells} km"), tolerance=None)


for cells in (2, 10, 50):
    row(f"curvilinear against flat, sigma {cells}", counted=False)(partial(against_flat, cells))

"""gcm-filters' Gaussian with land, set up for a plane, a globe or a tripolar grid."""

import gcm_filters
import numpy as np
import xarray as xr

RADIUS_KM = 6371.0
DIMS = ["y", "x"]


def _filter(sigma, dx_min, grid_type, grid, n_steps):
    # Its filter scale is the width of the box with the same variance. 0 steps leaves the number to gcm-filters.
    grid_vars = {name: xr.DataArray(values, dims=DIMS) for name, values in grid.items()}
    made = gcm_filters.Filter(
        filter_scale=sigma * 12**0.5,
        dx_min=dx_min,
        filter_shape=gcm_filters.FilterShape.GAUSSIAN,
        grid_type=grid_type,
        grid_vars=grid_vars,
        n_steps=n_steps,
    )
    wet = grid["wet_mask"] > 0
    return lambda data: np.where(wet, made.apply(xr.DataArray(data, dims=DIMS), dims=DIMS).values, np.nan)


def plane_filter(wet, sigma, n_steps=0):
    """Both axes wrap."""
    return _filter(sigma, 1, gcm_filters.GridType.REGULAR_WITH_LAND, {"wet_mask": wet * 1.0}, n_steps)


def sphere_filter(wet, latitudes, sigma_km, n_steps=0):
    """The latitudes ascend evenly, the longitudes go all the way round, and the first and last rows are land."""
    ones = np.ones(wet.shape)
    phi = np.radians(latitudes)[:, None]
    dphi, dlambda = phi[1, 0] - phi[0, 0], 2 * np.pi / wet.shape[1]
    dx, dy = RADIUS_KM * dlambda * np.cos(phi) * ones, RADIUS_KM * dphi * ones
    south = RADIUS_KM * dlambda * np.cos(phi - dphi / 2) * ones
    grid = {"wet_mask": wet * 1.0, "dxw": dx, "dyw": dy, "dxs": south, "dys": dy, "area": dx * dy}
    grid |= {"kappa_w": ones, "kappa_s": ones}
    dx_min = min(dx[wet].min(), dy.min())
    return _filter(sigma_km, dx_min, gcm_filters.GridType.IRREGULAR_WITH_LAND, grid, n_steps)


def tripolar(rows, columns, south=-70):
    """Murray's (1996) grid, with its northern poles at 60 degrees: unit vectors at an offset from each cell's centre."""

    def at(down=0.0, across=0.0):
        latitude = south + (90 - south) * (np.arange(rows)[:, None] + 0.5 + down) / rows
        radius, angle = np.tan(np.radians(90 - latitude) / 2), 2 * np.pi * (np.arange(columns) + 0.5 + across) / columns
        u, v = np.hypot(radius, np.tan(np.radians(15))) * np.cos(angle), radius * np.sin(angle)
        return np.stack([2 * u, 2 * v, 1 - u * u - v * v], -1) / (1 + u * u + v * v)[..., None]

    return at


def curvilinear_filter(wet, at, sigma_km, n_steps=0):
    """On a grid as `tripolar` gives it, whose first row is land. The lengths are those of POP's cells."""

    def length(start, end):
        return RADIUS_KM * 2 * np.arcsin(np.linalg.norm(at(*start) - at(*end), axis=-1) / 2)

    grid = {
        "wet_mask": wet * 1.0,
        "dxe": length((0, 0), (0, 1)),
        "dye": length((-0.5, 0.5), (0.5, 0.5)),
        "dxn": length((0.5, -0.5), (0.5, 0.5)),
        "dyn": length((0, 0), (1, 0)),
        "tarea": length((0, -0.5), (0, 0.5)) * length((-0.5, 0), (0.5, 0)),
    }
    # It insists that the two sides of the fold agree to the bit.
    grid["dxn"][-1] = (grid["dxn"][-1] + grid["dxn"][-1, ::-1]) / 2
    dx_min = min(grid["dxe"][wet].min(), grid["dyn"][wet].min())
    return _filter(sigma_km, dx_min, gcm_filters.GridType.TRIPOLAR_POP_WITH_LAND, grid, n_steps)

"""gcm-filters' Gaussian with land, set up for a plane or for a grid of latitudes and longitudes."""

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

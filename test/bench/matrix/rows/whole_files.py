"""Whole files: several measurements with their errors and flags. Each peer holds the file in memory."""

import numpy as np

from case import Case, row
from recipes import gaussian, separable_blurs


def with_errors(values, errors, is_bad, taps):
    """A Gaussian mean of the good samples along the last two axes, and its standard error."""
    lines = [None] * (values.ndim - 2) + [taps, taps]
    blur = separable_blurs(values, lines)["OpenCV"]
    squared = separable_blurs(values, [line if line is None else line**2 for line in lines])["OpenCV"]
    is_gap = is_bad | np.isnan(values)
    valid = np.where(is_gap, np.nan, blur((~is_gap).astype(values.dtype)))
    return blur(np.where(is_gap, 0, values)) / valid, np.sqrt(squared(np.where(is_gap, 0, errors**2))) / valid


@row("whole FITS file")
def chips(draw):
    from astropy.io import fits

    data, sigma = draw.noise((150, 170), (1900, 2100), dtype=np.float32), draw.number(2)
    source, target = draw.folder / "in.fits", draw.folder / "out.fits"
    parts = {"SCI": data, "ERR": 1 + np.abs(np.nan_to_num(data)), "DQ": (data > 2.5).astype(np.int16)}
    hdus = [fits.ImageHDU(part, name=name, ver=chip) for chip in (1, 2) for name, part in parts.items()]
    fits.HDUList([fits.PrimaryHDU(), *hdus]).writeto(source, overwrite=True)

    def by_hand():
        with fits.open(source) as file:
            for chip in (1, 2):
                science, errors, flags = (file[name, chip] for name in parts)
                given = (science.data.astype("f4"), errors.data.astype("f4"), flags.data != 0)
                science.data, errors.data = with_errors(*given, gaussian(sigma))
            file.writeto(target, overwrite=True)

    return Case(
        {"astropy, OpenCV": by_hand},
        {"source": source, "target": target, "sigma": sigma},
        "smoothFile(source, target, { sigma, overwrite: true })",
        output=lambda: fits.getdata(target, ("ERR", 2), memmap=False).astype(np.float32),
        tolerance=1e-4,
    )


@row("whole NetCDF file")
def dataset(draw):
    import xarray

    data, sigma = draw.noise((6, 40, 50), (12, 400, 450), dtype=np.float32), draw.number(2)
    source, target = draw.folder / "in.nc", draw.folder / "out.nc"
    axes, names = ("time", "y", "x"), ("sst", "sss", "ssh")
    variables = {name: (axes, data) for name in names}
    variables |= {f"{name}_err": (axes, np.ones_like(data)) for name in names}
    xarray.Dataset(variables | {"n_obs": (axes, (data > 0).astype("i2"))}).to_netcdf(source)

    def by_hand():
        file = xarray.load_dataset(source)
        for name in names:
            values, errors = file[name], file[f"{name}_err"]
            values.data, errors.data = with_errors(values.data, errors.data, False, gaussian(sigma))
        file.to_netcdf(target)

    return Case(
        {"xarray, OpenCV": by_hand},
        {"source": source, "target": target, "sigma": sigma},
        'smoothFile(source, target, { sigma, axes: ["y", "x"], overwrite: true })',
        output=lambda: xarray.load_dataset(target).ssh_err.data,
        tolerance=1e-4,
    )


@row("whole long table")
def stations(draw):
    import pandas

    data, width = draw.noise((4, 200), (20, 5000)).round(3), draw.odd(31)
    source, target = draw.folder / "in.csv", draw.folder / "out.csv"
    station, time = np.indices(data.shape).reshape(2, -1)
    columns = {"time": time, "station": [f"s{own}" for own in station], "a": data.ravel(), "b": -data.ravel()}
    pandas.DataFrame(columns).to_csv(source, index=False)

    def by_hand():
        table = pandas.read_csv(source)
        means = table.groupby("station")[["a", "b"]].rolling(width, 1, center=True).mean().droplevel(0)
        table.assign(**means.where(table[["a", "b"]].notna())).to_csv(target, index=False)

    return Case(
        {"pandas": by_hand},
        {"source": source, "target": target, "box": width},
        'smoothFile(source, target, { box, by: "station", overwrite: true })',
        output=lambda: pandas.read_csv(target)["b"].to_numpy(),
    )

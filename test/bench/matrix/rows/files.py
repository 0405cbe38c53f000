"""Reading, and smoothing from file to file. The peers hold the whole file in memory."""

import numpy as np

from case import Case, row
from recipes import gaussian, past_gaps, separable_blurs
from rows.beams import sky_header, write_fits

CUBE = ((20, 60, 70), (120, 340, 360))


def fits_data(path):
    from astropy.io import fits

    return fits.getdata(path, memmap=False).astype(np.float32)


def netcdf_data(path):
    import netCDF4

    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return file["sst"][:]


def write_netcdf(path, data, **storage):
    import netCDF4

    with netCDF4.Dataset(path, "w") as file:
        for name, length, unit in zip(("time", "y", "x"), data.shape, ("days since 2000-01-01", "km", "km")):
            file.createDimension(name, length)
            file.createVariable(name, "f8", name).units = unit
            file[name][:] = np.arange(length)
        file.createVariable("sst", "f4", ("time", "y", "x"), fill_value=np.nan, **storage)[:] = data
    return path


@row("read FITS")
def read_fits(draw):
    path = write_fits(draw.folder / "cube.fits", draw.noise(*CUBE, dtype=np.float32), {})
    return Case({"astropy": lambda: fits_data(path)}, {"path": path}, "read(path)")


@row("read NetCDF")
def read_netcdf(draw):
    data = np.round(draw.noise((20, 60, 70), (40, 340, 360), dtype=np.float32) * 64) / 64
    path = write_netcdf(draw.folder / "sst.nc", data, zlib=True, complevel=1, chunksizes=(1, *data.shape[1:]))
    return Case({"netCDF4": lambda: netcdf_data(path)}, {"path": path}, "read(path)")


@row("smoothFile, FITS")
def smooth_fits(draw):
    data, sigma = draw.noise(*CUBE, dtype=np.float32), draw.number(2)
    source, target = (
        write_fits(draw.folder / "in.fits", data, sky_header(data.shape) | {"BUNIT": "K"}),
        draw.folder / "out.fits",
    )
    blur = separable_blurs(data, [None, gaussian(sigma), gaussian(sigma)])["OpenCV"]
    return Case(
        {"astropy, OpenCV": lambda: write_fits(target, past_gaps(blur, fits_data(source)), {})},
        {"source": source, "target": target, "sigma": sigma},
        "smoothFile(source, target, { sigma, axes: [1, 2], overwrite: true })",
        output=lambda: fits_data(target),
        tolerance=1e-4,
    )


@row("smoothFile, across chunks")
def smooth_netcdf(draw):
    """Each chunk is a plane, and the smoothing runs through them all."""
    import bottleneck

    data, width = np.round(draw.noise((90, 30, 35), (365, 110, 120), dtype=np.float32) * 64) / 64, draw.odd(31)
    storage = {"zlib": True, "complevel": 1, "chunksizes": (1, *data.shape[1:])}
    source, target = write_netcdf(draw.folder / "in.nc", data, **storage), draw.folder / "out.nc"

    def in_memory():
        cube = np.pad(netcdf_data(source), ((0, width // 2), (0, 0), (0, 0)), constant_values=np.nan)
        write_netcdf(target, bottleneck.move_mean(cube, width, 1, axis=0)[width // 2 :], **storage)

    return Case(
        {"netCDF4, bottleneck": in_memory},
        {"source": source, "target": target, "box": f"{width} d"},
        "smoothFile(source, target, { box, overwrite: true })",
        output=lambda: netcdf_data(target),
        tolerance=1e-4,
    )

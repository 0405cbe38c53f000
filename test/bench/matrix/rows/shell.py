"""The command, beside a Python script. Both are timed as whole processes."""

import numpy as np

from case import Case, row
from contest import script
from rows.beams import PIXEL, sky_header, write_fits
from rows.files import fits_data, netcdf_data, write_netcdf
from rows.formats import map_data, write_map

FITS_SCRIPT = """
import sys, cv2, numpy as np
from astropy.io import fits
data, header = fits.getdata(sys.argv[1], header=True)
sigma, gaps = float(sys.argv[3]), np.isnan(data)
blur = lambda a: cv2.GaussianBlur(a, (2 * int(5 * sigma) + 1,) * 2, sigma, borderType=cv2.BORDER_CONSTANT)
fits.writeto(sys.argv[2], blur(np.where(gaps, 0, data)) / blur((~gaps).astype("f4")), header, overwrite=True)
"""


@row("a FITS image, from the shell")
def shell_fits(draw):
    data, sigma = draw.noise((200, 220), (3500, 3700), dtype=np.float32), draw.number(2, 4)
    source, target = write_fits(draw.folder / "in.fits", data, {}), draw.folder / "out.fits"
    return Case(
        {"astropy, OpenCV": script(FITS_SCRIPT, source, target, sigma)},
        command=["smooth", source, "--sigma", sigma, "--out", target, "--overwrite"],
        output=lambda: fits_data(target),
        tolerance=1e-4,
    )


CSV_SCRIPT = """
import sys, pandas
table = pandas.read_csv(sys.argv[1], index_col=0)
table.rolling(int(sys.argv[3]), 1, center=True).mean().to_csv(sys.argv[2])
"""


@row("a CSV table, from the shell")
def shell_csv(draw):
    import pandas

    data, width = draw.noise(900, 300_000).round(3), draw.odd(31)
    source, target = draw.folder / "in.csv", draw.folder / "out.csv"
    pandas.DataFrame({"t": np.arange(data.size), "y": data}).to_csv(source, index=False)
    return Case(
        {"pandas": script(CSV_SCRIPT, source, target, width)},
        command=["smooth", source, "--box", width, "--out", target, "--overwrite"],
        output=lambda: pandas.read_csv(target)["y"].to_numpy(),
    )


BEAM_SCRIPT = """
import sys
from astropy.io import fits
from convolve_rs import Beam, smooth
data, header = fits.getdata(sys.argv[1], header=True)
beams, pixel = (Beam.from_arcsec(12, 9, 30), Beam.from_arcsec(25, 25, 0)), float(sys.argv[3])
fits.writeto(sys.argv[2], smooth(data.astype("f4"), *beams, -pixel, pixel), header, overwrite=True)
"""


@row("a beam, from the shell")
def shell_beam(draw):
    data = draw.noise((200, 220), (3500, 3700), gaps=0, dtype=np.float32)
    source = write_fits(draw.folder / "in.fits", data, sky_header(data.shape) | {"BPA": 30})
    target = draw.folder / "out.fits"
    return Case(
        {"astropy, convolve-rs": script(BEAM_SCRIPT, source, target, PIXEL)},
        command=["smooth", source, "--beam", "25arcsec", "--out", target, "--overwrite"],
        output=lambda: fits_data(target),
        tolerance=1e-3,
        rim=32,
    )


NETCDF_SCRIPT = """
import shutil, sys, bottleneck, netCDF4, numpy as np
width = int(sys.argv[3])
with netCDF4.Dataset(shutil.copyfile(sys.argv[1], sys.argv[2]), "a") as file:
    file.set_auto_mask(False)
    cube = np.pad(file["sst"][:], ((0, width // 2), (0, 0), (0, 0)), constant_values=np.nan)
    file["sst"][:] = bottleneck.move_mean(cube, width, 1, axis=0)[width // 2 :]
"""


@row("a NetCDF cube, from the shell")
def shell_netcdf(draw):
    data, width = draw.noise((90, 30, 35), (365, 180, 200), dtype=np.float32), draw.odd(31)
    source, target = write_netcdf(draw.folder / "in.nc", data), draw.folder / "out.nc"
    return Case(
        {"netCDF4, bottleneck": script(NETCDF_SCRIPT, source, target, width)},
        command=["smooth", source, "--box", f"{width}d", "--out", target, "--overwrite"],
        output=lambda: netcdf_data(target),
        tolerance=1e-4,
    )


GEOTIFF_SCRIPT = """
import sys, cv2, numpy as np, rasterio
with rasterio.open(sys.argv[1], num_threads="all_cpus") as source:
    data, profile = source.read(1), source.profile
sigma, gaps = float(sys.argv[3]), np.isnan(data)
blur = lambda a: cv2.GaussianBlur(a, (2 * int(5 * sigma) + 1,) * 2, sigma, borderType=cv2.BORDER_CONSTANT)
with rasterio.open(sys.argv[2], "w", **profile, zlevel=1, num_threads="all_cpus") as target:
    target.write(blur(np.where(gaps, 0, data)) / blur((~gaps).astype("f4")), 1)
"""


@row("a GeoTIFF map, from the shell")
def shell_geotiff(draw):
    data, sigma = draw.noise((200, 220), (2400, 2600), dtype=np.float32), draw.number(2, 4)
    source, target = write_map(draw.folder / "in.tif", data, compress="deflate", tiled=True), draw.folder / "out.tif"
    return Case(
        {"rasterio, OpenCV": script(GEOTIFF_SCRIPT, source, target, sigma)},
        command=["smooth", source, "--sigma", sigma, "--out", target, "--overwrite"],
        output=lambda: map_data(target),
        tolerance=1e-4,
    )

/** Python that writes small simulated files into the folder that is its argument. */
export const MAKE_FILES = `
import os, sys, warnings, numpy as np, pandas as pd, xarray as xr
from astropy.io import fits
from PIL import Image
warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
random = np.random.default_rng(1)
Image.fromarray((np.arange(9 * 8 * 3).reshape(9, 8, 3) ** 2 % 251).astype("uint8")).save("picture.png")

y, x = np.mgrid[-32:32, -32:32] * 7.2
source = np.exp(-4 * np.log(2) * (x**2 + y**2) / 33**2)
source[:4, :4] = np.nan
cards = dict(CTYPE1="RA---TAN", CTYPE2="DEC--TAN", CRVAL1=80, CRVAL2=-5, CRPIX1=33, CRPIX2=33, CDELT1=-0.002, CDELT2=0.002,
             BUNIT="Jy/beam", BMAJ=33 / 3600, BMIN=33 / 3600, BPA=0)
fits.writeto("beam.fits", source, fits.Header(cards))

lat, lon = np.arange(-85.0, 90, 10), np.arange(5.0, 360, 10)
sst = 28 * np.cos(np.radians(lat))[:, None] + random.normal(size=(6, 2, 18, 36))
sst[..., 4:14, 10:13] = np.nan
coords = dict(time=pd.date_range("2000-01-01", periods=6, freq="MS"), depth=("depth", [5.0, 50.0], dict(units="m")),
              lat=("lat", lat, dict(units="degrees_north")), lon=("lon", lon, dict(units="degrees_east")))
ocean = xr.Dataset(dict(sst=(list(coords), sst, dict(units="degC")), ssh=(["lat", "lon"], sst[0, 0] / 30, dict(units="m"))), coords)
ocean.to_netcdf("ocean.nc")
ocean.to_zarr("ocean.zarr", zarr_format=3)

kelvins = np.float32([280, 290, -999.9, 300, 310])
xr.Dataset(dict(t=("x", kelvins))).to_netcdf("codes.nc")
flags = ("x", np.int8([0, 0, 1, 0, 0]), dict(flag_values=np.int8([0, 1]), flag_meanings="good bad"))
xr.Dataset(dict(t=("x", kelvins, dict(ancillary_variables="qc")), qc=flags)).to_netcdf("flagged.nc")
`;

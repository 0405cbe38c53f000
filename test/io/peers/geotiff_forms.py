"""Has GDAL and tifffile write simulated TIFF files into the folder sys.argv[1], and reports what they read from them."""

import sys
from pathlib import Path

import numpy as np
import rasterio
import tifffile
from answers import answer, report
from rasterio import Affine

folder = Path(sys.argv[1])
random = np.random.default_rng(7)
SIZE = (21, 37)
NORTH_UP = Affine(30, 0, 500_000, 0, -20, 4_000_000)
real = random.normal(100, 5, SIZE).astype("f4")


def create(name, values, edit=None, **settings):
    bands = values.reshape(-1, *values.shape[-2:])
    profile = {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2], "dtype": bands.dtype}
    with rasterio.open(folder / name, "w", **{"crs": 32633, "transform": NORTH_UP, **profile, **settings}) as raster:
        raster.write(bands)
        if edit:
            edit(raster)


def expect(name, options=None, gaps=0, /, **labels):
    with rasterio.open(folder / name) as raster:
        values = raster.read(masked=True).astype("f8").filled(np.nan)
        assert np.isnan(values).sum() == gaps, name
        values = values * np.reshape(raster.scales, (-1, 1, 1)) + np.reshape(raster.offsets, (-1, 1, 1))
        a, b, c, d, e, f = raster.transform[:6]
        centres = {0: f + e * (np.arange(raster.height) + 0.5), 1: c + a * (np.arange(raster.width) + 0.5)}
        labels["crs"] = {"transform": [a, b, c, d, e, f], **labels.get("crs", {})}
    answer(folder / name, np.moveaxis(values, 0, 2).squeeze(), options, 1e-15, None if b else centres, **labels)


def gdal(name, values, options=None, gaps=0, labels=None, **settings):
    create(name, values, **settings)
    expect(name, options, gaps, **(labels or {}))


def with_gap(values, marker):
    values = values.copy()
    values[3, 4] = marker
    return values


gdal("near-limit.tif", with_gap(real, np.finfo("f4").min), gaps=1, nodata=-3.402823e38)
gdal("widened.tif", with_gap(real, -9999.9).astype("f8"), gaps=1, nodata=-9999.9)
gdal(
    "dem.tif", with_gap(real.astype("i2"), -32768), gaps=1, nodata=-32768, labels={"crs": {"epsg": 32633, "unit": "m"}}
)
corner = np.zeros(SIZE, "f4")
corner[:9, :9] = 5
tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16}
gdal("sparse.tif", corner, sparse_ok=True, **tiles)
gdal("sparse-gaps.tif", corner, gaps=corner.size - 81, sparse_ok=True, nodata=0, **tiles)
for bits, dtype in [(3, "u1"), (12, "u2"), (15, "u2"), (24, "u4"), (27, "u4")]:
    gdal(f"bits-{bits}.tif", random.integers(0, 2**bits, (2, *SIZE), dtype), nbits=bits)
gdal("zstd.tif", real, compress="zstd", predictor=3, **tiles)
gdal("zstd-strips.tif", real.astype("i2"), compress="zstd", predictor=2, blockysize=8)
gdal("zstd-long.tif", np.tile(real, (12, 8)), compress="zstd", blockysize=252)
gdal("bands.tif", np.stack([real, real + 1, real + 2]), interleave="band", compress="deflate", **tiles)


def calibrate(raster):
    raster.scales, raster.offsets, raster.units = [0.02], [-273.15], ["degC"]
    raster.set_band_description(1, "heat & <cold>")


gdal(
    "scaled.tif",
    with_gap((150 * real).astype("u2"), 0),
    None,
    1,
    {"unit": "degC", "name": "heat & <cold>"},
    nodata=0,
    edit=calibrate,
)
classes = random.integers(0, 64, SIZE, "u1")
table = {index: (index, 255 - index, 7, 255) for index in range(64)}
gdal("classes.tif", classes, photometric="palette", edit=lambda raster: raster.write_colormap(1, table))

# A baseline TIFF keeps all that GDAL adds in the files beside it.
beside = {"profile": "BASELINE", "nodata": 0, "edit": calibrate}
gdal("beside-aux.tif", with_gap((150 * real).astype("u2"), 0), None, 1, {"crs": {"epsg": 32633}}, **beside)
create("beside-world.tif", real, profile="BASELINE", tfw=True)
(folder / "beside-world.tif.aux.xml").unlink()
(folder / "beside-world.prj").write_text(rasterio.CRS.from_epsg(2263).to_wkt(version="WKT1_ESRI"))
expect("beside-world.tif", crs={"unit": "US survey ft"})
with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False):
    gdal("beside-mask.tif", real, gaps=81, edit=lambda raster: raster.write_mask(corner == 0))

gdal("turned.tif", real, transform=NORTH_UP * Affine.rotation(30))
gdal("south-up.tif", real, transform=Affine(30, 0, 500_000, 0, 20, 4_000_000))
gdal("points.tif", real, edit=lambda raster: raster.update_tags(AREA_OR_POINT="Point", SENSOR="simulated"))
gdal("globe.tif", real, crs=4326, transform=Affine(0.5, 0, 10, 0, -0.25, 50), labels={"crs": {"isGeographic": True}})
gdal("feet.tif", real, crs=2263, labels={"crs": {"epsg": 2263, "unit": "US survey ft"}})
for name, system in {
    "utm": "+proj=utm +zone=25 +south +ellps=intl +towgs84=-206,172,-6",
    "conic": "+proj=lcc +lat_0=42.5 +lon_0=-100 +lat_1=25 +lat_2=60 +x_0=1000 +datum=WGS84 +units=km",
    "polar": "+proj=stere +lat_0=-90 +lat_ts=-65 +lon_0=20 +a=6378273 +b=6356889.449",
    "sinusoidal": "+proj=sinu +R=6371007.181",
    "equal-area": "+proj=laea +lat_0=50 +lon_0=12 +y_0=500 +datum=WGS84",
}.items():
    gdal(f"own-{name}.tif", real, crs=system)

movie = random.normal(size=(3, 4, 2, 8, 9)).astype("f4")
for name, settings in {"imagej": {"imagej": True}, "ome": {"ome": True}, "shaped": {}}.items():
    tifffile.imwrite(folder / f"{name}.tif", movie, metadata={"axes": "TZCYX"}, photometric="minisblack", **settings)
    answer(folder / f"{name}.tif", tifffile.imread(folder / f"{name}.tif"))
tifffile.imwrite(folder / "one-page.tif", movie[0, :, 0], imagej=True, truncate=True)
answer(folder / "one-page.tif", movie[0, :, 0])
answer(folder / "one-page.tif", movie[0, 2, 0], {"hdu": 2})
for dtype in ["f4", "u2"]:
    planes = random.integers(0, 3, (4, 8, 9)).astype(dtype)
    tifffile.imwrite(folder / f"four-{dtype}.tif", planes, photometric="rgb", planarconfig="separate")
    answer(folder / f"four-{dtype}.tif", np.moveaxis(planes, 0, 2))
report()

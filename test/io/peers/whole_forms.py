"""Writes simulated files with errors, flags and several measurements into a folder."""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from astropy.io import fits
from astropy.nddata import CCDData, InverseVariance
from astropy.table import Table

folder = Path(sys.argv[1])
random = np.random.default_rng(25)
SHAPE = (12, 16)
index = np.arange(12 * 16).reshape(SHAPE)


def image(name, data, version=None, kind=fits.ImageHDU, **keywords):
    hdu = kind(data, name=name)
    hdu.header.update(keywords | ({"EXTVER": version} if version else {}))
    return hdu


def save(name, hdus, **primary):
    fits.HDUList([fits.PrimaryHDU(header=fits.Header(primary)), *hdus]).writeto(folder / name, checksum=True)


def flags_at(places, dtype):
    flags = np.zeros(index.size, dtype)
    flags[list(places)] = list(places.values())
    return flags.reshape(SHAPE)


ones = np.ones(SHAPE, np.float32)
save(
    "jwst.fits",
    [
        image("SCI", np.where(index == 20, 500, ones), BUNIT="MJy/sr"),
        image("ERR", 2000 * ones, BUNIT="kJy/sr"),
        image("DQ", flags_at({20: 1, 21: 4, 22: 2**31}, np.uint32)),
        image("VAR_POISSON", 3 * ones),
        image("AREA", random.random(SHAPE)),
        fits.table_to_hdu(Table({"note": ["a", "b"]}, meta={"EXTNAME": "ASDF"})),
    ],
    TELESCOP="JWST",
)
save(
    "chips.fits",
    [
        hdu
        for version in (1, 2)
        for hdu in (
            image(
                "SCI", (version * index).astype(np.int16), version, fits.CompImageHDU if version == 2 else fits.ImageHDU
            ),
            image("ERR", version * ones, version),
            image("DQ", flags_at({version: 4}, np.int16), version),
        )
    ],
)
CCDData(ones, unit="adu", mask=index == 5, uncertainty=InverseVariance(np.where(index == 7, 0, 4.0))).write(
    folder / "ccd.fits"
)
save("two-errors.fits", [image("SCI", ones), image("ERR", 2 * ones), image("IVAR", ones)])
save("percent.fits", [image("SCI", ones, BUNIT="Jy"), image("ERR", ones, BUNIT="%")])
save("all-flagged.fits", [image("SCI", ones), image("MASK", np.where(index == 3, 3, 2).astype(np.uint8))])
save("rubin.fits", [image("IMAGE", ones), image("MASK", flags_at({1: 1, 2: 32}, np.int32), MP_BAD=0, MP_DETECTED=5)])
save("faint.fits", [image("SCI", 1e-24 * ones), image("ERR", 1e-25 * ones)])

quality = np.zeros(30, np.int32)
quality[[3, 4]] = 128, 64
curve = fits.BinTableHDU.from_columns(
    [
        fits.Column("TIME", "D", "d", array=np.arange(30) / 10),
        fits.Column("SAP_FLUX", "E", "e/s", array=random.random(30)),
        fits.Column(
            "PDCSAP_FLUX", "J", "e/s", disp="I6", array=np.where(quality == 128, 0, random.integers(9000, 9099, 30))
        ),
        fits.Column("PDCSAP_FLUX_ERR", "E", "e/s", array=np.full(30, 3)),
        fits.Column("QUALITY", "J", array=quality),
        fits.Column("NOTE", "5A", array=[f"n{i}" for i in range(30)]),
        fits.Column("EVENTS", "PJ()", array=[np.arange(i % 4) for i in range(30)]),
        fits.Column("BIG", "K", "ns", array=2**62 + np.arange(30)),
    ],
    name="LIGHTCURVE",
)
save("tess.fits", [curve, image("APERTURE", index.astype(np.int32))], TELESCOP="TESS")
cells = {
    "WAVE": 500 + np.arange(20.0),
    "FLUX": random.random(20),
    "ivar": np.where(np.arange(20) == 4, 0, 0.25),
    "SKY": random.random(20),
}
save("one-row.fits", [fits.table_to_hdu(Table({name: [cell] for name, cell in cells.items()}))])

orders = {
    "NELEM": [20, 15],
    "WAVELENGTH": np.where(np.arange(20) < [[20], [15]], 500 + np.arange(20.0) * [[1], [2]], 0),
    "FLUX": np.float32(random.random((2, 20))),
    "ERROR": np.ones((2, 20), np.float32),
}
save("echelle.fits", [fits.table_to_hdu(Table(orders, units={"WAVELENGTH": "nm"}))])
arms = [
    image("B_FLUX", ones),
    image("B_IVAR", 4 * ones),
    image("B_MASK", np.uint8(index == 6)),
    image("B_RESOLUTION", ones),
]
save("arms.fits", arms, NEXTEND=4)
save("plio.fits", [image("SCI", ones), fits.CompImageHDU(np.int16(index == 6), name="DQ", compression_type="PLIO_1")])

with netCDF4.Dataset(folder / "model.nc", "w") as file:
    file.title = "simulated"
    for name, length in {"time": None, "lev": 2, "y": 12, "x": 16, "nv": 2, "letters": 6}.items():
        file.createDimension(name, length)

    def add(name, kind, dimensions, values, group=file, fill=None, **attributes):
        variable = group.createVariable(name, kind, dimensions.split(), fill_value=fill, zlib=kind in ("i2", "f4"))
        variable.setncatts(attributes)
        variable[...] = values

    add(
        "time",
        "i8",
        "time",
        1_700_000_000_000_000_001 + 86_400 * 10**9 * np.arange(3),
        units="nanoseconds since 1970-01-01",
    )
    add(
        "lev",
        "f8",
        "lev",
        [0.9, 0.5],
        standard_name="atmosphere_sigma_coordinate",
        formula_terms="sigma: lev ps: ps ptop: ptop",
    )
    add("y", "f4", "y", np.arange(12), units="km")
    add("x", "f4", "x", np.arange(16), units="km", bounds="x_bnds")
    add("x_bnds", "f4", "x nv", np.arange(16)[:, None] + [-0.5, 0.5])
    add("ps", "f4", "time y x", random.random((3, *SHAPE)))
    add("ptop", "f8", "", 10)
    add("volume", "f8", "lev y x", 1 + random.random((2, *SHAPE)))
    add("t", "f4", "time lev y x", random.random((3, 2, *SHAPE)), units="K", cell_measures="volume: volume")
    add(
        "sst",
        "i2",
        "time y x",
        20 * random.random((3, *SHAPE)),
        fill=-999,
        scale_factor=0.01,
        units="K",
        ancillary_variables="spread qc hits",
    )
    add(
        "spread",
        "i2",
        "time y x",
        0.5,
        scale_factor=0.01,
        units="K",
        standard_name="sea_surface_temperature standard_error",
    )
    add(
        "qc",
        "i1",
        "y x",
        1 + flags_at({9: 3, 10: 1}, int),
        flag_values=np.int8([1, 2, 4]),
        flag_meanings="good_data probably_good bad_data",
    )
    add("hits", "u2", "time y x", random.integers(0, 9, (3, *SHAPE)))
    add("land_mask", "u1", "y x", index % 2)
    add("total", "f8", "time", random.random(3), units="K")
    add("name", "S1", "lev letters", netCDF4.stringtochar(np.array(["low", "high"], "S6")))
    add("label", str, "lev", np.array(["één", "two"], object))
    add("wind", "f8", "y x", random.random(SHAPE), file.createGroup("surface"), units="m/s")

with xr.open_dataset(folder / "model.nc", decode_times=False) as model:
    flat = model.drop_vars(["label", "name"]).assign(sea=model.land_mask.astype(bool).rename("sea")[0])
    for version in (2, 3):
        flat.drop_encoding().to_zarr(folder / f"model{version}.zarr", zarr_format=version)
    model.drop_vars(["label", "time", "hits", "land_mask"]).to_netcdf(
        folder / "classic.nc", format="NETCDF3_64BIT", unlimited_dims=["time"]
    )

times = pd.date_range("2024-01-01", periods=24, freq="h")
rows = [
    pd.DataFrame(
        {
            "time": times[skip:],
            "station": name,
            "temp": level + np.arange(24 - skip) % 3 - 1,
            "temp_err": 0.3,
            "rain": random.random(24 - skip).round(2),
            "n_obs": 6,
        }
    )
    for name, level, skip in (("coast, north", 15, 0), ("hill", -5, 3))
]
pd.concat(rows).sort_values("time", kind="stable").to_csv(folder / "stations.csv", index=False)

profile = {
    "driver": "GTiff",
    "height": 12,
    "width": 16,
    "crs": "EPSG:32633",
    "transform": rasterio.Affine(30, 0, 5e5, 0, -30, 4e6),
}
for name, bands, nodata, names in (
    ("scene.tif", np.stack([index + 1, 2 * index + 1, 8 * (index % 5 == 0) + 64]), 0, ("red", "nir", "QA_PIXEL")),
    ("cloud.tif", [index % 5 == 0], 0, None),
    ("qa.tif", [8 * (index % 5 == 0) + 64], 1, None),
):
    with rasterio.open(folder / name, "w", count=len(bands), dtype="uint16", nodata=nodata, **profile) as out:
        out.write(np.uint16(bands))
        out.descriptions = names or out.descriptions

"""Reading and writing each format. Every reader gives floats with NaN in the gaps, and every writer starts from those."""

import numpy as np

from case import Case, Source, row
from rows.beams import write_fits
from rows.files import fits_data, netcdf_data, write_netcdf

CUBE = ((20, 60, 70), (40, 340, 360))
MAP = ((200, 220), (2500, 2600))


def field(draw, sizes):
    """Noise that is coarse enough to compress, as measurements are."""
    return np.round(draw.noise(*sizes, dtype=np.float32) * 64) / 64


def writing(source, target, peers, output):
    """The array is that of `source`, which is read beforehand."""
    inputs = {"source": source, "target": target, "array": Source("read(source)")}
    return Case(peers, inputs, "write(target, array, { overwrite: true })", output=output)


def table(draw, kind):
    import pandas

    values = draw.noise(900, 1_000_000)
    if kind == "dates":
        return pandas.DataFrame(
            {"t": pandas.date_range("2000", periods=values.size, freq="2min"), "y": values.round(3)}
        )
    rows = np.arange(values.size)
    return pandas.DataFrame({"t": rows / 7, "y": values} if kind == "17 digits" else {"t": rows, "y": values.round(2)})


def add_table_row(kind):
    @row(f"read CSV, {kind}")
    def read_csv(draw):
        import pandas

        path, dates = draw.folder / "table.csv", ["t"] if kind == "dates" else None
        table(draw, kind).to_csv(path, index=False)
        return Case(
            {"pandas": lambda: pandas.read_csv(path, parse_dates=dates)["y"].to_numpy()}, {"path": path}, "read(path)"
        )


for kind in ["17 digits", "short numbers", "dates"]:
    add_table_row(kind)


@row("write CSV")
def write_csv(draw):
    import pandas

    frame, source, target = table(draw, "dates")[:300_000], draw.folder / "in.csv", draw.folder / "out.csv"
    frame.to_csv(source, index=False)
    return writing(
        source,
        target,
        {"pandas": lambda: frame.to_csv(target, index=False)},
        lambda: pandas.read_csv(target)["y"].to_numpy(),
    )


def write_map(path, data, **storage):
    import rasterio

    place = {"crs": 32633, "transform": rasterio.Affine(30, 0, 500_000, 0, -30, 4_000_000)}
    with rasterio.open(
        path, "w", count=1, height=len(data), width=data.shape[1], dtype=data.dtype, **place, **storage
    ) as raster:
        raster.write(data, 1)
    return path


def map_data(path):
    import rasterio

    with rasterio.open(path) as raster:
        data = raster.read(1, out_dtype="float32")
        if raster.nodata == 0:
            data[data == 0] = np.nan
        return data


@row("read GeoTIFF, Deflate")
def read_floats(draw):
    path = write_map(draw.folder / "map.tif", field(draw, MAP), compress="deflate", tiled=True)
    return Case({"rasterio": lambda: map_data(path)}, {"path": path}, "read(path)")


@row("read GeoTIFF, LZW integers")
def read_integers(draw):
    counts = np.nan_to_num(64 * field(draw, MAP) + 1000).astype("uint16")
    path = write_map(draw.folder / "map.tif", counts, compress="lzw", predictor=2, nodata=0)
    return Case({"rasterio": lambda: map_data(path)}, {"path": path}, "read(path)")


def add_map_row(kind):
    @row(f"write GeoTIFF, {kind}")
    def write_geotiff(draw):
        data = field(draw, MAP) if kind == "coarse values" else draw.noise(*MAP, dtype=np.float32)
        target = draw.folder / "out.tif"
        peers = {"rasterio": lambda: write_map(target, data, compress="deflate", zlevel=1, tiled=True, nodata=np.nan)}
        return writing(write_map(draw.folder / "in.tif", data), target, peers, lambda: map_data(target))


# A smoothed map uses every digit of its floats.
for kind in ["coarse values", "all digits"]:
    add_map_row(kind)


@row("write FITS")
def write_image(draw):
    data, target = field(draw, CUBE), draw.folder / "out.fits"
    peers = {"astropy": lambda: write_fits(target, data, {})}
    return writing(write_fits(draw.folder / "in.fits", data, {}), target, peers, lambda: fits_data(target))


@row("write NetCDF")
def write_variable(draw):
    import xarray

    source, target = (
        write_netcdf(draw.folder / "in.nc", field(draw, CUBE), zlib=True, complevel=1),
        draw.folder / "out.nc",
    )
    ocean = xarray.load_dataset(source)
    return writing(source, target, {"xarray": lambda: ocean.to_netcdf(target)}, lambda: netcdf_data(target))


def store_data(path):
    import xarray

    return xarray.open_zarr(path, chunks=None, consolidated=False)["sst"].to_numpy()


def write_store(draw):
    import xarray

    ocean = xarray.load_dataset(write_netcdf(draw.folder / "in.nc", field(draw, CUBE)))
    ocean.to_zarr(draw.folder / "in.zarr", mode="w", consolidated=False)
    return ocean, draw.folder / "in.zarr"


@row("read Zarr")
def read_zarr(draw):
    _, path = write_store(draw)
    return Case({"xarray": lambda: store_data(path)}, {"path": path}, "read(path)")


@row("write Zarr")
def write_zarr(draw):
    (ocean, source), target = write_store(draw), draw.folder / "out.zarr"
    peers = {"xarray": lambda: ocean.to_zarr(target, mode="w", consolidated=False)}
    return writing(source, target, peers, lambda: store_data(target))


@row("read .npy")
def read_npy(draw):
    path = draw.folder / "cube.npy"
    np.save(path, field(draw, CUBE))
    return Case({"NumPy": lambda: np.load(path)}, {"path": path}, "read(path)")


@row("write .npy")
def write_npy(draw):
    data, source, target = field(draw, CUBE), draw.folder / "in.npy", draw.folder / "out.npy"
    np.save(source, data)
    return writing(source, target, {"NumPy": lambda: np.save(target, data)}, lambda: np.load(target))

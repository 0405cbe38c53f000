"""Writes simulated PNG and TIFF files into the folder sys.argv[1], and reports the pixels that went into them."""

import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import tifffile
from answers import answer, report
from PIL import Image

folder = Path(sys.argv[1])
random = np.random.default_rng(3)


def pixels(dtype, *channels, size=(21, 37)):
    if np.dtype(dtype).kind == "f":
        return random.normal(size=(*size, *channels)).astype(dtype)
    return random.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, (*size, *channels), dtype=dtype)


def gaps(values, where):
    values = values.astype(float)
    values[where] = np.nan
    return values


def pillow(name, image, expected, **settings):
    image.save(folder / name, **settings)
    answer(folder / name, expected, origin="top")


def tiff(name, values, expected=None, coords=None, **settings):
    tifffile.imwrite(folder / name, values, **{"photometric": "minisblack", **settings})
    answer(folder / name, values if expected is None else expected, coords=coords, origin="top")


def interlaced_png(name, values):
    """Pillow writes neither 16-bit colour nor interlacing."""

    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    steps = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]
    rows = [b"\0" + row.astype(">u2").tobytes() for y, x, dy, dx in steps for row in values[y::dy, x::dx]]
    header = struct.pack(">IIBBBBB", values.shape[1], values.shape[0], 16, 2, 0, 0, 1)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"".join(rows))) + chunk(b"IEND", b"")
    (folder / name).write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)
    assert np.array_equal(Image.open(folder / name), values >> 8)
    answer(folder / name, values)


grey, deep, rgb, rgba, real = pixels("u1"), pixels("u2"), pixels("u1", 3), pixels("u1", 4), pixels("f4")
rgba[::3, ::2, 3] = 0
hidden = rgba[..., 3] == 0
colours = random.integers(0, 256, (4, 3), dtype="u1")
indexed = Image.fromarray(grey % 4)
indexed.putpalette(colours.tobytes())

for kind in ["png", "tif"]:
    for name, values in {"grey": grey, "deep": deep, "rgb": rgb, "bilevel": grey > 99}.items():
        pillow(f"{name}.{kind}", Image.fromarray(values), values)
    pillow(f"rgba.{kind}", Image.fromarray(rgba), gaps(rgba[..., :3], hidden))
    pillow(f"grey-alpha.{kind}", Image.fromarray(rgba[..., 2:]), gaps(rgba[..., 2], hidden))
    pillow(f"palette.{kind}", indexed, colours[grey % 4])
pillow("palette-clear.png", indexed, gaps(colours[grey % 4], grey % 4 == 2), transparency=2)
pillow("grey-clear.png", Image.fromarray(deep), gaps(deep, deep == deep[0, 0]), transparency=int(deep[0, 0]))
pillow("rgb-clear.png", Image.fromarray(rgb), gaps(rgb, (rgb == rgb[1, 1]).all(2)), transparency=tuple(rgb[1, 1].tolist()))
interlaced_png("interlaced.png", pixels("u2", 3))

PREDICTOR = 317
runs = np.repeat(pixels("u1", size=(120, 100)) // 16, 3, axis=1)
for codec in ["tiff_lzw", "packbits", "tiff_adobe_deflate"]:
    pillow(f"{codec}.tif", Image.fromarray(runs), runs, compression=codec)
pillow("lzw-differences.tif", Image.fromarray(rgb), rgb, compression="tiff_lzw", tiffinfo={PREDICTOR: 2})
pillow("float-planes.tif", Image.fromarray(real), real, compression="tiff_lzw", tiffinfo={PREDICTOR: 3})
Image.fromarray(rgb).save(folder / "jpeg.tif", compression="jpeg")
Image.fromarray(rgb).save(folder / "photo.jpg")

for dtype in ["i1", "i2", "u2", "i4", "u4", "f2", "f4", "f8"]:
    tiff(f"{dtype}-little.tif", pixels(dtype), rowsperstrip=4)
    tiff(f"{dtype}-big.tif", pixels(dtype), byteorder=">", compression="zlib", predictor=dtype[0] != "f")
tiff("bigtiff.tif", real, bigtiff=True)
tiff("tiled-rgb.tif", rgb, photometric="rgb", tile=(16, 16), compression="zlib", predictor=True)
tiff("planar.tif", np.moveaxis(rgb, 2, 0), rgb, photometric="rgb", planarconfig="separate", tile=(16, 32))
tiff("stack.tif", np.stack([real, real + 1]))
answer(folder / "stack.tif", real + 1, {"hdu": 1})

elevation = pixels("i2")
elevation[2:4] = -9999
geo = [
    (33550, "d", 3, (0.5, 0.25, 0)),
    (33922, "d", 6, (0, 0, 0, 10, 50, 0)),
    (34735, "H", 8, (1, 1, 0, 1, 1024, 0, 1, 2)),
    (42113, "s", 0, "-9999"),
]
centres = {0: 50 - 0.25 * (np.arange(21) + 0.5), 1: 10 + 0.5 * (np.arange(37) + 0.5)}
tiff("geo.tif", elevation, gaps(elevation, elevation == -9999), centres, extratags=geo)
lowest = np.where(real > 1, np.finfo("f4").min, real)
tiff("geo-float.tif", lowest, gaps(real, real > 1), extratags=[(42113, "s", 0, "-3.4028234663852886e+38")])
with tifffile.TiffWriter(folder / "masked.tif") as writer:
    writer.write(deep)
    writer.write(grey > 99, subfiletype=4, photometric="mask")
    writer.write(deep[::2, ::2], subfiletype=1)
answer(folder / "masked.tif", gaps(deep, grey <= 99))
report()

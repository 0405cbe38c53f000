// The tables that an image's keywords name: they go with a result, and where they are absent nothing is made up.
import { read, rebin, select, smooth, smoothFile, write } from "nanvolve";
import { expect, test } from "vitest";
import { warningsOf } from "../support/arrays.js";
import { runPython } from "../support/python.js";
import { useFolder } from "./peers.js";

const file = useFolder();
const START = `import os, sys, numpy as np
from astropy.io import fits
from astropy.wcs import WCS, DistortionLookupTable
os.chdir(sys.argv[1])`;
const python = (code) => runPython(`${START}\n${code}`, [file()]);

python(`
random = np.random.default_rng(1)
wcs = WCS(naxis=2)
wcs.wcs.ctype, wcs.wcs.crval, wcs.wcs.crpix, wcs.wcs.cdelt = ["RA---TAN", "DEC--TAN"], [30, 40], [20, 15], [-1e-4, 1e-4]
shifts = lambda: DistortionLookupTable(random.normal(0, 0.4, (7, 9)).astype("f4"), (1, 2), (0, 6), (6, 7))
wcs.cpdis1, wcs.cpdis2, wcs.det2im1 = shifts(), shifts(), shifts()
hdus = wcs.to_fits()
hdus[0].data = np.ones((36, 48), "f4")
hdus.writeto("distorted.fits")
hdus[0].writeto("bare.fits")

keys = {}
for n, kind in [(1, "RA---TAB"), (2, "DEC--TAB")]:
    keys |= {f"CTYPE{n}": kind, f"CUNIT{n}": "deg", f"CRPIX{n}": 1, f"CRVAL{n}": 1, f"CDELT{n}": 1}
    keys |= {f"PS{n}_0": "WCS-TAB", f"PS{n}_1": "COORDS", f"PV{n}_3": n}
y, x = np.indices((36, 48))
places = np.stack([30 + 1e-3 * x + 1e-5 * y**2, 40 + 1e-3 * y + 1e-5 * x * y], -1)
table = fits.BinTableHDU.from_columns([fits.Column("COORDS", f"{places.size}D", "deg", dim="(2,48,36)", array=[places])], name="WCS-TAB")
fits.HDUList([fits.PrimaryHDU(hdus[0].data, fits.Header(keys)), table]).writeto("tabulated.fits")

def cube(name, widths, **more):
    header = WCS(wcs.to_header()).to_header()
    header.update(CTYPE3="FREQ", BUNIT="Jy/beam", CASAMBM=True, HISTORY="AIPS CLEAN BMAJ= 1E-3 BMIN= 1E-3 BPA= 0", **more)
    columns = [fits.Column(key, "E", array=widths) for key in ["BMAJ", "BMIN", "BPA"]]
    tables = [fits.BinTableHDU.from_columns(columns, name="BEAMS")] if widths else []
    fits.HDUList([fits.PrimaryHDU(np.ones((2, 9, 9)), header), *tables]).writeto(name)
cube("no-table.fits", [])
cube("common.fits", [], BMAJ=2 / 3600)
cube("cut.fits", [1, 2, 3], BMAJ=1 / 3600)
cube("alike.fits", [2, 2, 2])`);

test.each(["distorted", "tabulated"])(
  "astropy places the pixels of a %s image's part as it does the source's",
  async (name) => {
    warningsOf(() => {
      const part = select(read(file(`${name}.fits`)), { 0: { index: [6, 30] }, 1: { index: [4, 44] } });
      write(file(`${name}-part.fits`), rebin(part, [3, 2]));
    });
    await smoothFile(file(`${name}.fits`), file(`${name}-whole.fits`), { box: 3 });
    const cut = { box: 3, select: { 0: { index: [6, 30] } } };
    expect((await smoothFile(file(`${name}.fits`), file(`${name}-cut.fits`), cut)).leftOut).toEqual([]);
    python(`
def places(name, x, y):
    with fits.open(name) as hdus:
        return WCS(hdus[0].header, hdus).all_pix2world(x, y, 0)
y, x = np.indices((8, 20)).reshape(2, -1)
for name, there in [("part", (4.5 + 2 * x, 7 + 3 * y)), ("whole", (x, y)), ("cut", (x, 6 + y))]:
    assert np.allclose(places(f"${name}-{name}.fits", x, y), places("${name}.fits", *there), rtol=0, atol=1e-10), name`);
  },
);

test("keywords that name absent distortions are not written", () => {
  write(file("bare-out.fits"), read(file("bare.fits")));
  python(`hdus = fits.open("bare-out.fits")\nassert not WCS(hdus[0].header, hdus).has_distortion`);
});

test.each(["no-table", "cut"])("the cube %s gets no beam that may be another plane's", (name) => {
  const said = warningsOf(() => {
    const cube = read(file(`${name}.fits`));
    expect(cube.beam).toBeUndefined();
    expect(() => smooth(cube, { fwhm: "1 arcsec" })).toThrow(/no beam/);
  });
  expect(said).toEqual([expect.stringContaining("so the array has no beam")]);
});

test.each(["common", "alike"])("the cube %s has one evident beam", (name) => {
  const said = warningsOf(() => expect(Number.parseFloat(read(file(`${name}.fits`)).beam.major)).toBeCloseTo(2, 9));
  expect(said).toEqual([]);
});

test("an ASCII table comes back whole", async () => {
  python(`
values = {"time": ("I3", [1, 2, 3, 4]), "a": ("F6.1", [3, 6, -99, 1]), "note": ("A4", ["x", "y y", "", "z"]), "b": ("I4", [0, 3, 0, 9])}
table = fits.TableHDU.from_columns([fits.Column(name, form, array=array) for name, (form, array) in values.items()])
fits.HDUList([fits.PrimaryHDU(), table]).writeto("ascii.fits")`);
  await smoothFile(file("ascii.fits"), file("ascii-out.fits"), { box: 3, missing: -99, coverage: true });
  expect(read(file("ascii-out.fits"), { column: "a" }).data[2]).toBeNaN();
  python(`
with fits.open("ascii-out.fits") as hdus:
    hdus.verify("exception")
    table = hdus[1].data
    assert type(hdus[1]) is fits.TableHDU and (list(table["time"]), list(table["note"])) == ([1, 2, 3, 4], ["x", "y y", "", "z"])
    np.testing.assert_allclose([table["a"], table["b"]], [[4.5, 4.5, np.nan, 1], [1.5, 1, 4, 4.5]], rtol=1e-14)`);
});

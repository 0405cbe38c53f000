// The cells that Variable… runs, in a Python that cannot import nanvolve.
import { readdirSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { MODULES, pythonExportCell, pythonListCell } from "../../packages/labextension/src/jupyter/python-variables.ts";
import { reviveVariable } from "../../packages/labextension/src/worker/variable.ts";
import { runPython } from "../support/python.js";

const notebookOf = (cells) => `
import json, sys
sys.modules["nanvolve"] = None
import IPython.display, numpy as np, pandas as pd, xarray as xr
from astropy import nddata
from astropy.io import fits
stored = xr.DataArray(np.int16([2, -99, 6]), {"x": ("x", [0, 2, 4], {"units": "km"})}, attrs={"_FillValue": -99, "scale_factor": 0.5})
frame = pd.DataFrame({"t": [1.0, 2], "p": [3, 4], "note": ["a", "b"]}, pd.to_datetime([0, 1], unit="D", utc=True))
ccd = nddata.CCDData(np.ones((2, 2)), unit="adu", mask=np.eye(2), uncertainty=nddata.StdDevUncertainty(np.full((2, 2), 3)))
image = fits.ImageHDU(np.ones((2, 2), "f4"), fits.Header({"BUNIT": "Jy/beam", "BMAJ": 0.01, "BMIN": 0.01}), "SCI")
hdus = fits.HDUList([fits.PrimaryHDU(), image, fits.ImageHDU(np.int16([[0, 1], [0, 0]]), name="DQ")])
words = np.array(["a"])
_answers = []
IPython.display.display = lambda bundle, raw: _answers.extend(bundle.values())
for _cell in ${JSON.stringify(cells)}:
    exec(_cell)
print(json.dumps([_answers, [name for name in sys.modules if "nanvolve_" in name]]))
`;

const NAMES = ["stored", 'frame["p"]', "ccd", "hdus", "frame"];
let listed;
let leftBehind;
let exported;

beforeAll(() => {
  const source = notebookOf([pythonListCell(), ...NAMES.map(pythonExportCell)]);
  const [[list, ...values], modules] = JSON.parse(runPython(source));
  [listed, leftBehind] = [JSON.parse(list), modules];
  exported = (name) => reviveVariable(values[NAMES.indexOf(name)], name);
});

test("they carry every adapter, and leave none behind", () => {
  const files = readdirSync("packages/python/nanvolve/_objects").filter((name) => name.endsWith(".py"));
  expect(Object.keys(MODULES).sort()).toEqual(files.map((name) => name.slice(0, -3)).sort());
  expect(leftBehind).toEqual([]);
});

test("arrays, columns and astropy's objects are listed", () => {
  expect(listed).toEqual(["stored", 'frame["t"]', 'frame["p"]', "ccd", "image", "hdus"]);
});

test("a DataArray is decoded", () => {
  expect(exported("stored")).toMatchObject({ data: Float64Array.of(1, Number.NaN, 3), axisInfo: [{ unit: "km" }] });
});

test("a column has its times, and a whole frame is refused", () => {
  expect(exported('frame["p"]')).toMatchObject({ name: "p", coords: [Float64Array.of(0, 86_400_000)] });
  expect(() => exported("frame")).toThrow("frame has several arrays: t, p");
});

test("masks, flags, errors and beams come along", () => {
  const [ccd, image] = ["ccd", "hdus"].map(exported);
  expect([[...ccd.data], ccd.variance.data[1], ccd.unit]).toEqual([[Number.NaN, 1, 1, Number.NaN], 9, "adu"]);
  expect([[...image.data], image.beam.major]).toEqual([[1, Number.NaN, 1, 1], "36 arcsec"]);
});

// What a TIFF says of its bands, its place and its voxels comes back, as GDAL and tifffile read it.
import { read, rebin, select, smooth, smoothFile, write } from "nanvolve";
import { expect, test } from "vitest";
import { expectClose } from "../support/arrays.js";
import { runPython } from "../support/python.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
runPeer("tiff_kinds.py", [file()]);
const opened = (name, options) => read(file(`${name}.tif`), options);

/** Writes arrays under these names, and runs assertions in which `gdal(name)` and `tiff(name)` open them. */
function check(arrays, assertions) {
  for (const [name, array] of Object.entries(arrays)) write(file(`out-${name}.tif`), array);
  const start = `import sys, numpy as np, rasterio, tifffile
from rasterio.transform import RPCTransformer
gdal = lambda name: rasterio.open(f"{sys.argv[1]}/out-{name}.tif")
tiff = lambda name: tifffile.TiffFile(f"{sys.argv[1]}/out-{name}.tif")`;
  runPython(`${start}\n${assertions}`, [file()]);
}

test("bands keep their names, units, tags and colours", () => {
  const bands = opened("bands");
  expect(bands.axisInfo[2].labels).toEqual(["B04", "B08", "heat"]);
  const arrays = {
    bands: smooth(bands, { box: 3 }),
    one: select(bands, { channel: "B08" }),
    colours: smooth(opened("colours"), { box: 3 }),
  };
  check(
    arrays,
    `
bands, one = gdal("bands"), gdal("one")
assert (bands.descriptions, bands.units) == (("B04", "B08", "heat"), ("W", "W", "K"))
assert bands.tags(2) == one.tags(1) == {"WAVELENGTH": "842"} and bands.tags(ns="IMAGERY") == {"CLOUDCOVER": "3"}
assert (bands.tags()["TIFFTAG_COPYRIGHT"], bands.tags()["MISSION"]) == ("simulated", "none")
assert (one.descriptions, one.units) == (("B08",), ("W",))
assert [colour.name for colour in gdal("colours").colorinterp] == ["red", "green", "blue", "undefined"]`,
  );
});

test("control points and cameras follow a cut and a bin", () => {
  const names = ["points", "camera", "camera-rpb", "camera-txt"];
  const part = (name) => rebin(opened(name, { select: { y: { index: [2, 12] }, x: { index: [4, 16] } } }), 2);
  check(
    Object.fromEntries(names.map((name) => [name, part(name)])),
    `
points, crs = gdal("points").gcps
assert crs.to_epsg() == 4326 and [(p.row, p.col, p.x, p.y, p.z) for p in points[::3]] == [(-1, -2, 5, 40, 7), (5, 6, 7, 38.5, 7)]
for name in ["camera", "camera-rpb", "camera-txt"]:
    # The source has this place at row 2.5 and column 11.5, from its corner.
    assert np.allclose(RPCTransformer(gdal(name).rpcs).rowcol(5.05, 40.05, op=float), (0.25, 3.75)), name`,
  );
});

test.each(["camera-rpb", "camera-txt"])("the camera beside %s does not outlast it", (name) => {
  expect(opened(name).source.tiff.camera).toHaveLength(92);
  write(file(`${name}.tif`), [[1, 2]], { overwrite: true });
  expect(opened(name).source.tiff.camera).toBeUndefined();
});

test("a stack has voxels, and is written as pages with them", () => {
  const cells = opened("cells");
  expect(cells.axisInfo.map(({ name, unit }) => `${name} ${unit}`)).toEqual([
    "time s",
    "z um",
    "channel ",
    "y um",
    "x um",
  ]);
  expect(cells.coords.map((values) => values[1])).toEqual([2, 1.5, 1, 0.2, 0.2]);
  expect(opened("ome").coords.map((values) => values[1])).toEqual([1.5, 0.2, 0.2]);
  const binned = rebin(smooth(cells, { box: "0.6 um", axes: ["y", "x"] }), [1, 1, 1, 2, 2]);
  check(
    {
      cells: binned,
      frame: select(cells, { time: { index: 1 }, channel: { index: 1 } }),
      ome: opened("ome"),
      pages: opened("pages"),
    },
    `
cells = tiff("cells")
said, page = cells.imagej_metadata, cells.pages[0]
assert (cells.series[0].axes, cells.asarray().shape, len(cells.pages), page.dtype) == ("TZCYX", (3, 5, 2, 6, 8), 30, "f4")
assert [said[key] for key in ["unit", "spacing", "finterval", "mode"]] == ["um", 1.5, 2, "composite"] and page.resolution == (2.5, 2.5)
assert [table[:, 9].tolist() for table in said["LUTs"]] == [[0, 9, 0], [9, 0, 9]]
assert said["Info"] == "lens = 63×" and tiff("frame").imagej_metadata["Labels"] == [f"page {page}" for page in range(11, 20, 2)]
assert tiff("ome").series[0].axes == "ZYX" and tiff("pages").asarray()[4, 1, 11, 15] == 1919`,
  );
  const back = opened("out-cells");
  expectClose(back, binned, 1e-3);
  expect(back.coords[4][0]).toBeCloseTo(0.1, 9);
  expect(back.history).toEqual(binned.history);
});

test("an OME-TIFF stays one, with its channels and its voxels", async () => {
  const dyes = opened("dyes");
  expect(dyes.axisInfo[0].labels).toEqual(["DAPI", "α-tubulin", "actin"]);
  const part = rebin(select(dyes, { channel: { index: [1, 3] }, x: { index: [4, 16] } }), [1, 1, 2, 2]);
  await smoothFile(file("dyes.tif"), file("out-whole.tif"), { fwhm: "1 um", axes: ["y", "x"] });
  check(
    { dyes: part, dye: select(dyes, { channel: "actin" }), slide: opened("slide") },
    `
image = lambda name: tifffile.xml2dict(tiff(name).ome_metadata)["OME"]["Image"]
part, whole = image("dyes")["Pixels"], image("whole")["Pixels"]
assert (tiff("dyes").series[0].kind, tiff("dyes").series[0].axes, tiff("dyes").asarray().shape) == ("ome", "CZYX", (2, 5, 6, 6))
assert [(own["Name"], own["Color"]) for own in part["Channel"]] == [("α-tubulin", 16711935), ("actin", -16776961)]
assert [part[f"PhysicalSize{axis}"] for axis in "XYZ"] == [0.4, 0.4, 1.5] and "Plane" not in part
assert image("whole")["Name"] == "simulated" and [plane["ExposureTime"] for plane in whole["Plane"]] == [0.5] * 15
assert image("dye")["Pixels"]["Channel"]["Name"] == "actin"
assert np.array_equal(tiff("dye").asarray(), tifffile.imread(f"{sys.argv[1]}/dyes.tif")[2])
assert tiff("slide").series[0].axes == "YXS" and np.array_equal(tiff("slide").asarray(), tifffile.imread(f"{sys.argv[1]}/slide.tif"))`,
  );
  const back = opened("out-dyes");
  expectClose(back, part, 0);
  expect(back.axisInfo).toEqual(part.axisInfo);
  expect(back.coords[3][0]).toBeCloseTo(0.9, 9);
});

test("a map keeps its colour table for as long as its values are entries of it", async () => {
  const classes = opened("classes");
  await smoothFile(file("classes.tif"), file("out-most.tif"), { box: 3, statistic: "max", memory: 1e6 });
  // Only the last rows become fractions, when earlier tiles have been stored.
  const weights = { data: classes.data.map((_, at) => Number(at >= 590 * 300 || at % 300 === 0)), shape: [600, 300] };
  const late = { kernel: [[1, 1, 1]], weights, gaps: "keep" };
  await smoothFile(file("classes.tif"), file("out-late.tif"), { ...late, memory: 1e6 });
  expectClose(opened("out-late"), smooth(classes, late), 1e-12);
  check(
    { classes, full: opened("full"), mean: smooth(classes, { box: 3 }) },
    `
source = rasterio.open(f"{sys.argv[1]}/classes.tif")
for name, gap in [("classes", 255), ("most", 255), ("full", None)]:
    assert (gdal(name).dtypes, gdal(name).nodata, gdal(name).colormap(1)[9]) == (("uint8",), gap, (9, 246, 7, 255)), name
assert np.array_equal(gdal("classes").read(), source.read()) and gdal("most").read(1)[20, 19] == 1
assert gdal("mean").dtypes == gdal("late").dtypes == ("float64",)
assert [gdal(name).colorinterp[0].name for name in ("classes", "most", "mean", "late")] == ["palette", "palette", "gray", "gray"]`,
  );
});

test.each(["bands", "cells"])("every array that was written with %s is smoothed or copied", async (name) => {
  const main = opened(name);
  const [model, model_err, mask] = [2, 0.5, 3].map((factor) => ({
    data: main.data.map((value) => (factor * value) % 7),
    shape: main.shape,
  }));
  write(file(`${name}-all.tif`), main, { extras: { mask, model, model_err } });
  const options = { box: 3, axes: ["y", "x"] };
  const outcome = await smoothFile(file(`${name}-all.tif`), file(`${name}-smooth.tif`), options);
  expect(outcome).toMatchObject({ copied: ["mask"], leftOut: [] });
  const back = (variable) => opened(`${name}-smooth`, { variable });
  expectClose(back(), smooth(main, options), 1e-3);
  expectClose(back("mask"), mask, 0);
  const variance = { ...model_err, data: model_err.data.map((sigma) => sigma ** 2) };
  const expected = smooth({ ...main, ...model, variance }, options);
  expectClose(back("model"), expected, 1e-5);
  expectClose(back("model").variance, expected.variance, 1e-5);
});

test("bands that were stored pixel by pixel stay so, over several tiles and blocks", async () => {
  runPython(
    `import sys, numpy as np, tifffile
values = np.sin(np.arange(300 * 270 * 3, dtype="f4")).reshape(300, 270, 3)
tifffile.imwrite(sys.argv[1] + "/mixed.tif", values, photometric="rgb")
tifffile.imwrite(sys.argv[1] + "/apart.tif", values.transpose(2, 0, 1), photometric="rgb", planarconfig="separate")`,
    [file()],
  );
  await smoothFile(file("mixed.tif"), file("out-blocks.tif"), { box: 3, memory: 4e6 });
  expectClose(opened("out-blocks"), smooth(opened("mixed"), { box: 3 }), 1e-6);
  check(
    { mixed: opened("mixed"), apart: opened("apart") },
    `
for name in ["mixed", "apart"]:
    assert np.array_equal(tiff(name).asarray(), tifffile.imread(f"{sys.argv[1]}/{name}.tif"))
assert np.array_equal(gdal("mixed").read(), gdal("apart").read())`,
  );
});

test("a stack with errors and extras is still that stack, and they come back", () => {
  const withErrors = (array) => ({
    ...array,
    variance: { data: array.data.map((value) => value + 1), shape: array.shape },
  });
  const arrays = { noisy: withErrors(opened("cells")), plain: withErrors(opened("pages")) };
  check(
    arrays,
    `
noisy = tiff("noisy")
assert (noisy.series[0].axes, noisy.asarray().shape, noisy.imagej_metadata["unit"]) == ("TZCYX", (3, 5, 2, 12, 16), "um")
assert (noisy.asarray() == tifffile.imread(f"{sys.argv[1]}/cells.tif")).all()
assert (tiff("plain").asarray(series=1) == tiff("plain").asarray() + 1).all()`,
  );
  for (const [name, array] of Object.entries(arrays)) {
    const back = opened(`out-${name}`);
    expect([back.axisInfo, back.coords]).toEqual([array.axisInfo, array.coords]);
    expectClose(back, array, 0);
    expectClose(back.variance, array.variance, 0);
  }
  expect(opened("out-noisy", { hdu: 2 }).variance.data[0]).toBe(arrays.noisy.variance.data[2 * 12 * 16]);
  write(file("two.tif"), opened("cells"), { extras: { model: { ...arrays.noisy.variance, unit: "K" } } });
  expect(opened("two", { variable: "model" })).toMatchObject({
    name: "model",
    unit: "K",
    data: { 0: arrays.noisy.variance.data[0] },
  });
});

test("a sample that comes to equal the no-data value in a late tile keeps it, and earlier gaps stay gaps", async () => {
  const options = { kernel: [[1], [1], [0]] };
  await smoothFile(file("zero.tif"), file("out-zero.tif"), { ...options, memory: 1e6 });
  const expected = smooth(opened("zero"), options);
  expect([expected.data[0], expected.data.includes(0)]).toEqual([Number.NaN, true]);
  expectClose(opened("out-zero"), expected, 0);
});

test("errors come back with their array, and not as more bands", () => {
  const bands = opened("bands");
  const error = { data: bands.data.map((value) => value / 2), shape: bands.shape };
  write(file("out-errors.tif"), bands, { extras: { error } });
  expect(opened("out-errors").shape).toEqual(bands.shape);
  const band = opened("out-errors", { variable: "B08" });
  expect([band.data[0], band.variance.data[0]]).toEqual([192, 96 ** 2]);
});

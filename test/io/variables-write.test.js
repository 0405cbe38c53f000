// Writing NetCDF and Zarr. Each case writes a file, and xarray then checks them all in one run.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { collapse, convolve, decode, read, rebin, select, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { runPython } from "../support/python.js";
import { casesFrom, useFolder } from "./peers.js";

const file = useFolder();
casesFrom("variable_forms.py", file());
const FORMATS = { netcdf: "nc", netcdf3: "nc", zarr2: "zarr", zarr3: "zarr" };
const checks = [];

/** `make` takes the source's array, and gives the arguments of `write`. In `code`, `ours` and `source` are datasets. */
function check(title, source, make, code, formats = Object.keys(FORMATS)) {
  for (const format of formats) {
    const path = file(`out-${checks.length}.${FORMATS[format] ?? "zarr"}`);
    const [array, options] = [make(source && read(file(source)))].flat();
    write(path, array, { format, ...options });
    checks.push({ title: `${title} (${format})`, path, source: source && file(source), code });
  }
}

const same = (array) => array;
for (const source of [
  "ocean.nc",
  "classic.nc",
  "ocean2.zarr",
  "noleap.nc",
  "360_day.nc",
  "year-one.nc",
  "curvilinear.nc",
  "projected.nc",
])
  check(`${source} comes back identical`, source, same, "assert_identical(ours, source)");
check(
  "packed values are written as floats",
  "packed-f4.nc",
  same,
  "assert_identical(ours, source); assert ours.sst.encoding['dtype'] == 'f4'",
);
check("a store keeps its version", "ocean2.zarr", same, "assert zarr.open(path).metadata.zarr_format == 2", ["zarr"]);
check(
  "and its sharding",
  "sharded.zarr",
  same,
  "assert_identical(ours, source); assert zarr.open(path)['sst'].shards",
  ["zarr"],
);
check(
  "a selection is xarray's",
  "ocean.nc",
  (sst) => select(sst, { time: "1997-03", lat: [-20, 50] }),
  `assert ours.attrs.pop("history").startswith(source.attrs.pop("history") + "\\nselect: time 1997-03-01")
assert_identical(ours, source.isel(time=2, lat=slice(2, 5)))`,
);
check(
  "across the seam, the bounds turn with the longitudes",
  "ocean.nc",
  (sst) => select(sst, { lon: [-50, 50] }),
  `assert list(ours.lon) == [-45, -15, 15, 45]
assert ours.lon_bnds.values.tolist() == [[-60, -30], [-30, 0], [0, 30], [30, 60]]
np.testing.assert_array_equal(ours.sst, source.sst.isel(lon=[10, 11, 0, 1]))`,
);
check(
  "blocks get their outer bounds",
  "ocean.nc",
  (sst) => rebin(sst, 3, { axes: ["lon"] }),
  `assert_allclose(ours.sst, source.sst.coarsen(lon=3).mean())
assert ours.lon_bnds.values.tolist() == [[0, 90], [90, 180], [180, 270], [270, 360]]`,
);
check(
  "2-D longitudes are averaged across the seam",
  "curvilinear.nc",
  (tos) => rebin(tos, 2),
  "assert (ours.nav_lon[0] % 360).values.tolist() == [355, 5, 15]; assert_allclose(ours.nav_lat.variable, source.coarsen(y=2, x=2).mean().nav_lat.variable)",
);
check(
  "a collapsed axis leaves nothing behind",
  "ocean.nc",
  (sst) => collapse(sst, "time", "mean"),
  "assert_allclose(ours.sst, source.sst.mean('time'))",
);
check(
  "a mode shifts the coordinates",
  "projected.nc",
  (rain) => convolve(rain, [[0, 1, 0]], { mode: "valid", nanTreatment: "propagate" }),
  "assert_equal(ours.rain.coords.to_dataset(), source.rain.isel(x=slice(1, -1)).coords.to_dataset()); assert_identical(ours.lambert, source.lambert)",
  ["netcdf"],
);
check(
  "edited coordinates and attributes are honoured",
  "ocean.nc",
  (sst) => ({
    ...sst,
    coords: [sst.coords[0].map((time) => time + 1500), sst.coords[1].map((lat) => lat / 5), sst.coords[2]],
    header: { ...sst.header, title: "new", note: "mine" },
  }),
  `assert (abs(ours.time.values - source.time.values - np.timedelta64(1500, "ms")) < np.timedelta64(1, "us")).all()
assert list(ours.lat) == [-15, -9, -3, 3, 9, 15] and "lat_bnds" not in ours and "bounds" not in ours.lat.attrs
assert (ours.attrs["title"], ours.sst.attrs["note"]) == ("new", "mine")`,
);
check(
  "extras are variables beside the main one",
  "ocean.nc",
  (sst) => [sst, { extras: { error: { ...sst, data: Float64Array.from(sst.data, (value) => value / 8), unit: "K" } } }],
  "assert_equal(ours.error, source.sst / 8); assert ours.error.units == 'K' and ours.sst.ancillary_variables == 'error'",
);
check(
  "a series from text has its dates",
  undefined,
  () => decode(Buffer.from("date,../co2 level (ppm)\n1958-03-29,316\n1958-04-05T06:00:00.25,\n")),
  `[values] = ours.data_vars.values()
assert list(ours.date.values) == [np.datetime64("1958-03-29"), np.datetime64("1958-04-05T06:00:00.25")]
assert values.units == "ppm" and values[0] == 316 and values[1].isnull()`,
);
check(
  "plain data of several chunks",
  undefined,
  () => ({ data: Float32Array.from({ length: 2 * 701 * 603 }, (_, i) => i), shape: [2, 701, 603] }),
  "assert not ours.coords; np.testing.assert_array_equal(ours['data'], np.arange(2 * 701 * 603).reshape(2, 701, 603))",
);
check(
  "a square array that was transposed by hand does not get its source's bounds",
  "ocean.nc",
  (sst) => {
    const square = select(sst, { time: { index: 0 }, lon: { index: [0, 6] } });
    return { ...square, coords: square.coords.toReversed(), axisInfo: square.axisInfo.toReversed() };
  },
  "assert ours.sst.dims == ('lon', 'lat') and ours.lon[0] == 15 and ours.lat.units == 'degrees_north' and 'lat_bnds' not in ours",
  ["netcdf"],
);
check(
  "the smoothed share of a boolean mask stays a number",
  "mask.nc",
  (mask) => rebin(mask, 2),
  "assert list(ours.land) == [0.5, 1]",
  ["netcdf"],
);
const utm = { epsg: 32725, isGeographic: false, unit: "m", axes: [0, 1], transform: [30, 0, 1000, 0, -30, 9000] };
const metres = ["y", "x"].map((name) => ({ name, unit: "m", kind: "number" }));
const map = {
  data: new Float64Array(6),
  shape: [2, 3],
  coords: [
    [8985, 8955],
    [1015, 1045, 1075],
  ],
  axisInfo: metres,
  name: "dem",
  crs: utm,
};
check(
  "GDAL places a map",
  undefined,
  () => map,
  `with rasterio.open(f'netcdf:{path}:dem') as file: assert (file.crs.to_epsg(), file.transform[:6]) == (32725, (30, 0, 1000, 0, -30, 9000))
assert ours.crs.grid_mapping_name == "transverse_mercator" and ours.crs.longitude_of_central_meridian == -33`,
  ["netcdf3"],
);
const parkes = new URL("../../notebooks/data/parkes-1904-66.fits", import.meta.url);
check(
  "a FITS image keeps its keywords and beam",
  undefined,
  () => read(parkes),
  "[image] = ours.data_vars.values(); assert ours.CTYPE1.startswith('RA') and 'BITPIX' not in ours.attrs and image.units == 'JY/BEAM' and image.beam_major",
  ["netcdf"],
);

writeFileSync(file("checks.json"), JSON.stringify(checks));
const outcomes = JSON.parse(
  runPython(readFileSync(new URL("peers/xarray_checks.py", import.meta.url), "utf8"), [file("checks.json")]),
);

test.each(checks)("$title", ({ title }) => expect(outcomes[title]).toBeNull());

test("what is written is read again with its labels", () => {
  write(file("map.nc"), map);
  expect(read(file("map.nc")).crs).toMatchObject(utm);
  const sst = read(file("ocean.nc"));
  write(file("again.zarr"), sst, { extras: { error: sst } });
  expect(read(file("again.zarr"))).toMatchObject({
    data: sst.data,
    coords: sst.coords,
    axisInfo: sst.axisInfo,
    history: sst.history,
  });
});

test.each([
  ["a.nc", { error: [1, 2, 3] }, /extras.error has shape \[3\], but must have the data's, \[2\]/],
  ["a.npy", { error: [1, 2] }, /no place in a .npy file/],
  ["a.zarr", { data: [1, 2] }, /name of another variable/],
  ["a.nc", [[1, 2]], /must name each array/],
])("%s refuses the extras %j", (name, extras, message) => {
  expect(() => write(file(name), [1, 2], { extras })).toThrow(message);
  expect(existsSync(file(name))).toBe(false);
});

describe("a Zarr folder", () => {
  test("is replaced whole, and only on request", () => {
    const path = file("replaced.zarr");
    write(path, [1, 2], { extras: { old: [3, 4] } });
    expect(() => write(path, [5, 6])).toThrow(/overwrite: true/);
    write(`${path}/`, [5, 6], { overwrite: true });
    expect(readdirSync(path).sort()).toEqual(["data", "zarr.json"]);
    expect([...read(path).data]).toEqual([5, 6]);
    expect(readdirSync(file()).filter((name) => name.startsWith("."))).toEqual([]);
  });

  test("never replaces a folder of other files", () => {
    mkdirSync(file("thesis.zarr"));
    writeFileSync(file("thesis.zarr/draft.txt"), "mine");
    expect(() => write(file("thesis.zarr"), [1], { overwrite: true })).toThrow(/not a Zarr store/);
    expect(readdirSync(file("thesis.zarr"))).toEqual(["draft.txt"]);
  });
});

// What NetCDF, HDF5 and Zarr files declare beside their values, and what comes back.
import { collapse, read, rebin, select, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { runPython } from "../support/python.js";
import { runPeer, useFolder } from "./peers.js";

const file = useFolder();
runPeer("coordinate_forms.py", [file()]);
const _ = Number.NaN;
const auxOf = ({ auxCoords }, name) => auxCoords.find((aux) => aux.name === name);

describe("coordinates", () => {
  test("positions, areas and bounds are labels", () => {
    const ocean = read(file("ocean.nc"));
    expect([...ocean.bounds[0]]).toEqual([0, 10, 10, 30, 30, 100]);
    expect(ocean.auxCoords).toMatchObject([
      { name: "nav_lat", role: "latitude", axes: [1, 2] },
      { name: "nav_lon", role: "longitude", axes: [1, 2] },
      { name: "area", role: "area", unit: "m2" },
    ]);
    expect(auxOf(ocean, "nav_lat").data[7]).toBe(41.125);
  });

  test("stations are an axis of text, and the bounds of times are dates", () => {
    const rain = read(file("stations.nc"));
    expect(rain.axisInfo[0]).toMatchObject({ kind: "text", labels: ["Hilo", "Zürich"] });
    expect([...auxOf(rain, "height").data]).toEqual([9, 408]);
    expect([...rain.bounds[1].slice(0, 2)]).toEqual([Date.UTC(2000, 0, 1), Date.UTC(2000, 0, 2)]);
  });

  test.each(["swath.nc", "nameless.zarr"])("%s has positions that its variable does not name", (name) => {
    const swath = read(file(name));
    write(file(`${name}.nc`), swath);
    for (const array of [swath, read(file(`${name}.nc`))]) {
      expect(array.auxCoords.map(({ role, axes }) => [role, axes])).toEqual([
        ["latitude", [0, 1]],
        ["longitude", [0, 1]],
      ]);
      expect(array.auxCoords[0].data[6]).toBe(41);
    }
  });

  test("latitudes and longitudes make a map, whatever their dimensions are called", () => {
    const map = read(file("other-names.nc"));
    expect(map).toMatchObject({ axisInfo: [{ role: "latitude" }, { role: "longitude" }], crs: { epsg: 4326 } });
  });

  test("xarray finds them true after a cut or a bin", () => {
    const ocean = read(file("ocean.nc"));
    write(file("binned.nc"), rebin(ocean, [1, 2, 2]));
    write(file("summed.nc"), collapse(ocean, "depth", "integral"));
    write(file("zurich.zarr"), select(read(file("stations.nc")), { station: { index: [1, 2] } }));
    write(file("renamed.nc"), read(file("other-names.nc")));
    const { source, ...bare } = read(file("stations.nc"));
    write(file("bare.nc"), bare);
    runPython(
      `
import sys, xarray as xr
binned, summed, zurich, renamed, bare = (xr.open_dataset(sys.argv[1] + "/" + name) for name in sys.argv[2:])
assert binned.t.cell_measures == "area: area" and binned.area[0].values.tolist() == [402, 410, 418]
assert binned.nav_lat[0, 0] == 40.5625 and "nav_lat" in binned.coords and binned.depth_bnds[2, 1] == 100
assert "depth_bnds" not in summed and summed.area.shape == (4, 6)
assert zurich.name.values.tolist() == ["Zürich"] and zurich.height == 408
assert set(renamed.variables) == {"lat", "lon", "__ours__"}
assert bare.station.values.tolist() == ["Hilo", "Zürich"] and bare.height.values.tolist() == [9, 408]
assert str(bare.time_bnds[2, 1].values).startswith("2000-01-04")
`,
      [file(), "binned.nc", "summed.nc", "zurich.zarr", "renamed.nc", "bare.nc"],
    );
  });

  test("a file of text and coordinates has nothing to smooth", () => {
    expect(() => read(file("text-only.nc"))).toThrow(/holds no numbers but the coordinates row/);
  });

  test.each([
    ["packed", Date.UTC(2000, 0, 1, 6, 30)],
    ["compact", Date.UTC(2000, 0, 1, 6, 30)],
    ["zoned", Date.UTC(2000, 0, 1, 6, 30)],
    ["julian", Date.UTC(2000, 0, 1, 12)],
  ])("a %s origin of time is followed", (name, first) => {
    expect(read(file(`time-${name}.nc`)).coords[0][0]).toBe(first);
  });
});

describe("gaps and packing", () => {
  test.each([
    ["short.nc", "floats", [1, 1, _, _, _, _]],
    ["short.nc", "counts", [1, 1, 1, 1, _, _]],
    ["spellings.nc", "cube", [10, 20, _, 40, 50]],
    ["spellings.nc", "eos", [6, 11, _, 21, 26]],
    ["spellings.nc", "trend", [10, 20, 254, 40, 50]],
    ["spellings.nc", "radar", [10, 20, _, 40, 50]],
    ["ranges.nc", "packed", [1, 2, _, 4, 5]],
    ["ranges.nc", "plain", [10, 20, _, 40, 50]],
    ["odim.nc", "data", [_, 10, _, 20]],
  ])("%s: %s", (name, variable, values) => {
    expect([...read(file(name), { variable }).data]).toEqual(values);
  });

  test.each([
    ["in_values", /not of the type of its stored numbers.*validRange: "values"/, "values", [1, 2, _, 4, _]],
    ["most", /would blank most.*validRange: "ignore"/, "ignore", [10, 20, 254, 40, 50]],
    ["most", /validRange: "stored"/, "stored", [10, _, _, _, _]],
  ])("the doubtful range of %s is refused: %s", (variable, message, validRange, values) => {
    expect(() => read(file("ranges.nc"), { variable })).toThrow(message);
    expect([...read(file("ranges.nc"), { variable, validRange }).data]).toEqual(values);
  });

  test("a part that is all out of range is not held against a sound range", () => {
    expect([...read(file("ranges.nc"), { variable: "packed", select: { x: { index: [2, 3] } } }).data]).toEqual([_]);
  });

  test("GMT's old grids are refused by name", () => {
    expect(() => read(file("gmt.nc"))).toThrow(/old grid format of GMT/);
  });
});

describe("Zarr's codecs", () => {
  test.each(["turned", "turned-twice", "turned-in-shards", "big-endian", "columns-first"])("%s", (name) => {
    expect([...read(file(`${name}.zarr`)).data]).toEqual([...Array(48).keys()]);
  });

  test.each([
    ["turned-shards", "transpose"],
    ["packed-shards", "zstd"],
  ])("%s is refused by name", (name, codec) => {
    expect(() => read(file(`${name}.zarr`))).toThrow(`uses the codec ${codec} around whole shards`);
  });
});

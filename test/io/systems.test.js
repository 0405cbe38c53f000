import { readFileSync } from "node:fs";
import { projectionOfSystem } from "@nanvolve/core/internal";
import { decode, encode } from "@nanvolve/io";
import { describe, expect, test } from "vitest";

const { cases } = JSON.parse(readFileSync(new URL("../fixtures/smooth/systems.json", import.meta.url)));
const open = (text) => decode(new Uint8Array(Buffer.from(text, "base64")));

/** The latitude and longitude of the first sample, from the array's transform and system. */
function firstPlaceOf({ crs }, row = 0) {
  const [a, , c, , e, f] = crs.transform.map(
    (value) => value * { m: 1, km: 1000, "US survey ft": 1200 / 3937 }[crs.unit],
  );
  return projectionOfSystem(crs).placeOf(c + a / 2, f + (row + 0.5) * e);
}

describe.each(cases.filter(({ place }) => place))("$name", ({ file, place }) => {
  test("lies where pyproj puts it, and stays there as a GeoTIFF and as NetCDF", () => {
    const array = open(file);
    const expected = place.map((degrees) => expect.closeTo(degrees, 5));
    expect(firstPlaceOf(array)).toEqual(expected);
    expect(firstPlaceOf(decode(encode(array, { format: "tiff" })))).toEqual(expected);
    const { source: _, ...labels } = array;
    expect(firstPlaceOf(decode(encode(labels, { format: "netcdf3" })))).toEqual(expected);
  });
});

const asTiff = (name, change = {}) =>
  decode(encode({ ...open(cases.find((own) => own.name === name).file), ...change }, { format: "tiff" }));

test("a GeoTIFF keeps a rotated pole, and a datum's shift", () => {
  expect(asTiff("a rotated pole").crs.wkt).toMatch(/Pole rotation.*latitude[^,]*,39.25,.*longitude[^,]*,-162,/);
  expect(asTiff("the second of two mappings").crs.wkt).toContain(
    "TOWGS84[446.448,-125.157,542.06,0.15,0.247,0.842,-20.489]",
  );
});

test("coordinates in a unit that does not convert are refused", () => {
  const axisInfo = ["y", "x"].map((name) => ({ name, unit: "s", kind: "number" }));
  expect(() => asTiff("axes in 100 km", { axisInfo })).toThrow('has coordinates in "s", which does not convert to m');
});

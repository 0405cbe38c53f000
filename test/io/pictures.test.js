import { copyFileSync, readFileSync } from "node:fs";
import { inspect, read } from "nanvolve";
import { expect, test } from "vitest";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const file = useFolder();
const cases = casesFrom("picture_forms.py", file());

test.each(cases)("$title gives the pixels that were saved", (entry) => expectAnswer(entry));

test("inspect gives the shape that reading will", () => {
  for (const { path, shape } of cases.filter(({ options }) => !options.hdu))
    expect(inspect(readFileSync(path)).hdus, path).toMatchObject([{ kind: "image", shape }]);
});

test("colour is a channel axis, and a GeoTIFF's axes are named", () => {
  expect(read(file("rgba.png")).axisInfo.map(({ kind }) => kind)).toEqual(["index", "index", "channel"]);
  expect(read(file("geo.tif")).axisInfo[0]).toEqual({
    name: "latitude",
    unit: "deg",
    kind: "number",
    role: "latitude",
  });
});

test("the content decides the format, whatever the name", () => {
  copyFileSync(file("grey.png"), file("misnamed.FITS"));
  expect(read(file("misnamed.FITS")).source.format).toBe("png");
});

test("JPEG is refused by name", () => {
  expect(() => read(file("jpeg.tif"))).toThrow(/uses JPEG compression/);
  expect(() => read(file("photo.jpg"))).toThrow(/is a JPEG picture/);
});

import { compareSpec } from "@nanvolve/display";
import { compareSpecOn, LivePress } from "@nanvolve/display/internal";
import { expect, test } from "vitest";
import { bitmapsOf, gridOf, sceneOf } from "./figures.js";

const waves = (shape, phase) =>
  gridOf(shape, (i, j, k = 0) => ((i + 3 * j) % 17 ? Math.sin(i + j / 5 + k + phase) : NaN));

/** Draws on `press`, and checks each pixel of each panel against the figure that holds PNG files. */
async function expectSameAsPng(press, before, after, options) {
  const { description } = compareSpecOn(press, before, after, options);
  const spec = compareSpec(before, after, options);
  expect(description).toBe(spec.description);
  const expected = bitmapsOf(await sceneOf(spec)).panels.map(({ width, height, at }) =>
    Array.from({ length: width * height }, (_, i) => `${at(Math.floor(i / width), i % width).slice(1)}ff`).join(""),
  );
  const panels = press.bitmaps.filter(({ height }) => height > 1);
  expect(panels).toHaveLength(3);
  expect(panels.map(({ rgba }) => Buffer.from(rgba).toString("hex"))).toEqual(expected);
}

test("a live figure has the pixels of an ordinary one, whatever has changed since the last", async () => {
  const [before, after, other] = [0, 1, 2].map((phase) => waves([3, 40, 50], phase));
  let press;
  for (const [result, options] of [
    [after, { slice: 0 }],
    [other, { slice: 0 }],
    [other, { slice: 1 }],
    [other, { slice: 1, resolution: 20 }],
    [other, { slice: 1, resolution: 20, stretch: "log", colormap: "magma" }],
  ]) {
    press = new LivePress(press);
    await expectSameAsPng(press, before, result, options);
  }
});

test("a live colour picture has the pixels of an ordinary one", async () => {
  const [before, after] = [0, 1].map((phase) => waves([20, 30, 3], phase));
  const axisInfo = ["index", "index", "channel"].map((kind) => ({ name: "", unit: "", kind }));
  const coords = before.shape.map((length) => Float64Array.from({ length }, (_, i) => i));
  expect(compareSpec({ ...before, axisInfo, coords }, after).description).toContain("Colour picture");
  await expectSameAsPng(new LivePress(), { ...before, axisInfo, coords }, after, {});
});

test("a plane is binned once while successive figures show it, and is forgotten after one that does not", () => {
  const plane = { ...waves([4, 4], 0), start: [0, 0], offset: 0, stride: [4, 1] };
  const first = new LivePress();
  const binned = first.bin(plane, [2, 2]);
  const second = new LivePress(first);
  expect(second.bin(plane, [2, 2])).toBe(binned);
  expect(new LivePress(second).bin(plane, [2, 2])).toBe(binned);
  expect(new LivePress(new LivePress(second)).bin(plane, [2, 2])).not.toBe(binned);
});

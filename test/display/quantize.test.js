import { expect, test } from "vitest";
import { quantize } from "../../packages/display/src/render/quantize.ts";

test("a PNG's palette keeps a rare colour that is unlike the common ones", () => {
  // 300 blues and greens of 100 pixels each, as in an image, and 5 pixels of orange, as in a colour bar.
  const common = Array.from({ length: 30_000 }, (_, i) => [0, 4 * (i % 20), 8 * (Math.floor(i / 20) % 15), 255]);
  const figure = [...Array(300_000).fill([255, 255, 255, 255]), ...common, ...Array(5).fill([240, 120, 60, 255])];
  const { data, palette } = quantize(Uint8Array.from(figure.flat()));
  expect(palette[data[0]]).toEqual([255, 255, 255]);
  expect(palette[data.at(-1)]).toEqual([240, 120, 60]);
});

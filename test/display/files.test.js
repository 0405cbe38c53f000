import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { compare, plot, read } from "nanvolve";
import { afterAll, expect, test, vi } from "vitest";
import { createScratch } from "../support/scratch.js";

const scratch = createScratch();
afterAll(scratch.remove);

const map = read("notebooks/data/parkes-1904-66.fits");
const co2 = read("notebooks/data/mauna-loa-co2-weekly.csv");
const save = join(scratch.folder, "figure.png");

async function pngOf(draw, options) {
  await draw({ save, overwrite: true, pixelRatio: 1, ...options });
  return decode(readFileSync(save));
}

test.each([
  { width: 250 },
  { width: 230, compact: true, layout: "row", panels: ["before", "after"] },
  { width: 300, height: 640, title: "A title that is much too long to fit in so narrow a figure as this one" },
  { width: 1300, height: 380, title: "Wide" },
])("a figure stays within %o, and fills it one way", async (options) => {
  for (const array of [map, co2]) {
    const applicable = array === co2 ? { ...options, layout: undefined } : options;
    const { width, height } = await pngOf((all) => compare(array, array, all), applicable);
    const fill = Math.max(width / options.width, height / (options.height ?? Infinity));
    expect(fill).toBeLessThanOrEqual(1);
    expect(fill).toBeGreaterThan(0.9);
  }
});

test("a PNG has crisp pixels, twice as many as the figure by default", async () => {
  const thumbnail = (options) => plot([[0, 1]], { ...options, thumbnail: true, width: 40 });
  const { width, height, data } = await pngOf(thumbnail, { pixelRatio: undefined });
  expect([width, height]).toEqual([80, 40]);
  expect(new Set(new Uint32Array(data.slice().buffer)).size).toBe(2);
});

test("a PNG has its text without the system's fonts", async () => {
  // Latin text is drawn with the packaged font alone, on every machine.
  const [short, long] = ["I", "Wavelength (Å)"].map((title) => (options) => plot([1, 2], { ...options, title }));
  const ink = ({ data }) => data.filter((level) => level < 100).length;
  expect(ink(await pngOf(long))).toBeGreaterThan(ink(await pngOf(short)) + 300);
});

test("an SVG holds its images, and its text as escaped text", async () => {
  const path = join(scratch.folder, "figure.SVG");
  await plot(map, { save: path, title: "<b>&\u0000co" });
  const svg = readFileSync(path, "utf8");
  expect(svg).toContain("&lt;b&gt;&amp; co</text>");
  expect(svg.match(/href="data:image\/png;base64,/g)).toHaveLength(2);
});

test("an SVG of a series holds its lines, and not a shape for each sample", async () => {
  const path = join(scratch.folder, "series.svg");
  await compare(co2, co2, { save: path });
  const shapes = readFileSync(path, "utf8").match(/<path /g).length;
  expect(shapes).toBeGreaterThan(10);
  expect(shapes).toBeLessThan(co2.data.length / 4);
});

test("saving replaces a file only when asked, and names what is wrong with a path", () => {
  const path = join(scratch.folder, "photo.png");
  writeFileSync(path, "precious");
  expect(() => plot([1], { save: path })).toThrow(/exists; pass overwrite: true/);
  expect(readFileSync(path, "utf8")).toBe("precious");
  expect(() => plot([1], { save: "figure.pdf" })).toThrow(/ends in .png or .svg/);
  expect(() => plot([1], { save: join(scratch.folder, "no/figure.png") })).toThrow(/folder does not exist/);
});

test("with no notebook and no file, a figure is described and the user told how to see it", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await plot(map);
  expect(log.mock.calls[0][0]).toMatch(/192 × 192 samples.*8,121 gaps.*\n.*save: "figure.png"/);
  log.mockRestore();
});

test("importing the package loads none of its dependencies", () => {
  const script = `require("@nanvolve/display"); console.log(Object.keys(require.cache).join("\\n"))`;
  const loaded = execFileSync(process.execPath, ["-e", script], { encoding: "utf8" });
  expect(loaded).toContain("display");
  expect(loaded).not.toMatch(/vega|resvg|d3-|fast-png/);
});

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { smooth, smoothTo } from "@nanvolve/core";
import { read, smoothFile, write } from "@nanvolve/io";
import { planSmoothFile } from "@nanvolve/io/internal-node";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { arrayOf, expectClose } from "../support/arrays.js";
import { labelled, steps } from "../support/labelled.js";
import { noise, seeded } from "../support/random.js";
import { createScratch } from "../support/scratch.js";

const random = seeded(19);
const { folder, remove } = createScratch();
afterAll(remove);
let count = 0;
const at = (name) => join(folder, name);
const fresh = (ending) => at(`${count++}.${ending}`);
const saved = (array, ending) => {
  const path = fresh(ending);
  write(path, array);
  return path;
};
const drafts = () => readdirSync(folder).filter((name) => name.startsWith(".nanvolve"));

const axes = [
  { name: "time", kind: "date", at: steps(12, 0, 1).map((day) => Date.UTC(2020, 0, day + (day > 6 ? 4 : 1))) },
  { name: "lat", unit: "degrees_north", at: steps(18, -85, 10) },
  { name: "lon", unit: "degrees_east", at: steps(36, 5, 10) },
];
const ocean = labelled(axes, noise(random, [12, 18, 36], { gaps: 0.2 }));
const plain = noise(random, [12, 40, 50], { gaps: 0.1, Type: Float32Array });

/** Smooths in several blocks, and expects what the whole array gives. */
async function expectSame(input, ending, options, expected, memory = 4e4) {
  const output = fresh(ending);
  expect(planSmoothFile(input, output, { ...options, memory }).blocks.count).toBeGreaterThan(1);
  const { files } = await smoothFile(input, output, { ...options, memory });
  const companions = ["variance", "coverage", "clipped"].filter((name) => expected[name]);
  expect(files).toEqual([output]);
  const tolerance = expected.data instanceof Float32Array ? 1e-5 : 1e-9;
  const result = read(output);
  expectClose(result, expected, tolerance);
  for (const name of companions) expectClose(result[name], expected[name], tolerance);
  return result;
}

describe("gives the numbers of the whole array", () => {
  test.each([
    ["fits", "npy"],
    ["npy", "nc"],
    ["nc", "zarr"],
    ["zarr", "fits"],
    ["fits.gz", "fits.gz"],
  ])("from %s to %s", async (from, to) => {
    const input = saved(plain, from);
    const options = { sigma: [0.5, 1, 1], boundary: ["reflect", "ignore", "wrap"] };
    await expectSame(input, to, options, smooth(read(input), options), 2e5);
  });

  test("between tiled GeoTIFFs, with the map's labels", async () => {
    const crs = { epsg: 32633, isGeographic: false, unit: "m", axes: [0, 1], transform: [30, 0, 5e5, 0, -30, 4e6] };
    const grid = [
      { name: "y", unit: "m", at: steps(600, 4e6 - 15, -30) },
      { name: "x", unit: "m", at: steps(700, 5e5 + 15, 30) },
    ];
    const input = saved(
      labelled(grid, { ...noise(random, [600, 700], { gaps: 0.01, Type: Float32Array }), crs }),
      "tif",
    );
    const result = await expectSame(input, "tif", { fwhm: "100 m" }, smooth(read(input), { fwhm: "100 m" }), 3e6);
    expect(result.crs).toMatchObject(crs);
  });

  test.each([
    [{ fwhm: "2500 km", coverage: true }, "zarr"],
    [{ fwhm: "2500 km", gaps: "barrier" }, "nc"],
    [{ box: "4 d", variance: 2 }, "nc"],
    [{ box: "9 d", clip: 1.5 }, "zarr"],
    [{ box: "4 d", statistic: "median", align: "trailing", variance: 2 }, "nc"],
    [{ box: [3, 5, 5], statistic: "max", gaps: "fill", maxGap: 3 }, "zarr"],
    [{ box: "5 d", derivative: 1 }, "nc"],
  ])("on the globe, with %j", async (options, ending) => {
    const input = saved(ocean, "nc");
    const expected = smooth(read(input), options);
    const result = await expectSame(input, ending, options, expected, 1.2e5);
    expect(result).toMatchObject({ coords: expected.coords, unit: expected.unit });
    expect(result.history.at(-1)).toContain(expected.history.at(-1));
  });

  test("with weights, a mask and a variance from files, and a selection", async () => {
    const [weights, error] = [noise(random, [18, 36], { low: 0 }), noise(random, ocean.shape, { low: 0 })];
    const mask = arrayOf([36], (i) => Number(i % 9 === 0));
    const input = fresh("nc");
    write(input, ocean, { extras: { scatter: error } });
    const reading = { variable: "t", select: { time: ["2020-01-02", "2020-01-12"] } };
    const options = { sigma: ["1 d", 1, 1], mask };
    const variance = read(input, { ...reading, variable: "scatter" });
    const expected = smooth(read(input, reading), { ...options, weights, variance });
    const files = { weights: saved(weights, "fits"), variance: { variable: "scatter" } };
    await expectSame(input, "nc", { ...reading, ...options, ...files }, expected, 4e5);
  });

  test("with a beam for each plane", async () => {
    const map = read(at("data/parkes-1904-66.fits"));
    const cube = {
      ...labelled([{ name: "FREQ", unit: "Hz", at: [1e9, 2e9, 3e9] }], {
        unit: "Jy/beam",
        origin: "bottom",
        sky: map.sky,
      }),
      ...arrayOf([3, ...map.shape], (i) => map.data[i % map.data.length]),
      beam: [14, 16, 18].map((size) => ({ major: `${size} arcmin`, minor: "13 arcmin", angle: 3 * size })),
    };
    cube.coords.push(...map.coords);
    cube.axisInfo.push(...map.axisInfo);
    const input = saved(cube, "fits");
    const expected = smoothTo(read(input), { beam: "25 arcmin" });
    const result = await expectSame(input, "fits", { to: { beam: "25 arcmin" } }, expected, 4e5);
    expect(result.beam).toMatchObject({ major: expect.stringMatching(/^(25 arcmin|1500 arcsec)/) });
  });

  test("from a table, which is read whole", async () => {
    const input = at("data/mauna-loa-co2-weekly.csv");
    await expectSame(input, "csv", { box: "1 year" }, smooth(read(input), { box: "1 year" }), 2e4);
  });
});

test("a file whose chunks lie across the blocks gives the same numbers, and leaves no scratch file", async () => {
  const array = noise(random, [40, 20, 30], { gaps: 0.1, Type: Float32Array });
  const variance = noise(random, array.shape, { low: 1, Type: Float32Array });
  const [input, output] = [saved({ ...array, variance }, "zarr"), fresh("npy")];
  const options = { box: 3, axes: 0, memory: 1e5 };
  expect(planSmoothFile(input, output, options).blocks.count).toBeGreaterThan(3);
  const { files } = await smoothFile(input, output, options);
  const expected = smooth({ ...array, variance }, { box: 3, axes: 0 });
  expectClose(read(output), expected, 1e-5);
  expectClose(read(files[1]), expected.variance, 1e-5);
  expect(drafts()).toEqual([]);
});

describe("on a file that is large enough for threads", () => {
  const input = at("large.npy");
  const large = arrayOf([33, 512, 512], (i) => (i % 101 === 0 ? NaN : i % 13), Float32Array);
  const options = { sigma: 1, axes: 0, memory: 1e8, threads: 2 };
  beforeAll(() => write(input, large));

  test("the numbers are the same, and progress rises to 1", async () => {
    const [output, shares] = [fresh("npy"), []];
    await smoothFile(input, output, { ...options, onProgress: (done) => shares.push(done) });
    expectClose(read(output), smooth(large, { sigma: 1, axes: 0 }), 1e-5);
    expect(shares.length).toBeGreaterThan(2);
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect(shares.at(-1)).toBe(1);
  });

  test("a bad weight is reported with its place in the whole array", async () => {
    const weights = saved(
      arrayOf([512, 512], (i) => (i === 500 * 512 + 7 ? -1 : 1)),
      "npy",
    );
    await expect(smoothFile(input, fresh("npy"), { ...options, weights })).rejects.toThrow(
      /weights holds -1 at \[\d+, 500, 7\]/,
    );
    expect(drafts()).toEqual([]);
  });

  const earlier = () => {
    const output = fresh("npy");
    writeFileSync(output, "earlier");
    return output;
  };

  test("an abort leaves the earlier file, and no draft", async () => {
    const [output, controller] = [earlier(), new AbortController()];
    const onProgress = () => controller.abort(new Error("enough"));
    await expect(
      smoothFile(input, output, { ...options, overwrite: true, signal: controller.signal, onProgress }),
    ).rejects.toThrow("enough");
    expect([readFileSync(output, "utf8"), drafts()]).toEqual(["earlier", []]);
  });

  const script = (output, more = "") => [
    "--input-type=module",
    "-e",
    `import { smoothFile } from "@nanvolve/io";
    await smoothFile(${JSON.stringify(input)}, ${JSON.stringify(output)}, { ...${JSON.stringify(options)}, overwrite: true, ${more} });`,
  ];

  test.each(["SIGINT", "SIGKILL"])("so does %s, once the call is run again", async (signal) => {
    const output = earlier();
    const child = spawn(process.execPath, script(output, `onProgress: () => process.kill(process.pid, "${signal}")`));
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect(readFileSync(output, "utf8")).toBe("earlier");
    await smoothFile(saved(plain, "npy"), output, { box: [3, 0, 0], overwrite: true });
    expect(drafts()).toEqual([]);
  });

  test.skipIf(process.platform === "win32")("and so does running out of room", () => {
    const output = earlier();
    const limited = ["-c", 'trap "" XFSZ; ulimit -f 2000; exec "$@"', "sh", process.execPath, ...script(output)];
    const { status, stderr } = spawnSync("sh", limited, { encoding: "utf8" });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/cannot be written/)]);
    expect([readFileSync(output, "utf8"), drafts()]).toEqual(["earlier", []]);
  });
});

describe("refusals", () => {
  const input = at("ocean.nc");
  beforeAll(() => write(input, ocean));

  test.each([
    [undefined, /exactly one of fwhm/],
    [{ box: "3 d", colour: 1 }, /colour is not an option of smoothFile/],
    [{ box: "3 d", to: { beam: "1 deg" } }, /box cannot go with to/],
    [{ box: "3 d", memory: "1 GB" }, /number of bytes/],
    [{ box: "3 d", signal: true }, /AbortSignal/],
    [{ box: "3 d", mask: [1, 0] }, /mask has shape \[2\]/],
    [{ box: "3 d", mask: at("absent.nc") }, /absent.nc was not found/],
  ])("of %j write nothing", async (options, message) => {
    await expect(smoothFile(input, at("refused.nc"), options)).rejects.toThrow(message);
    expect([existsSync(at("refused.nc")), drafts()]).toEqual([false, []]);
  });

  test("the memory that a refusal asks for is enough", async () => {
    const [planes, options] = [
      saved(
        arrayOf([3, 400, 400], () => 0),
        "npy",
      ),
      { box: [0, 3, 3], clip: 3 },
    ];
    const { message } = await smoothFile(planes, fresh("zarr"), { ...options, memory: 1e6 }).catch((error) => error);
    expect(message).toMatch(/clip needs all of y and x at once, so the smallest block is \[1, 400, 400\]/);
    const memory = Number(/takes (\d+) bytes/.exec(message)[1]);
    expect(planSmoothFile(planes, fresh("zarr"), { ...options, memory }).blocks.count).toBe(3);
  });

  test.each([
    ["nc", "replaced", (path) => renameSync(saved(ocean, "nc"), path)],
    ["fits", "written over", (path) => writeFileSync(path, readFileSync(path).fill(0, 5760))],
    ["fits", "deleted", (path) => rmSync(path, { force: true })],
    ["zarr", "emptied", (path) => rmSync(join(path, "t", "c"), { recursive: true, force: true })],
  ])("a .%s input that is %s meanwhile gives no result", async (ending, _, change) => {
    const [path, output] = [saved(ocean, ending), fresh("nc")];
    const options = { box: "3 d", memory: 4e4, onProgress: () => change(path) };
    await expect(smoothFile(path, output, options)).rejects.toMatchObject({ code: "input-changed", file: path });
    expect([existsSync(output), drafts()]).toEqual([false, []]);
  });

  test("no file is replaced without overwrite, and an input never is", async () => {
    await expect(smoothFile(input, saved(ocean, "nc"), { box: "3 d" })).rejects.toThrow(/already exists/);
    symlinkSync(input, at("link.nc"));
    await expect(smoothFile(input, at("link.nc"), { box: "3 d", overwrite: true })).rejects.toThrow(/is an input/);
  });
});

test("a dry run tells the kernel, the blocks and the size, and writes nothing", () => {
  const plan = planSmoothFile(saved(ocean, "nc"), at("no-folder/out.zarr"), { fwhm: "48 h", variance: 1 });
  expect(plan).toMatchObject({
    kernel: "Gaussian of FWHM 48 h along time",
    widths: [{ name: "time", samples: expect.closeTo(2), value: expect.closeTo(2), unit: "d" }],
    blocks: { count: 1 },
    bytes: 2 * 8 * ocean.data.length,
    files: [at("no-folder/out.zarr")],
  });
  expect(existsSync(at("no-folder"))).toBe(false);
});

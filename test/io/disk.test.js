import { execFileSync } from "node:child_process";
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { read, smooth, smoothFile, write } from "nanvolve";
import { describe, expect, test } from "vitest";
import { useFolder } from "./peers.js";

const file = useFolder();
const valuesIn = (path) => [...read(path).data];

test("a file is replaced only with overwrite", () => {
  write(file("kept.npy"), [1]);
  expect(() => write(file("kept.npy"), [2])).toThrow(/already exists; pass overwrite: true/);
  expect(valuesIn(file("kept.npy"))).toEqual([1]);
  write(pathToFileURL(file("kept.npy")), [2], { overwrite: true });
  expect(valuesIn(file("kept.npy"))).toEqual([2]);
});

test.skipIf(process.platform === "win32")("a write that fails half way leaves the old file, and nothing else", () => {
  mkdirSync(file("limited"));
  const path = file("limited/map.npy");
  write(path, [1]);
  const script = `import("@nanvolve/io").then((io) => io.write(process.argv[1], new Float64Array(1e5), { overwrite: true }))`;
  // The shell's limit on file size stands in for a full disk.
  const command = ["-c", 'ulimit -f 64; exec "$@"', "sh", process.execPath, "-e", script, path];
  expect(() => execFileSync("sh", command, { stdio: "pipe" })).toThrow(/cannot be written \(EFBIG\)/);
  expect(readdirSync(file("limited"))).toEqual(["map.npy"]);
  expect(valuesIn(path)).toEqual([1]);
});

test.skipIf(process.platform === "win32")("replacing a file keeps its permissions, and a link to it", () => {
  write(file("private.npy"), [1]);
  chmodSync(file("private.npy"), 0o600);
  symlinkSync(file("private.npy"), file("link.npy"));
  write(file("link.npy"), [2], { overwrite: true });
  expect(valuesIn(file("private.npy"))).toEqual([2]);
  expect(lstatSync(file("link.npy")).isSymbolicLink()).toBe(true);
  expect(statSync(file("private.npy")).mode & 0o777).toBe(0o600);
});

test.each([
  [() => read("notebooks/data/parkes-1904-66.fit"), /was not found in .*did you mean parkes-1904-66.fits/],
  [() => read(file("absent/map.fits")), /there is no folder/],
  [() => read(file()), /is a folder/],
  [() => read(undefined), /path is undefined/],
  [() => write(file("absent/map.fits"), [1]), /there is no folder .*create it first/],
  [() => write(file(), [1], { format: "npy", overwrite: true }), /is a folder/],
])("a wrong path %# gets a clear error", (action, message) => {
  expect(action).toThrow(message);
});

describe("overwriting a folder", () => {
  const put = (path, text = "mine") => {
    mkdirSync(dirname(file(path)), { recursive: true });
    writeFileSync(file(path), text);
  };

  test.each(["mine", "{}", '{"zarr_format": 3}'])("spares one whose zarr.json says %s", (text) => {
    put("thesis/zarr.json", text);
    expect(() => write(file("thesis"), [1], { format: "zarr", overwrite: true })).toThrow(/is not a Zarr store/);
    expect(readFileSync(file("thesis/zarr.json"), "utf8")).toBe(text);
  });

  test.each([
    ["zarr3", "notes.txt"],
    ["zarr3", "figures/map.png"],
    ["zarr3", "data/c/0/README"],
    ["zarr2", "data/2024"],
    ["zarr2", "data/notes/0.0"],
  ])("spares a %s store that holds %s, and replaces it without that", (format, key) => {
    const store = `${format}-${key.replaceAll("/", "-")}`;
    const save = (value) =>
      write(
        file(store),
        [
          [value, value],
          [value, value],
        ],
        { format, overwrite: true },
      );
    save(1);
    put(`${store}/${key}`);
    expect(() => save(2)).toThrow(/no part of its Zarr store/);
    expect(readFileSync(file(`${store}/${key}`), "utf8")).toBe("mine");
    rmSync(file(`${store}/${key.replace("figures/map.png", "figures")}`), { recursive: true });
    if (key === "data/notes/0.0") rmSync(file(`${store}/data/notes`), { recursive: true });
    save(3);
    expect(valuesIn(file(store))).toEqual([3, 3, 3, 3]);
  });
});

describe("the files beside an earlier result", () => {
  const picture = [
    [1, 2],
    [3, 4],
  ];
  const ELSEWHERE = "<PAMDataset><GeoTransform>500, 10, 0, 900, 0, -10</GeoTransform></PAMDataset>";
  const WORLD = "10\n0\n0\n-10\n505\n895\n";

  test.each([
    ["a.tif", "a.tif.aux.xml", ELSEWHERE],
    ["b.tif", "b.tfw", WORLD],
  ])("do not place the new %s", (name, side, text) => {
    write(file(name), picture);
    writeFileSync(file(side), text);
    expect(read(file(name)).crs.transform).toEqual([10, 0, 500, 0, -10, 900]);
    write(file(name), picture, { overwrite: true });
    expect(read(file(name)).crs).toBeUndefined();
  });

  test("stop a write that may replace nothing", () => {
    writeFileSync(file("c.tif.aux.xml"), ELSEWHERE);
    expect(() => write(file("c.tif"), picture)).toThrow(/c.tif.aux.xml beside it/);
  });

  test("stay if another map shares them", () => {
    for (const name of ["dem.asc", "dem.prj"]) writeFileSync(file(name), "mine");
    write(file("dem.tif"), picture);
    write(file("dem.tif"), picture, { overwrite: true });
    expect(existsSync(file("dem.prj"))).toBe(true);
  });

  test("go if they are its companions, and not if they only have such a name", async () => {
    write(file("in.fits"), picture);
    const earlier = smooth(read(file("in.fits")), { box: 3, coverage: true });
    write(file("out.coverage.fits"), earlier.coverage);
    write(file("out.variance.fits"), picture);
    write(file("out.fits"), earlier);
    await smoothFile(file("in.fits"), file("out.fits"), { box: 5, overwrite: true });
    expect(["coverage", "variance"].map((name) => existsSync(file(`out.${name}.fits`)))).toEqual([false, true]);
  });

  test("are never another result of the same batch", () => {
    for (const name of ["s.npy", "s.coverage.npy"]) write(file(name), picture);
    const args = [
      "smooth",
      file("s.npy"),
      file("s.coverage.npy"),
      "--box",
      "3",
      "--coverage",
      "--out-dir",
      file("batch"),
    ];
    const run = () => execFileSync(process.execPath, ["bin/nanvolve.js", ...args, "--overwrite"], { stdio: "pipe" });
    expect(run).toThrow(/would both be written to .*s\.coverage\.npy/);
  });
});

test.each([
  [[2e9], [1e6], /past the limit of 268435456 samples/],
  [[1e6, 1e6], [1, 1], /limit of 67108864 chunks/],
])("a store that claims %j in chunks of %j is refused before any work", async (shape, chunks, message) => {
  mkdirSync(file("claim.zarr"), { recursive: true });
  const array = { zarr_format: 2, shape, chunks, dtype: "<f4", fill_value: 0, order: "C", compressor: null };
  writeFileSync(file("claim.zarr/.zarray"), JSON.stringify(array));
  await expect(smoothFile(file("claim.zarr"), file("claimed.zarr"), { box: 3 })).rejects.toThrow(message);
});

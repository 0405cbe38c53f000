import { execFileSync } from "node:child_process";
import { chmodSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { read, write } from "nanvolve";
import { expect, test } from "vitest";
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

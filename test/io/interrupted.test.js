// Writes that do not finish.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { read, write } from "@nanvolve/io";
import { expect, test, vi } from "vitest";
import { useFolder } from "./peers.js";

const file = useFolder();
const onPosix = test.skipIf(process.platform === "win32");

function newFolder(name) {
  mkdirSync(file(name));
  return file(name);
}

/** A program whose write stops for good just before the draft would take its name. */
const stalling = (path, samples) => `
  import fs from "node:fs";
  import { syncBuiltinESMExports } from "node:module";
  import { write } from "@nanvolve/io";
  const rename = fs.renameSync;
  fs.renameSync = (from, to) => {
    if (!from.endsWith(".tmp")) return rename(from, to);
    fs.writeSync(1, "stalled");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  };
  syncBuiltinESMExports();
  write(${JSON.stringify(path)}, new Float64Array(${samples}), { overwrite: true });`;

async function interrupt(path, samples, signal, meanwhile = () => {}) {
  const child = spawn(process.execPath, ["--input-type=module", "-e", stalling(path, samples)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    await once(child.stdout, "data");
    meanwhile();
  } finally {
    child.kill(signal);
    await once(child, "exit");
  }
}

onPosix.each([
  ["a.npy", "SIGINT"],
  ["b.zarr", "SIGKILL"],
])("the large draft of %s goes when its process gets %s", async (name, signal) => {
  const folder = newFolder(signal);
  await interrupt(join(folder, name), 2 ** 21, signal, () => expect(readdirSync(folder)).toHaveLength(1));
  await vi.waitFor(() => expect(readdirSync(folder)).toEqual([]), 20_000);
});

test.skipIf(process.platform !== "linux")("large writes to many folders leave no pipes open", () => {
  const [array, folders] = [new Float64Array(2 ** 21), [newFolder("even"), newFolder("odd")]];
  const counts = [0, 1, 0, 1, 0, 1].map((turn) => {
    const path = join(folders[turn], "a.npy");
    write(path, array);
    rmSync(path);
    return readdirSync("/proc/self/fd").length;
  });
  expect(counts[5]).toBeLessThanOrEqual(counts[1]);
});

onPosix("a later write clears a dead process's draft, and leaves a live one's", async () => {
  const folder = newFolder("small");
  await interrupt(join(folder, "a.npy"), 10, "SIGKILL", () => write(join(folder, "b.npy"), [1]));
  expect(readdirSync(folder)).toHaveLength(2);
  write(join(folder, "c.npy"), [1]);
  expect(readdirSync(folder).sort()).toEqual(["b.npy", "c.npy"]);
});

onPosix("a store that was being replaced is put back", async () => {
  const folder = newFolder("replaced");
  write(join(folder, "a.zarr"), [1, 2]);
  await interrupt(join(folder, "a.zarr"), 10, "SIGKILL");
  write(join(folder, "b.npy"), [1]);
  expect(readdirSync(folder).sort()).toEqual(["a.zarr", "b.npy"]);
  expect([...read(join(folder, "a.zarr")).data]).toEqual([1, 2]);
});

test("a draft that an earlier release left is cleared, and a recent one from another machine is not", () => {
  const folder = newFolder("others");
  const { pid } = spawnSync(process.execPath, ["-e", ""]);
  const [earlier, foreign] = [`.nanvolve-${pid}-k3j2h1.tmp`, `.nanvolve-${pid}-elsewhere-k3j2h1.tmp`].map((name) =>
    join(folder, name),
  );
  for (const path of [earlier, foreign]) writeFileSync(path, "");
  write(join(folder, "a.npy"), [1]);
  expect([earlier, foreign].map(existsSync)).toEqual([false, true]);
});

onPosix("a disk that takes no more is said in words, and the old file stays", () => {
  const folder = newFolder("full");
  const names = ["a.fits", "a.nc", "a.zarr"];
  for (const name of names) write(join(folder, name), [1, 2]);
  const program = `
    import { write } from "@nanvolve/io";
    const noise = new Float64Array(200_000).map((_, i) => Math.sin(i));
    for (const name of ${JSON.stringify(names)})
      try { write(process.argv[1] + "/" + name, noise, { overwrite: true }); } catch (error) { console.log(error.name, error.problem); }`;
  const limited = [
    "-c",
    'ulimit -f 200; exec "$@"',
    "sh",
    process.execPath,
    "--input-type=module",
    "-e",
    program,
    folder,
  ];
  const lines = spawnSync("/bin/sh", limited, { encoding: "utf8" }).stdout.trim().split("\n");
  expect(lines).toEqual(
    names.map(() => expect.stringMatching(/^FileError cannot be written \(EFBIG\): it would be larger than this disk/)),
  );
  expect(readdirSync(folder).sort()).toEqual(names);
  for (const name of names) expect([...read(join(folder, name)).data]).toEqual([1, 2]);
});

test("a lack of memory is said in words", () => {
  write(file("small.npy"), [1, 2]);
  vi.stubGlobal(
    "Float64Array",
    class {
      constructor() {
        throw new RangeError("Array buffer allocation failed");
      }
    },
  );
  try {
    expect(() => read(file("small.npy"))).toThrow(
      /small.npy needs more memory than is free; take a part of it with select/,
    );
  } finally {
    vi.unstubAllGlobals();
  }
});

test.skipIf(process.platform !== "linux" || process.arch !== "x64").each(["sound.zarr", "sound.nc"])(
  "a limit on addresses is not taken for damage to %s",
  (name) => {
    write(file(name), [1, 2]);
    const program = `import("@nanvolve/io").then((io) => io.read(process.argv[1])).catch((error) => console.log(error.code, error.message))`;
    const limited = ["-c", 'ulimit -v 4000000; exec "$@"', "sh", process.execPath, "-e", program, file(name)];
    expect(spawnSync("/bin/sh", limited, { encoding: "utf8" }).stdout).toMatch(/out-of-memory .*ulimit -v/);
  },
);

onPosix("a store that replaces another is on the disk before the old one is moved", () => {
  const path = join(newFolder("flushed"), "map.zarr");
  write(path, [1, 2]);
  const program = `
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    import { write } from "@nanvolve/io";
    const { fsyncSync, renameSync } = fs;
    let isMoved = false;
    fs.fsyncSync = (descriptor) => (fsyncSync(descriptor), isMoved || console.log(fs.fstatSync(descriptor).ino));
    fs.renameSync = (from, to) => (renameSync(from, to), (isMoved = true));
    syncBuiltinESMExports();
    write(process.argv[1], { data: new Float32Array(6e5), shape: [600, 1000] }, { overwrite: true });`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program, path], { encoding: "utf8" });
  const all = ["", ...readdirSync(path, { recursive: true })].map((name) => String(statSync(join(path, name)).ino));
  expect(read(path).shape).toEqual([600, 1000]);
  expect(stdout.trim().split("\n").sort()).toEqual(all.sort());
});

import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { useFolder } from "../io/peers.js";

const file = useFolder();

async function runBundled(folder, format, program) {
  const outfile = join(folder, format === "cjs" ? "app.cjs" : "app.mjs");
  const stdin = { contents: `import * as nanvolve from "nanvolve";\n${program}`, resolveDir: root };
  await build({ stdin, outfile, bundle: true, platform: "node", format, logLevel: "error" });
  return execFileSync(process.execPath, [outfile], { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
}

test.each(["cjs", "esm"])(
  "bundled for Node as %s, with nanvolve installed beside it, all of it works",
  async (format) => {
    mkdirSync(file(`${format}/node_modules`), { recursive: true });
    symlinkSync(root, file(`${format}/node_modules/nanvolve`), "junction");
    const program = `
    console.warn = console.log;
    const { convolve, read, write, plotSpec } = nanvolve;
    const large = convolve({ data: new Float64Array(2 ** 22).fill(3), shape: [2048, 2048] }, [[0.25, 0.5, 0.25]], { threads: 2 });
    for (const name of ["a.nc", "a.csv", "a.zarr"]) write(name, [1, NaN, large.data[9999]]);
    plotSpec([[1, 2], [3, 4]]);
    console.log(["a.nc", "a.csv", "a.zarr"].map((name) => read(name).data.join()).join(" "));`;
    expect(await runBundled(file(format), format, program)).toBe("1,NaN,3 1,NaN,3 1,NaN,3");
  },
);

test("a CommonJS bundle by itself convolves, and says what it lacks", async () => {
  mkdirSync(file("alone"));
  const program = `
    nanvolve.write("a.fits", nanvolve.convolve([1, NaN, 3], [0.25, 0.5, 0.25]));
    console.log(nanvolve.read("a.fits").data[1]);
    try { nanvolve.write("a.nc", [1]); } catch (error) { console.log(error.message); }`;
  expect(await runBundled(file("alone"), "cjs", program)).toMatch(/^2\n.*keep nanvolve installed beside the bundle$/);
});

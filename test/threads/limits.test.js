// Cluster schedulers limit a process's address space, of which V8 wants 10 GiB for each WebAssembly memory.
import { execFile, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";

const program = fileURLToPath(new URL("limits-program.js", import.meta.url));

async function observe(gigabytes, ...flags) {
  const script = `ulimit -v ${gigabytes === Infinity ? "unlimited" : gigabytes * 1e6} && exec "$@"`;
  const { stdout, stderr } = await promisify(execFile)("sh", ["-c", script, "sh", process.execPath, ...flags, program]);
  return { ...JSON.parse(stdout), warnings: stderr.split("\n").filter((line) => line.startsWith("nanvolve")) };
}

describe.runIf(process.platform === "linux" && process.arch === "x64")("under ulimit -v", () => {
  test.each([
    [13, 1],
    [22, 1],
    [30, 2],
  ])("%d GB gives %d fast threads, for nested and concurrent calls too", async (gigabytes, threads) => {
    expect(await observe(gigabytes)).toEqual({ backend: "wasm-simd", threads, areRight: true, warnings: [] });
  });

  // Later releases of Node do without V8's guard pages by themselves where those would not fit.
  const probe = [
    "-c",
    'ulimit -v 8000000 && exec "$@"',
    "sh",
    process.execPath,
    "-e",
    "new WebAssembly.Memory({ initial: 1 })",
  ];
  const hasMemoryIn8GB = spawnSync("sh", probe).status === 0;

  test.runIf(hasMemoryIn8GB)("8 GB gives one fast thread, where Node makes room", async () => {
    expect(await observe(8)).toEqual({ backend: "wasm-simd", threads: 1, areRight: true, warnings: [] });
  });

  test.skipIf(hasMemoryIn8GB)("8 GB gives the slow back end, with one warning that names the remedy", async () => {
    const warnings = [expect.stringMatching(/ten times as slow.*ulimit -v.*--disable-wasm-trap-handler/)];
    expect(await observe(8)).toEqual({ backend: "javascript", threads: 1, areRight: true, warnings });
  });

  test.runIf(process.allowedNodeEnvironmentFlags.has("--disable-wasm-trap-handler"))("that remedy works", async () => {
    expect(await observe(8, "--disable-wasm-trap-handler")).toMatchObject({ backend: "wasm-simd", areRight: true });
  });

  test("with no limit and no WebAssembly, there is one warning too", async () => {
    const warnings = [expect.stringContaining("WebAssembly SIMD cannot be used here")];
    const without = ["--import", "data:text/javascript,delete globalThis.WebAssembly"];
    expect(await observe(Infinity, ...without)).toMatchObject({ backend: "javascript", areRight: true, warnings });
  });
});

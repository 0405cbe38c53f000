// The kernelspec that tells Jupyter how to start tslab. `tslab install` is no use here: it needs IPython, and it writes
// a bare `tslab` command that works only while that is on PATH.
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The name that notebooks record in their metadata. */
export const KERNEL_NAME = "tslab";

/** The text of kernel.json, for this Node and this package's own copy of tslab. */
export function kernelspecText() {
  const tslab = createRequire(import.meta.url).resolve("tslab/bin/tslab");
  const spec = {
    argv: [process.execPath, tslab, "kernel", "--config-path", "{connection_file}"],
    display_name: "TypeScript",
    language: "typescript",
    // Asks glibc for huge pages, as NumPy does: the first touch of a large array is then several times faster.
    env: { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" },
  };
  return `${JSON.stringify(spec, null, 2)}\n`;
}

/** Where kernel.json belongs in one of Jupyter's data folders, such as PREFIX/share/jupyter. */
export function kernelspecPath(dataFolder) {
  return join(dataFolder, "kernels", KERNEL_NAME, "kernel.json");
}

export function writeKernelspec(dataFolder) {
  const path = kernelspecPath(dataFolder);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, kernelspecText());
}

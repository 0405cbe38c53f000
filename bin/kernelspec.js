// The kernelspec that tells Jupyter how to start tslab. `tslab install` is no use here: it needs IPython, and it writes
// a bare `tslab` command that works only while that is on PATH.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The name that notebooks record in their metadata. */
export const KERNEL_NAME = "tslab";

/** The text of kernel.json, for this Node and this copy of nanvolve. */
export function kernelspecText() {
  const spec = {
    argv: [process.execPath, fileURLToPath(new URL("kernel.js", import.meta.url)), "{connection_file}"],
    display_name: "TypeScript",
    language: "typescript",
    // Asks glibc for huge pages, as NumPy does: the first touch of a large array is then several times faster.
    env: { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" },
    metadata: { nanvolve: { version: 1 } },
  };
  return `${JSON.stringify(spec, null, 2)}\n`;
}

/** Whether the text of a kernel.json was written here, perhaps for another folder or another Node. */
export function isOurKernelspec(text) {
  try {
    return JSON.parse(text).metadata?.nanvolve !== undefined;
  } catch {
    return false;
  }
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

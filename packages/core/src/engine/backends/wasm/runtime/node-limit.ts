import { load } from "../../../../installation/loader.js";

const GIB = 2 ** 30;
/** V8 surrounds a memory's 4 GiB with guard pages, unless it is told to check addresses itself. */
const MEMORY = { guarded: 10 * GIB, checked: 4 * GIB };
/** A worker's heap, code and stacks. V8 aborts the process if it cannot have them. */
const THREAD = GIB;
/** What is left for the program's own arrays, before a second memory is made. */
const RESERVE = 2 * GIB;

let counted: number | undefined;

/** How many WebAssembly memories, each with a thread, fit under `ulimit -v`. Only Linux enforces that. */
export function memoriesWithinLimit(): number {
  counted ??= process.platform === "linux" ? count() : Number.POSITIVE_INFINITY;
  return counted;
}

let hasLimit: boolean | undefined;

/** Whether there is such a limit. Asking does not settle the count, which should allow for the arrays that are read first. */
export function isLimited(): boolean {
  hasLimit ??= process.platform === "linux" && Number.isFinite(count());
  return hasLimit;
}

function count(): number {
  try {
    const { readFileSync } = load("node:fs") as typeof import("node:fs");
    const limit = /^Max address space\s+(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"));
    const used = limit && /^VmSize:\s+(\d+)/m.exec(readFileSync("/proc/self/status", "utf8"));
    if (!limit || !used) return Number.POSITIVE_INFINITY;
    const isChecked = `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes("--disable-wasm-trap-handler");
    const free = Number(limit[1]) - 1024 * Number(used[1]) - RESERVE;
    return Math.max(0, Math.floor(free / (MEMORY[isChecked ? "checked" : "guarded"] + THREAD)));
  } catch {
    // A sandbox may hide /proc.
    return Number.POSITIVE_INFINITY;
  }
}

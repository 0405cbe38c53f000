// A set-up step says what it is doing, and is skipped while nothing that it depends on has changed.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { root } from "./paths.js";

const PRODUCTS = new Set(["node_modules", "dist", "generated"]);

function* filesUnder(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) yield path;
  if (!stats?.isDirectory()) return;
  for (const name of readdirSync(path).sort()) {
    if (!PRODUCTS.has(name)) yield* filesUnder(join(path, name));
  }
}

function fingerprint(inputs) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap((input) => [...filesUnder(resolve(root, input))])) {
    hash.update(`${relative(root, file)}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** Says whether a step is needed, and runs it if so. */
export function stepUnless(upToDate, title, action) {
  console.error(`nanvolve: ${title}${upToDate ? ": up to date" : " ..."}`);
  if (!upToDate) action();
}

/**
 * Runs `action` unless it last succeeded on the same `inputs` (files or folders) and all its `outputs` still exist.
 * The `record` of that success is a file, best kept inside what the step makes so that the two are deleted together.
 * Paths are relative to the checkout.
 */
export function step({ title, inputs, outputs = [], record }, action) {
  const recordPath = resolve(root, record);
  const current = fingerprint(inputs);
  const complete = [record, ...outputs].every((path) => existsSync(resolve(root, path)));
  stepUnless(complete && readFileSync(recordPath, "utf8") === current, title, () => {
    rmSync(recordPath, { force: true });
    action();
    mkdirSync(dirname(recordPath), { recursive: true });
    writeFileSync(recordPath, current);
  });
}

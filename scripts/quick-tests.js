// Which tests are quick: all but those that import, at any remove, a way to something slow.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { root } from "./setup/paths.js";

const SLOW = new Set([
  "playwright-core", // a browser
  join(root, "scripts/jupyter/kernel.js"),
  join(root, "scripts/jupyter/server.js"),
  join(root, "test/support/python.js"),
  "typescript", // These two read the declarations, which a quick build leaves out.
  "publint",
]);

/** Adds to `found` the packages and files that `file` imports, and those that the files import in turn. */
function importsOf(file, found = new Set()) {
  for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
    const isFile = fileName.startsWith(".");
    const target = isFile ? join(dirname(file), fileName) : fileName;
    if (found.has(target)) continue;
    found.add(target);
    if (isFile && existsSync(target)) importsOf(target, found);
  }
  return found;
}

/** The command line for Node that runs the quick tests. `args` are Vitest's, and may narrow them further. */
export function quickVitest(args) {
  const slow = readdirSync(join(root, "test"), { recursive: true })
    .filter((file) => file.endsWith(".test.js"))
    .filter((file) => [...importsOf(join(root, "test", file))].some((target) => SLOW.has(target)))
    .map((file) => `--exclude=test/${file.replaceAll("\\", "/")}`);
  // Vitest would leave one core idle, which on a small machine is half of them.
  const workers = args.some((word) => /^--max-?workers/i.test(word)) ? [] : ["--maxWorkers=100%"];
  return ["node_modules/vitest/vitest.mjs", "run", ...args, ...workers, ...slow];
}

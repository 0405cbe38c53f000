// Checks that imports run one way: the rules of .dependency-cruiser.js, and no cycle between folders.
// Usage: node scripts/check-layers.js [PACKAGE...]
import { readdirSync } from "node:fs";
import { dirname } from "node:path/posix";
import { cruise, format } from "dependency-cruiser";
import config from "../.dependency-cruiser.js";
import { root } from "./setup/paths.js";

/**
 * Cycles between folders, each as the imports that close it. dependency-cruiser's own rule for folders counts a
 * subfolder as part of its parent, and so misses a cycle between the two.
 */
function folderCycles(modules) {
  const imports = new Map(modules.map(({ source }) => [dirname(source), new Map()]));
  for (const { source, dependencies } of modules) {
    for (const { resolved } of dependencies) {
      const [from, to] = [dirname(source), dirname(resolved)];
      if (from !== to) imports.get(from).set(to, `${source} → ${resolved}`);
    }
  }
  const cycles = [];
  const visited = new Set();
  const visit = (folder, path) => {
    const start = path.findIndex((step) => step.folder === folder);
    if (start >= 0) cycles.push(path.slice(start).map((step) => step.example));
    if (visited.has(folder)) return;
    visited.add(folder);
    for (const [next, example] of imports.get(folder) ?? []) visit(next, [...path, { folder, example }]);
  };
  for (const folder of imports.keys()) visit(folder, []);
  return cycles;
}

process.chdir(root);
const names =
  process.argv.length > 2 ? process.argv.slice(2) : readdirSync("packages").filter((name) => name[0] !== ".");
const { output: result } = await cruise(
  names.map((name) => `packages/${name}/src`),
  { ...config.options, validate: true, ruleSet: { forbidden: config.forbidden } },
);
const cycles = folderCycles(result.modules);
for (const cycle of cycles) console.log(`  error no-folder-cycle:\n      ${cycle.join("\n      ")}\n`);
if (result.summary.error > 0 || cycles.length === 0)
  console.log((await format(result, { outputType: "err-long" })).output.trim());
if (result.summary.error > 0 || cycles.length > 0) process.exitCode = 1;

// `npm run coverage [-- [--all] VITEST ARGUMENTS]`: how much of the libraries' source the quick tests run, or all tests.
// The counts are V8's own, child processes included, and source maps lead from the bundles back to the source.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { CoverageReport } from "monocart-coverage-reports";
import { quickVitest } from "./quick-tests.js";
import { main, run } from "./setup/commands.js";
import { setUp } from "./setup/index.js";
import { cache, root } from "./setup/paths.js";

const counts = join(cache, "coverage-counts");

async function report() {
  const coverage = new CoverageReport({
    name: "nanvolve",
    baseDir: root,
    outputDir: join(cache, "coverage"),
    reports: ["text", "html"],
    entryFilter: ({ url }) => /\/packages\/(core|io|display)\/dist\//.test(url),
    sourceFilter: (path) => path.includes("/src/") && !path.includes("/generated/"),
    cleanCache: true,
  });
  await coverage.addFromDir(counts);
  await coverage.generate();
}

await main(async () => {
  const all = process.argv.includes("--all");
  const args = process.argv.slice(2).filter((word) => word !== "--all");
  const vitest = all ? ["node_modules/vitest/vitest.mjs", "run", ...args] : quickVitest(args);
  if (all) setUp({ tests: true });
  rmSync(counts, { recursive: true, force: true });
  run(process.execPath, ["scripts/build.js", "--no-types", "--source-maps"]);
  try {
    run(process.execPath, vitest, { env: { ...process.env, NODE_V8_COVERAGE: counts } });
    await report();
  } finally {
    rmSync(counts, { recursive: true, force: true });
    // The maps must not be left where `npm pack` would find them.
    run(process.execPath, ["scripts/build.js", "--no-types"]);
  }
});

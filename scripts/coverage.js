// `npm run coverage [-- [--all] VITEST ARGUMENTS]`: how much of the libraries' source the quick tests run, or all tests.
// c8 reads V8's own counts, child processes included, and source maps lead from the bundles back to the source.
import { quickVitest } from "./quick-tests.js";
import { main, run } from "./setup/commands.js";
import { setUp } from "./setup/index.js";

const C8 = [
  "node_modules/c8/bin/c8.js",
  "--exclude-after-remap",
  "--include=packages/{core,io,display}/src/**",
  "--exclude=**/generated/**",
  "--exclude=**/*.bundled.ts",
  "--reporter=text",
  "--reporter=html",
  "--reports-dir=.cache/coverage",
  "--temp-directory=.cache/coverage-counts",
  "--merge-async",
];

await main(() => {
  const all = process.argv.includes("--all");
  const args = process.argv.slice(2).filter((word) => word !== "--all");
  const vitest = all ? ["node_modules/vitest/vitest.mjs", "run", ...args] : quickVitest(args);
  if (all) setUp({ tests: true });
  run(process.execPath, ["scripts/build.js", "--no-types", "--source-maps"]);
  try {
    run(process.execPath, [...C8, process.execPath, ...vitest]);
  } finally {
    // The maps must not be left where `npm pack` would find them.
    run(process.execPath, ["scripts/build.js", "--no-types"]);
  }
});

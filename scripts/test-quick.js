// `npm run test:quick [-- VITEST ARGUMENTS]`: fresh bundles, then the tests that need no browser, kernel or Python.
import { quickVitest } from "./quick-tests.js";
import { main, run } from "./setup/commands.js";

// A quarter of the random problems that `npm test` gives the engine.
process.env.NANVOLVE_EFFORT ??= "0.25";

await main(() => {
  run(process.execPath, ["scripts/build.js", "--no-types"]);
  run(process.execPath, quickVitest(process.argv.slice(2)));
});

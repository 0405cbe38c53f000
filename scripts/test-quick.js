// `npm run test:quick [-- VITEST ARGUMENTS]`: fresh bundles, then the tests that need no browser, kernel or Python.
import { quickVitest } from "./quick-tests.js";
import { main, run } from "./setup/commands.js";

await main(() => {
  run(process.execPath, ["scripts/build.js", "--no-types"]);
  run(process.execPath, quickVitest(process.argv.slice(2)));
});

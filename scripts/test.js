// `npm test [-- VITEST ARGUMENTS]`: the set-up, the linter, the type checker and the test suite.
import { main, npm, run } from "./setup/commands.js";
import { setUp } from "./setup/index.js";

await main(() => {
  setUp({ tests: true });
  npm(["run", "lint"]);
  npm(["run", "typecheck"]);
  run(process.execPath, ["node_modules/vitest/vitest.mjs", "run", ...process.argv.slice(2)]);
});

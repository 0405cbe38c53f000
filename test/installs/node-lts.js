// `npm run check:node-lts`: the tests of the core package, on Node's current long-term-support release.
import { join } from "node:path";
import { main, run } from "../../scripts/setup/commands.js";
import { setUp } from "../../scripts/setup/index.js";
import { installInNewProject, inTemporaryFolder } from "./tools.js";

const LTS = "node@24";
const AREAS = ["convolve", "threads", "compat", "labels", "kernels", "varconvolve", "models", "fitting"].map(
  (area) => `test/${area}/`,
);

await main(() =>
  inTemporaryFolder((folder) => {
    setUp({ tests: true });
    const node = join(installInNewProject(folder, [LTS]), "node");
    run(node, ["--version"]);
    run(node, ["node_modules/vitest/vitest.mjs", "run", ...AREAS]);
  }),
);

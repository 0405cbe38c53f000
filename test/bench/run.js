// `npm run bench -- [word ...]` sets up, installs the peers, and runs the matrix, or its rows that have these words.
// `npm run bench -- --NAME` runs one of the benchmarks that have no peer in it, and `--others` all of those.
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { main, npm, run, ScriptError } from "../../scripts/setup/commands.js";
import { setUp } from "../../scripts/setup/index.js";
import { pythonOf, root, venv } from "../../scripts/setup/paths.js";
import { installPythonPackages } from "../../scripts/setup/python.js";
import { step } from "../../scripts/setup/step.js";

const BENCHMARKS = [
  "auto",
  "round-off",
  "memory",
  "javascript",
  "smooth-file",
  "read-memory",
  "figures",
  "panel",
  "dask",
];
const PEERS = "test/bench/javascript-peers";

await main(() => {
  const asked = process.argv.slice(2);
  const names = asked.includes("--others")
    ? BENCHMARKS
    : asked.filter((word) => BENCHMARKS.includes(word.slice(2))).map((word) => word.slice(2));
  setUp();
  installPythonPackages("test/bench/requirements.txt", "Installing the Python peers in .venv");
  if (names.includes("javascript")) {
    const record = `${PEERS}/node_modules/.nanvolve-setup`;
    step({ title: "Installing the JavaScript peers", inputs: [`${PEERS}/package.json`], record }, () =>
      npm(["install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: join(root, PEERS) }),
    );
  }

  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model.trim()}`);
  if (names.length === 0) return run(pythonOf(venv), ["test/bench/matrix", ...asked]);
  // NumPy asks Linux for huge pages by itself. This is how Node gets them too.
  const env = { ...process.env, GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };
  // One that misses its target fails, and the rest still run.
  const failures = [];
  for (const name of names) {
    try {
      run(process.execPath, ["--expose-gc", `test/bench/${name}.js`], { env });
    } catch (error) {
      failures.push(error.message);
    }
  }
  if (failures.length > 0) throw new ScriptError(failures.join("\n"));
});

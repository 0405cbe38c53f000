import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { pythonOf, venv } from "../../scripts/setup/paths.js";

/** The interpreter of .venv, which has Jupyter and the packages in test/requirements.txt. */
export function testPython() {
  const python = pythonOf(venv);
  if (!existsSync(python)) throw new Error("This test needs .venv. Run `npm run setup -- --tests`, or `npm test`.");
  return python;
}

/** Runs Python source, which finds `args` in sys.argv[1:], and returns what it printed. */
export function runPython(source, args = []) {
  const options = { input: source, encoding: "utf8", maxBuffer: 2 ** 29, env: { ...process.env, PYTHONUTF8: "1" } };
  const { error, status, stdout, stderr } = spawnSync(testPython(), ["-", ...args], options);
  if (status !== 0) throw new Error(`Python failed:\n${stderr}`, { cause: error });
  return stdout;
}

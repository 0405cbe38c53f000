// The project's own Python environment, .venv.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { run, ScriptError } from "./commands.js";
import { pythonOf, venv } from "./paths.js";
import { step } from "./step.js";

/** The Python that environments are made from: the one that NANVOLVE_PYTHON names, or else the first on PATH. */
export function findPython() {
  const candidates = process.env.NANVOLVE_PYTHON ? [process.env.NANVOLVE_PYTHON] : ["python3", "python", "py"];
  const probe = "import sys, ensurepip, venv; sys.exit(sys.version_info < (3, 9))";
  const found = candidates.find((command) => spawnSync(command, ["-c", probe]).status === 0);
  if (found) return found;
  throw new ScriptError(
    `found no Python 3.9 or later with its venv module (tried ${candidates.join(", ")}). ` +
      "Install one (on Debian or Ubuntu: apt install python3-venv), or set NANVOLVE_PYTHON to its path.",
  );
}

function createVenv() {
  // An environment breaks when its creation is interrupted, or when the Python that it was made from is removed.
  const usable = spawnSync(pythonOf(venv), ["-c", "import pip"]).status === 0;
  if (!usable) run(findPython(), ["-m", "venv", "--clear", venv]);
}

/**
 * Installs a requirements file (named relative to the checkout) in .venv, which is created if need be.
 * Returns the path of that environment's interpreter.
 */
export function installPythonPackages(requirements, title) {
  const python = pythonOf(venv);
  const record = join(venv, ".nanvolve-setup", requirements);
  step({ title, inputs: [requirements], outputs: [python], record }, () => {
    createVenv();
    pipInstall("-r", requirements);
  });
  return python;
}

/** Links packages/python into .venv, so that each new build is used at once. */
export function installOurPythonPackage() {
  const title = "Installing the Python package in .venv";
  if (spawnSync(pythonOf(venv), ["-c", "import sys; sys.exit(sys.version_info < (3, 10))"]).status !== 0) {
    console.error(`nanvolve: ${title}: skipped, since it needs Python 3.10 or later`);
    return;
  }
  const record = join(venv, ".nanvolve-setup/nanvolve");
  step({ title, inputs: ["packages/python/pyproject.toml"], record }, () =>
    pipInstall("--editable", "packages/python"),
  );
}

function pipInstall(...what) {
  run(pythonOf(venv), ["-m", "pip", "install", "--quiet", "--no-compile", "--disable-pip-version-check", ...what]);
}

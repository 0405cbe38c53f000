// The Python package's wheel, in an environment that knows nothing of the checkout and has no Node.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { run } from "../../scripts/setup/commands.js";

export const PYTHON_JOB = `
import numpy as np, nanvolve
assert nanvolve.convolve([1, np.nan, 3], [1, 1, 1], boundary="ignore", normalize_kernel=True).round(9).tolist() == [1, 2, 3]
assert nanvolve.smooth(np.arange(5.0), box=3).round(9).tolist() == [0.5, 1, 2, 3, 3.5]
assert "image/png" in nanvolve.plot([1, 3, 2])._repr_mimebundle_()
`;

export function checkPythonWheel(python, folder) {
  run(python, ["-m", "pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", folder, "./packages/python"]);
  const [wheel] = readdirSync(folder);
  assert.match(wheel, /^nanvolve-.*-py3-none-any\.whl$/);
  run(python, ["-m", "pip", "install", "--quiet", "--no-compile", join(folder, wheel)], { cwd: folder });
  // The slow back end would warn.
  const job = `import shutil\nassert not shutil.which("node")\n${PYTHON_JOB}`;
  run(python, ["-W", "error", "-c", job], { cwd: folder, env: { PATH: dirname(python) } });
}

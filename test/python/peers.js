// `npm run check:python-peers`: the tests that need spectral-cube, specutils and lightkurve, in an environment of their own.
import { join } from "node:path";
import { main, run } from "../../scripts/setup/commands.js";
import { setUp } from "../../scripts/setup/index.js";
import { cache, pythonOf } from "../../scripts/setup/paths.js";
import { findPython } from "../../scripts/setup/python.js";

await main(() => {
  setUp();
  const folder = join(cache, "python-peers");
  const python = pythonOf(folder);
  run(findPython(), ["-m", "venv", folder]);
  run(python, ["-m", "pip", "install", "--quiet", "-r", "test/python/peers.txt", "--editable", "packages/python"]);
  run(python, ["-c", "import lightkurve, spectral_cube, specutils"]);
  run(python, [
    "-m",
    "pytest",
    "-q",
    "-p",
    "no:cacheprovider",
    "test/python/test_peers.py",
    "test/python/test_pandas.py",
  ]);
});

// `npm run check:binder`: repo2docker's steps for the last commit, without Docker, then a visit to the result.
// It runs as an ordinary user (nobody, when started by root), in a clean copy and a new virtual environment.
import { join } from "node:path";
import { main, run } from "../../scripts/setup/commands.js";
import { pythonOf, root } from "../../scripts/setup/paths.js";
import { PYTHON_JOB } from "./python-wheel.js";
import { check, installInNewProject, inTemporaryFolder, outsideEnvironment } from "./tools.js";

// What the image of repo2docker 2026.4 holds before it reads binder/.
const BASE_NPM_PACKAGES = ["node@20.19.5", "npm@10"];
const BASE_PYTHON_PACKAGES = ["jupyterlab==4.4.9"];

const NOBODY = 65534;

function buildAndVisit(scratch) {
  const [home, prefix] = [join(scratch, "home"), join(scratch, "python")];
  run("git", ["clone", "--quiet", "--no-hardlinks", root, home]);
  const tools = installInNewProject(join(scratch, "tools"), BASE_NPM_PACKAGES);

  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) run("chown", ["-R", `${NOBODY}:${NOBODY}`, scratch]);
  const outside = outsideEnvironment();
  const PATH = [join(prefix, "bin"), tools, outside.PATH].join(":");
  // On Binder the checkout is the home folder.
  const env = { ...outside, PATH, HOME: home, NB_PYTHON_PREFIX: prefix, JUPYTER_CONFIG_DIR: join(home, "config") };
  const asUser = (command, ...args) => run(command, args, { ...user, cwd: home, env });

  const pipInstall = (...args) => asUser(pythonOf(prefix), "-m", "pip", "install", "--quiet", "--no-compile", ...args);
  asUser("python3", "-m", "venv", prefix);
  pipInstall(...BASE_PYTHON_PACKAGES);
  pipInstall("-r", "binder/requirements.txt");
  asUser("./binder/postBuild");
  asUser(pythonOf(prefix), "-W", "error", "-c", PYTHON_JOB);
  // These have only what `npm start` and Binder install.
  asUser("jupyter", "execute", "notebooks/09-python.ipynb");
  asUser(pythonOf(prefix), "test/python/test_docs.py");
  asUser("node", "test/installs/binder-visit.js");
}

await main(() => check("Binder", () => inTemporaryFolder(buildAndVisit)));

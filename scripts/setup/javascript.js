// The npm packages, and the builds of the libraries and the panel.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { npm, run, ScriptError } from "./commands.js";
import { root } from "./paths.js";
import { step } from "./step.js";

const LIBRARIES = ["packages/core", "packages/io", "packages/display"];
const PANEL = "packages/labextension";

function libraryInputs() {
  const buildScripts = readdirSync(join(root, "scripts")).filter((name) => name.startsWith("build"));
  const settings = ["package.json", "package-lock.json", "tsconfig.json", "tsconfig.base.json"];
  return [...LIBRARIES, "src", ...settings, ...buildScripts.map((name) => `scripts/${name}`)];
}

export function requireRecentNode() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  // These are the releases that can `require` an ES module, which is how notebook cells load nanvolve.
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) return;
  throw new ScriptError(
    `this is Node ${process.versions.node}; install Node 20.19, 22.12 or a later release of either`,
  );
}

export function installNpmPackages() {
  step(
    { title: "Installing npm packages", inputs: ["package-lock.json"], record: "node_modules/.nanvolve-setup" },
    () =>
      // No dependency needs its install script, and ours is the build, which is a step of its own.
      npm(["install", "--no-save", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]),
  );
}

export function buildLibraries() {
  const outputs = [...LIBRARIES, "."].map((folder) => `${folder}/dist/index.d.ts`);
  step({ title: "Building the libraries", inputs: libraryInputs(), outputs, record: ".cache/setup/libraries" }, () =>
    run(process.execPath, ["scripts/build.js"]),
  );
}

/** Builds the scripts that the Python package runs. */
export function buildPythonBundle() {
  const inputs = [...libraryInputs(), "packages/python/src", "packages/python/build.js"];
  const outputs = ["bundle.js", "figures.js", "options.py"].map((name) => `packages/python/nanvolve/generated/${name}`);
  step({ title: "Building the Python package", inputs, outputs, record: ".cache/setup/python" }, () =>
    run(process.execPath, ["packages/python/build.js"]),
  );
}

/** Builds the JupyterLab panel, and returns its name and the folder that JupyterLab loads it from. */
export function buildPanel() {
  const manifest = JSON.parse(readFileSync(join(root, PANEL, "package.json"), "utf8"));
  const folder = join(root, PANEL, manifest.jupyterlab.outputDir);
  const inputs = [...libraryInputs(), PANEL, "packages/python/nanvolve/_objects"];
  step({ title: "Building the panel", inputs, outputs: [join(folder, "static")], record: ".cache/setup/panel" }, () =>
    npm(["run", "--silent", "build", "--workspace", PANEL]),
  );
  return { name: manifest.name, folder };
}

// Builds the prebuilt extension into dist/labextensions, from src and the built libraries. It needs neither Python nor jlpm.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const { resolve } = createRequire(import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const own = readJson(join(here, "package.json"));

// The builder asks the page for the versions that its core file lists, which would be the newest JupyterLab's.
// Ours are asked for instead, so that older releases load the panel without a warning.
const core = readJson(resolve("@jupyterlab/core-meta/core.package.json"));
for (const name of Object.keys(core.resolutions))
  core.resolutions[name] = own.dependencies[name] ?? core.resolutions[name];
const coreFile = join(here, "dist/core.package.json");
mkdirSync(join(here, "dist"), { recursive: true });
writeFileSync(coreFile, JSON.stringify(core));

const builder = resolve("@jupyter/builder/lib/build-labextension.js");
// Its standard output is a long list of chunks; errors go to the other stream.
execFileSync(process.execPath, [builder, "--core-package-file", coreFile, here], {
  cwd: here,
  stdio: ["ignore", "ignore", "inherit"],
});

const extras = {
  "install.json": "install.json",
  LICENSE: "../../LICENSE",
  "SAMPLES.md": "../../notebooks/data/README.md",
};
for (const [name, from] of Object.entries(extras))
  copyFileSync(join(here, from), join(here, own.jupyterlab.outputDir, name));

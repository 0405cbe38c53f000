// What the checks in this folder share: a temporary folder, and tools that are kept out of the ordinary install.
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { npm } from "../../scripts/setup/commands.js";

/** Runs `body` on a new folder outside the checkout, where nothing of the checkout can be found by accident. */
export async function inTemporaryFolder(body) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "nanvolve-check-")));
  try {
    await body(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** This process's environment without what `npm run` added to it, which points back at the checkout. */
export function outsideEnvironment() {
  const kept = Object.entries(process.env).filter(([name]) => !name.startsWith("npm_") && name !== "INIT_CWD");
  const PATH = process.env.PATH.split(":").filter((folder) => !folder.includes("node_modules"));
  return { ...Object.fromEntries(kept), PATH: PATH.join(":") };
}

/** Makes `folder` an empty project, and runs `npm install` there on `specs`. Returns the folder of their commands. */
export function installInNewProject(folder, specs) {
  mkdirSync(folder, { recursive: true });
  // The package `node` is Node itself, and its install script is what fetches the binary for this platform.
  writeFileSync(join(folder, "package.json"), JSON.stringify({ private: true, allowScripts: { node: true } }));
  npm(["install", "--no-audit", "--no-fund", ...specs], { cwd: folder, env: outsideEnvironment() });
  return join(folder, "node_modules/.bin");
}

/** Runs one check and reports it. The first failure ends the script. */
export async function check(title, body) {
  console.log(`\ncheck: ${title} ...`);
  await body();
  console.log(`check: ${title}: passed`);
}

// Starts a Jupyter server on loopback, behind a token. `npm start`, the tests and the install checks all use this.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ScriptError } from "../setup/commands.js";
import { pythonOf, venv } from "../setup/paths.js";
import { jupyterEnvironment } from "./environment.js";

const START_TIMEOUT_MS = 180_000;
const APPS = {
  lab: ["jupyterlab", "--LabApp.extension_manager=readonly"],
  notebook: ["notebook"],
};

/** First settings, by their path in Jupyter's configuration folder. The user may change them later. */
const SETTINGS = {
  // The question about fetching news would cover the first notebook.
  "lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings": { fetchNews: "false" },
  // JupyterLab needs no rebuild, and its check for one crashes inside a checkout whose package is an ES module.
  "labconfig/page_config.json": { buildAvailable: false, buildCheck: false },
};

function writeFirstSettings(configFolder) {
  for (const [name, settings] of Object.entries(SETTINGS)) {
    const path = join(configFolder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) writeFileSync(path, JSON.stringify(settings));
  }
}

/** The address of the server that holds `token`, once it answers. It records the port that it found free in a file. */
async function addressOf(runtimeFolder, token) {
  try {
    const { url } = readdirSync(runtimeFolder)
      .filter((name) => /^jpserver-\d+\.json$/.test(name))
      .map((name) => readFileSync(join(runtimeFolder, name), "utf8"))
      .filter((text) => text.includes(token))
      .map((text) => JSON.parse(text))[0];
    const response = await fetch(`${url}api/status`, { headers: { Authorization: `token ${token}` } });
    return response.ok ? url : undefined;
  } catch {
    return undefined; // Not written yet, or not listening yet.
  }
}

/**
 * @param {object} options
 * @param {string} options.folder The folder to serve.
 * @param {string} options.home The folder for Jupyter's settings and other state.
 * @param {"lab" | "notebook"} [options.app] JupyterLab or Notebook 7.
 * @param {string} [options.python] The interpreter of an environment other than .venv.
 * @param {string[]} [options.args] More arguments for Jupyter.
 * @param {object} [options.env] More environment variables.
 * @param {AbortSignal} [options.signal] Stops the server, in place of the terminal's Ctrl-C, which would not be orderly.
 * @param {(text: string) => void} [options.onLog] Receives the server's log, from the moment that it is ready.
 */
export async function startServer(options) {
  const { folder, home, app = "lab", python = pythonOf(venv), args = [], env, signal, onLog } = options;
  const token = randomBytes(24).toString("hex");
  const variables = { ...jupyterEnvironment(python, home), JUPYTER_TOKEN: token, ...env };
  writeFirstSettings(variables.JUPYTER_CONFIG_DIR);
  const settings = ["--allow-root", "--ServerApp.ip=127.0.0.1", "--ServerApp.log_level=ERROR"];
  // Zarr 2 keeps its metadata in hidden files, which the panel must be able to fetch.
  settings.push("--ContentsManager.allow_hidden=True");
  const child = spawn(python, ["-m", ...APPS[app], ...settings, `--ServerApp.root_dir=${folder}`, ...args], {
    cwd: folder,
    env: variables,
    stdio: ["ignore", "pipe", "pipe"],
    detached: signal !== undefined && process.platform !== "win32",
  });

  let log = "";
  let url;
  let running = true;
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      log += text;
      if (url) onLog?.(text);
    });
  }
  const exited = new Promise((resolve) => {
    child.on("exit", (status) => resolve(status ?? 1));
    child.on("error", (error) => {
      log += error.message;
      resolve(1);
    });
  }).finally(() => {
    running = false;
  });
  const stop = () => {
    child.kill("SIGTERM");
    return exited;
  };
  signal?.addEventListener("abort", stop);

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!url) {
    await sleep(200);
    if (!running || Date.now() > deadline) {
      await stop();
      throw new ScriptError(`Jupyter did not start. Its log:\n${log}`);
    }
    url = await addressOf(variables.JUPYTER_RUNTIME_DIR, token);
  }
  const link = (path) => `${url}${path}${path.includes("?") ? "&" : "?"}token=${token}`;
  return { url, token, link, log: () => log, exited, stop };
}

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

/** Answers JupyterLab's question about fetching news, which would otherwise cover the first notebook. */
function declineNews(configFolder) {
  const path = join(configFolder, "lab/user-settings/@jupyterlab/apputils-extension/notification.jupyterlab-settings");
  if (existsSync(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, JSON.stringify({ fetchNews: "false", checkForUpdates: false }));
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
 * @param {(text: string) => void} [options.onLog] Receives the server's log, from the moment that it is ready.
 */
export async function startServer({ folder, home, app = "lab", python = pythonOf(venv), args = [], env, onLog }) {
  const token = randomBytes(24).toString("hex");
  const variables = { ...jupyterEnvironment(python, home), JUPYTER_TOKEN: token, ...env };
  declineNews(variables.JUPYTER_CONFIG_DIR);
  // -y: a signal stops the server without a question. The log level keeps the terminal for what matters.
  const settings = ["-y", "--allow-root", "--ServerApp.ip=127.0.0.1", "--ServerApp.log_level=WARN"];
  const child = spawn(python, ["-m", ...APPS[app], ...settings, `--ServerApp.root_dir=${folder}`, ...args], {
    cwd: folder,
    env: variables,
    stdio: ["ignore", "pipe", "pipe"],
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

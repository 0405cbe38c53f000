// Runs cells in a real kernel, by default the TypeScript one, started from its kernelspec by Jupyter's own client (see bridge.py).
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { KERNEL_NAME } from "../../bin/kernelspec.js";
import { cache, pythonOf, venv } from "../setup/paths.js";
import { jupyterEnvironment } from "./environment.js";
import { errorText, outputsOf, streamText } from "./outputs.js";

const BRIDGE = fileURLToPath(new URL("bridge.py", import.meta.url));

class Kernel {
  /** The kernel's process id. */
  pid;
  #bridge;
  #listeners = new Map();
  #ended;

  constructor(bridge) {
    this.#bridge = bridge;
    let log = "";
    bridge.stderr.setEncoding("utf8").on("data", (text) => {
      log += text;
    });
    this.#ended = new Promise((_, reject) => {
      const fail = (cause) => reject(new Error(`The kernel is not running. Has the set-up run?\n${log}`, { cause }));
      bridge.on("error", fail).on("close", fail).stdin.on("error", fail);
      createInterface({ input: bridge.stdout }).on("line", (line) => {
        const message = JSON.parse(line);
        if (message.type === "died") reject(new Error(`The kernel died.\n${log}`));
        this.#listeners.get(message.parent)?.(message);
      });
    });
  }

  static async start(bridge) {
    const kernel = new Kernel(bridge);
    kernel.pid = (await kernel.#next("start")).content.pid;
    return kernel;
  }

  /**
   * Runs a cell. A type error is text on stderr and any other is in `error`; both give the status "error".
   * `messages` holds each message as it came, updates of a display included; `onMessage` sees them as they come.
   * Other options, such as `silent`, go into the request.
   */
  async run(code, { onMessage, ...flags } = {}) {
    const { reply, messages } = await this.request("execute_request", { code, silent: false, ...flags }, onMessage);
    // For 200 ms after an error tslab aborts whatever it is sent, taking it for the rest of a "Run All".
    if (reply.status === "abort") return this.run(code, { onMessage, ...flags });
    const outputs = outputsOf(messages);
    return {
      status: reply.status,
      count: reply.execution_count,
      stdout: streamText(outputs, "stdout"),
      stderr: streamText(outputs, "stderr"),
      error: errorText(outputs),
      displays: outputs.flatMap((output) => output.data ?? []),
      outputs,
      messages,
    };
  }

  /** What Shift-Tab shows with the cursor at this place in `code`, by default its end. */
  async inspect(code, position = code.length) {
    const { reply } = await this.request("inspect_request", { code, cursor_pos: position, detail_level: 0 });
    return reply.data["text/plain"];
  }

  /** Does what the notebook's stop button does. */
  interrupt() {
    this.#send({ type: "interrupt" });
  }

  /** Shuts the kernel down. Resolves to true if it left by itself, and to false if Jupyter had to kill it. */
  async stop() {
    const stopped = new Promise((resolve) => {
      this.#listeners.set("stop", ({ content }) => resolve(content.status === 0));
      this.#bridge.on("close", () => resolve(false));
      if (this.#bridge.exitCode !== null) resolve(false);
    });
    this.#bridge.stdin.end();
    return stopped;
  }

  #send(request) {
    this.#bridge.stdin.write(`${JSON.stringify(request)}\n`);
  }

  /** The first message in answer to `id` for which `isLast` holds. */
  #next(id, isLast = () => true) {
    const answer = new Promise((resolve) => this.#listeners.set(id, (message) => isLast(message) && resolve(message)));
    return Promise.race([answer, this.#ended]).finally(() => this.#listeners.delete(id));
  }

  /** A request is over when its reply has come and the kernel is idle. The two travel apart, in either order. */
  async request(type, content, onMessage) {
    const id = randomUUID();
    const messages = [];
    let reply;
    let idle = false;
    this.#send({ id, type, content });
    await this.#next(id, (message) => {
      if (message.type.endsWith("_reply")) reply = message.content;
      else if (message.type === "status") idle = message.content.execution_state === "idle";
      else {
        messages.push(message);
        onMessage?.(message);
      }
      return reply && idle;
    });
    return { reply, messages };
  }
}

/** Starts a kernel in `folder`, from which its cells resolve imports and relative paths. */
export function startKernel(
  folder,
  { python = pythonOf(venv), home = join(cache, "jupyter"), transport = "tcp", name = KERNEL_NAME } = {},
) {
  return Kernel.start(spawn(python, [BRIDGE, name, transport], { cwd: folder, env: jupyterEnvironment(python, home) }));
}

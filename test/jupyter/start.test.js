import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/setup/paths.js";
import { freePort } from "../support/jupyterlab.js";

async function printedLink(output) {
  for await (const line of createInterface({ input: output })) {
    if (line.includes("?token=")) return new URL(line.trim());
  }
  throw new Error("npm start printed no link");
}

test("npm start prints a link to the first tutorial, and Ctrl-C stops it with a kernel running", async () => {
  // In a process group of its own, as under a shell, so that the whole group can be sent Ctrl-C's signal.
  const args = ["scripts/start.js", "--no-browser", `--port=${await freePort()}`];
  const start = spawn(process.execPath, args, { cwd: root, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  onTestFinished(() => start.kill());
  const link = await printedLink(start.stdout);
  const api = (path, options) => fetch(new URL(`/api/${path}${link.search}`, link), options);

  expect(link.hostname).toBe("127.0.0.1");
  const tutorial = await (await api(link.pathname.replace("/lab/tree/", "contents/"))).json();
  const body = JSON.stringify({ name: tutorial.content.metadata.kernelspec.name });
  expect((await api("kernels", { method: "POST", body })).status).toBe(201);

  process.kill(-start.pid, "SIGINT");
  expect(await once(start, "exit")).toEqual([0, null]);
  await expect(api("status")).rejects.toThrow();
});

import { once } from "node:events";
import { createServer } from "node:http";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { convolve, convolveAsync, explain } from "@nanvolve/core";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { SCENES, tiltedGaussian } from "../bench/convolve/scenes.js";
import { expectClose } from "../support/arrays.js";
import { launchChromium, openPage } from "../support/chromium.js";
import { describeInBrowser } from "../support/gates.js";
import { HEALTHY, probeAsync } from "./async-probe.js";

test.each([1, undefined])(
  "with threads: %s, convolveAsync frees the event loop, reports progress and stops",
  async (threads) => {
    expect(await probeAsync(threads)).toEqual(HEALTHY);
  },
);

test("a signal that is already aborted, and a bad argument, reject rather than throw", async () => {
  await expect(convolveAsync([1], [1], { signal: AbortSignal.abort("late") })).rejects.toBe("late");
  await expect(convolveAsync([1], [1], { signal: new AbortController() })).rejects.toThrow("such as controller.signal");
});

describeInBrowser("in a page without SharedArrayBuffer", () => {
  let browser;
  let server;
  beforeAll(async () => {
    const entryPoints = ["async-probe.js", "../../packages/core/dist/web-worker.js"].map((path) =>
      fileURLToPath(new URL(path, import.meta.url)),
    );
    const { outputFiles } = await build({
      entryPoints,
      entryNames: "[name]",
      bundle: true,
      format: "esm",
      outdir: "page",
      write: false,
    });
    server = createServer(({ url }, response) => {
      const file =
        url === "/broken/web-worker.js" ? undefined : outputFiles.find(({ path }) => basename(path) === basename(url));
      response.writeHead(url.endsWith(".js") && !file ? 404 : 200, {
        "content-type": file ? "text/javascript" : "text/html",
      });
      response.end(file?.text);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    browser = await launchChromium();
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  async function probeIn(folder) {
    const { page, errors } = await openPage(browser);
    const warnings = [];
    page.on("console", (message) => message.type() === "warning" && warnings.push(message.text()));
    await page.goto(`http://127.0.0.1:${server.address().port}/${folder}/`);
    // As text, because Vitest would rewrite a function's import().
    const seen = await page.evaluate(`(async () => {
      Object.defineProperty(navigator, "hardwareConcurrency", { value: 3 });
      let tilesSent = 0;
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (message, transfer) {
        if (message.type === "tile") tilesSent++;
        postMessage.call(this, message, transfer);
      };
      const health = await (await import("./async-probe.js")).probeAsync();
      return { health, usedWorkers: tilesSent > 0, hasSharedMemory: "SharedArrayBuffer" in globalThis };
    })()`);
    return { ...seen, errors, warnings };
  }

  test("convolveAsync does the same on Web Workers", async () => {
    expect(await probeIn("whole")).toEqual({
      health: HEALTHY,
      usedWorkers: true,
      hasSharedMemory: false,
      errors: [],
      warnings: [],
    });
  });

  test("it warns and carries on if a bundler left the worker's script behind", async () => {
    const warnings = [expect.stringContaining("a worker could not start")];
    expect(await probeIn("broken")).toMatchObject({ health: HEALTHY, usedWorkers: false, warnings });
  });
});

test("tiles that the data could make long are left to a worker, even with threads: 1", async () => {
  const { data } = SCENES.ocean([300, 400]);
  const kernel = tiltedGaussian(129, 16, 8);
  const { postMessage } = MessagePort.prototype;
  let sent = 0;
  const spy = vi.spyOn(MessagePort.prototype, "postMessage").mockImplementation(function (message, transfer) {
    if (message?.type === "tile") sent++;
    postMessage.call(this, message, transfer);
  });
  const result = await convolveAsync(data, kernel, { threads: 1 }).finally(() => spy.mockRestore());
  expect(sent).toBe(explain(data, kernel).tiles.count);
  expectClose(result, convolve(data, kernel, { threads: 1 }), 0);
});

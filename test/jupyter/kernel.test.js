import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { startKernel } from "../../scripts/jupyter/kernel.js";
import { executeNotebook } from "../../scripts/jupyter/notebook.js";
import { useKernel } from "../support/kernel.js";

const session = useKernel();

test("the kernel runs TypeScript that imports nanvolve", async () => {
  const cell = await session.kernel.run(
    'import * as nanvolve from "nanvolve"; console.log(typeof nanvolve as string);',
  );
  expect(cell).toMatchObject({ status: "ok", stdout: "object\n", stderr: "" });
});

test("the kernel asks glibc for huge pages", async () => {
  const { stdout } = await session.kernel.run("console.log(process.env.GLIBC_TUNABLES)");
  expect(stdout).toBe("glibc.malloc.hugetlb=1\n");
});

test("a variable from an earlier cell works as a shorthand property", async () => {
  await session.kernel.run("const mask = [0, 1]; let low = 0;");
  const cell = await session.kernel.run("({ low = 5 } = {} as { low?: number }); ({ mask, inner: { low } })");
  expect(cell).toMatchObject({ stdout: "{ mask: [ 0, 1 ], inner: { low: 5 } }\n", stderr: "" });
});

test("a type error after a shorthand property gives the column at which it was typed", async () => {
  const source = "const a = 1; const b = { a }; missing;";
  const { stderr } = await session.kernel.run(source);
  expect(stderr).toBe(`1:${source.indexOf("missing") + 1} - Cannot find name 'missing'.\n`);
});

test("a cell that prints thousands of lines loses none, and finishes", async () => {
  const { stdout } = await session.kernel.run("for (let line = 0; line < 3000; line++) console.log(String(line));");
  expect(stdout).toBe(Array.from({ length: 3000 }, (_, line) => `${line}\n`).join(""));
});

test("an interrupt stops a blocked cell, and the next cell runs", async () => {
  const blocked = await session.kernel.run('console.log("started"); for (;;) {}', {
    onMessage: (message) => message.content.name === "stdout" && session.kernel.interrupt(),
  });
  expect(blocked.status).toBe("error");
  expect(blocked.error).toMatch(/interrupted/);
  expect((await session.kernel.run("6 * 7")).stdout).toBe("42\n");
});

test.each([
  ["an exception", 'throw new Error("no such file")', /no such file/],
  ["a type error", 'const count: number = "three"', /not assignable/],
  ["a warning", 'console.warn("kernel too narrow")', /kernel too narrow/],
])("%s in a cell fails its notebook", async (_, source, message) => {
  const notebook = { cells: [{ cell_type: "code", source }] };
  await expect(executeNotebook(notebook, session.kernel)).rejects.toThrow(message);
});

test("a silent request shows nothing and is not counted, and one out of the history is only not counted", async () => {
  const { kernel } = session;
  const { count } = await kernel.run("let quiet = 1");
  const silent = await kernel.run('quiet++; console.log("hidden"); throw new Error("hidden")', { silent: true });
  expect(silent).toMatchObject({ status: "error", count, messages: [] });
  expect(await kernel.run("quiet", { store_history: false })).toMatchObject({ stdout: "2\n", count });
  expect((await kernel.run("throw new Error()")).error).toContain(`cell [${count + 1}], line 1`);
});

test.each([
  [true, "abort"],
  [false, "ok"],
])("with stop_on_error %s, the cell behind one that fails has the status %s", async (flag, status) => {
  await session.kernel.run("0");
  const cells = ['await new Promise((resolve) => setTimeout(resolve, 50)); throw new Error("first")', "1"];
  const answers = cells.map((code) => session.kernel.request("execute_request", { code, stop_on_error: flag }));
  const replies = (await Promise.all(answers)).map(({ reply }) => reply);
  expect(replies).toMatchObject([{ status: "error", evalue: "first" }, { status }]);
});

test("the kernel leaves when the Jupyter that started it is killed", async () => {
  const kernel = await startKernel(session.folder);
  const { stdout } = await kernel.run("console.log(String(process.ppid))");
  const isRunning = () =>
    /^[^Z\s]/.test(spawnSync("ps", ["-o", "state=", "-p", kernel.pid], { encoding: "utf8" }).stdout);
  expect(isRunning()).toBe(true);
  process.kill(Number(stdout), "SIGKILL");
  await expect.poll(isRunning, { timeout: 30_000 }).toBe(false);
});

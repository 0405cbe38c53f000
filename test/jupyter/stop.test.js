// Stop ends a cell wherever it is, and nothing more of that cell runs.
import { beforeAll, expect, test } from "vitest";
import { useKernel } from "../support/kernel.js";

const session = useKernel();

beforeAll(async () => {
  const { status } = await session.kernel.run(`
    import { convolve, convolveAsync, kernels } from "nanvolve";
    const map = { data: new Float64Array(1500 * 1500).map((_, i) => Math.sin(i)), shape: [1500, 1500] };
    const wide = kernels.moffat({ gamma: 20, alpha: 2, size: 401 });
    const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
    let reached = "nothing";
    let tiles = 0;
    const slowly = () => {
      let calls = 0;
      const onProgress = () => void (++tiles, ++calls === 2 && console.log("under way"));
      return { method: "direct", onProgress } as const;
    };
    async function later() { await sleep(1); convolve(map, wide, slowly()); reached = "the function's end"; }
  `);
  expect(status).toBe("ok");
});

test.each([
  ["an asynchronous call", "await convolveAsync(map, wide, slowly());"],
  ["a blocking call after an await", "await sleep(1); convolve(map, wide, slowly());"],
  ["an async function of an earlier cell", "await later();"],
  ["a callback", 'await convolveAsync(map, wide, slowly()).then(() => { reached = "the callback"; });'],
  ["a wait", 'console.log("under way"); try { await sleep(600); } finally { reached = "finally"; }'],
  [
    "code that listens for the signal",
    'process.on("SIGINT", () => {}); await null; console.log("under way"); while (reached) {}',
  ],
])("in %s", async (_, code) => {
  const { kernel } = session;
  const stopped = await kernel.run(`${code}\nreached = "the next line";`, {
    onMessage: ({ content }) => content.text?.includes("under way") && kernel.interrupt(),
  });
  expect(stopped).toMatchObject({ status: "error", stderr: "" });
  expect(stopped.error).toMatch(/^Interrupted: the cell was interrupted\n {2}cell \[\d+\], line 1: /);
  const after = await kernel.run(
    "const before = tiles; await sleep(800); console.log(reached, String(tiles - before));",
  );
  expect(after).toMatchObject({ stdout: "nothing 0\n", stderr: "", error: "" });
});

// Node loses a signal that comes just as a step ends, which in this loop is about one in a hundred.
test("in a loop of nothing but awaits, where a second Stop is rarely needed", async () => {
  const { kernel } = session;
  const repeated = new Set();
  for (let trial = 0; trial < 12; trial++) {
    let timer;
    const stopped = await kernel.run('console.log("under way"); while (reached) await null; reached = "the end";', {
      onMessage({ content }) {
        if (!content.text?.includes("under way")) return;
        kernel.interrupt();
        timer = setInterval(() => {
          repeated.add(trial);
          kernel.interrupt();
        }, 3000);
      },
    });
    clearInterval(timer);
    expect(stopped.error).toMatch(/^Interrupted: the cell was interrupted\n {2}cell \[\d+\], line 1: /);
  }
  expect(repeated.size).toBeLessThanOrEqual(3);
  expect(await kernel.run("console.log(reached)")).toMatchObject({ stdout: "nothing\n" });
});

test("a Stop while nothing runs spares the next cell", async () => {
  session.kernel.interrupt();
  await session.kernel.inspect("map");
  expect(await session.kernel.run("await sleep(100); 6 * 7")).toMatchObject({ status: "ok", stdout: "42\n" });
});

import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";

/** Resolves only if the program ends by itself, so each test also shows that the pool keeps no process alive. */
async function observe(scenario, size = "small") {
  const program = fileURLToPath(new URL("program.js", import.meta.url));
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [program, scenario, size], {
    timeout: 100_000,
  });
  expect(stderr).toBe("");
  const { seen, hadCollector } = JSON.parse(stdout);
  expect(hadCollector).toBe(size === "large");
  return seen;
}

test("small calls and threads: 1 start no worker", async () => {
  expect(await observe("small")).toEqual({ workers: 0 });
});

test("a worker's death rejects convolveAsync, and the next call gets a new worker", async () => {
  expect(await observe("deathWhileWaiting")).toEqual({ message: expect.stringContaining("it exited"), isRight: true });
});

test("a blocking call does not take the workers away from an asynchronous one", async () => {
  expect(await observe("blockingMidway")).toEqual({ wasRight: true, shared: 0, isRight: true });
});

// These mostly wait for a dead worker to answer, so they wait together.
test.concurrent.each(["small", "large"])(
  "a blocking call with a %s result, which cannot hear of a worker's death, finishes by itself",
  async (size) => {
    expect(await observe("deathWhileBlocked", size)).toEqual({ wasRight: true, progressRises: true, isRight: true });
  },
);

describe.each(["small", "large"])("with a %s result", (size) => {
  test("results are bit-identical on any number of threads, blocking or not", async () => {
    const report = new Array(size === "large" ? 5 : 9).fill({ distinct: 1, ways: ["byMessage", "bySharing"] });
    expect(await observe("identical", size)).toMatchObject({ report, threads: 4 });
  });

  test("a result has an ordinary buffer of its own, whichever thread made it", async () => {
    expect(await observe("ordinary", size)).toEqual(new Array(2).fill({ isWhole: true, left: 0, isRight: true }));
  });

  test("an error in a worker reaches the caller, and the next call is right", async () => {
    const message = expect.stringMatching(/^a worker thread failed \(RangeError.*threads: 1$/);
    expect(await observe("failure", size)).toEqual({ messages: [message, message], isRight: true });
  });

  test("a call that is cut short while workers hold its tiles neither spoils the next nor costs a worker", async () => {
    const report = new Array(3).fill({ message: "enough", isRight: true });
    expect(await observe("cutShort", size)).toEqual({ report, workers: 1 });
  });

  test("nested and concurrent calls do not disturb each other", async () => {
    expect(await observe("overlapping", size)).toEqual([true, true, true, true, true]);
  });
});

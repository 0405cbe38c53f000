// Run as a process of its own by node.test.js, with a scenario's name and a size. Prints what it saw as JSON.
import { createHash } from "node:crypto";
import os from "node:os";
import { MessagePort } from "node:worker_threads";
import { convolve, convolveAsync, explain, kernels } from "@nanvolve/core";
import { denseKernel, noise } from "../bench/convolve/workloads.js";

// More threads than this machine may have cores.
os.availableParallelism = () => 4;

const workers = [];
process.on("worker", (worker) => workers.push(worker));
/** The tiles that went to workers by each way. A ring's counters start with its count of them. */
const rings = [];
const sent = {
  byMessage: 0,
  get bySharing() {
    return rings.reduce((tiles, counters) => tiles + Atomics.load(counters, 0), 0);
  },
};
const tilesSent = () => sent.byMessage + sent.bySharing;
/** For each type of message, the fields to spoil it with. */
let tamper;
let hadCollector = false;
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (message, transfer) {
  if (message?.type === "tile") sent.byMessage++;
  if (message?.type === "share") rings.push(message.ring.counters);
  if (message?.collects) hadCollector = true;
  const fields = tamper?.[message?.type];
  return postMessage.call(this, fields ? { ...message, ...fields } : message, transfer);
};
const ringOf = (length) => ({ counters: new Int32Array(new SharedArrayBuffer(4 * length)) });

// A worker makes the result only if that is large.
const isLarge = process.argv[3] === "large";
const map = noise(isLarge ? [2100, 2001] : [900, 1100], { gaps: 0.01, blank: 0.1 });
const kernel = kernels.gaussian({ sigma: 1.5, ndim: 2 });
const hashOf = (result) =>
  [result, result.variance, result.coverage]
    .reduce((hash, array) => hash.update(array?.data ?? ""), createHash("sha1"))
    .digest("hex");
let expected;
function isRight({ data }) {
  expected ??= Buffer.from(convolve(map, kernel, { threads: 1 }).data.buffer);
  return expected.equals(Buffer.from(data.buffer));
}
const messageOf = (call) =>
  Promise.resolve()
    .then(call)
    .catch((error) => error.message);

/** Calls until a worker has started and taken a tile. */
async function warmUp() {
  for (const before = tilesSent(); tilesSent() === before; ) convolve(map, kernel, { threads: 2 });
  // Node announces new workers on a later tick.
  await new Promise(setImmediate);
}

/** An `onProgress` that kills every worker, once one of them holds tiles that it will never finish. */
function killer() {
  tamper = { tile: { job: -1 }, share: { ring: ringOf(8), collects: undefined } };
  const before = tilesSent();
  return () => {
    if (tilesSent() === before || !tamper) return;
    tamper = undefined;
    for (const worker of workers) worker.terminate();
  };
}

const scenarios = {
  async identical() {
    await warmUp();
    const variance = { data: map.data.map((x) => 1 + x * x), shape: map.shape };
    const single = { data: Float32Array.from(map.data), shape: map.shape };
    const counts = { data: Int16Array.from(map.data, (x) => 100 * x), shape: map.shape };
    const calls = (isLarge ? ["separable"] : ["direct", "separable", "fft"]).flatMap((method) => [
      [map, kernel, { method }],
      [counts, kernel, { method, boundary: "reflect" }],
      [isLarge ? map : single, kernel, { method, boundary: "wrap", variance, coverage: true }],
    ]);
    // These have shortcuts of their own: for gaps that reach few outputs, and for tiles that are one transform.
    if (isLarge)
      calls.push([map, denseKernel([3, 3]), {}], [map, kernels.moffat({ gamma: 9, alpha: 2, size: 99 }), {}]);
    const report = [];
    for (const [data, taps, options] of calls) {
      const before = { ...sent };
      const hashes = (isLarge ? [1, 2, 4] : [1, 2, 3, 4]).map((threads) =>
        hashOf(convolve(data, taps, { ...options, threads })),
      );
      const out = new (data === single ? Float32Array : Float64Array)(map.data.length);
      hashes.push(hashOf(convolve(data, taps, { ...options, out })));
      hashes.push(hashOf(await convolveAsync(data, taps, options)));
      report.push({ distinct: new Set(hashes).size, ways: Object.keys(sent).filter((way) => sent[way] > before[way]) });
    }
    return { report, threads: explain(map, kernel, { method: "direct" }).threads, workers: workers.length };
  },

  async ordinary() {
    await warmUp();
    return [1, 2].map((threads) => {
      const { data } = convolve(map, kernel, { threads });
      const isWhole = data.buffer instanceof ArrayBuffer && data.buffer.byteLength === data.byteLength;
      const moved = structuredClone(data, { transfer: [data.buffer] });
      return { isWhole, left: data.length, isRight: isRight({ data: moved }) };
    });
  },

  async small() {
    convolve(noise([1000]), kernels.gaussian({ sigma: 4 }));
    await convolveAsync(noise([192, 192]), kernel);
    convolve(map, kernel, { threads: 1 });
    await new Promise(setImmediate);
    return { workers: workers.length };
  },

  async failure() {
    await warmUp();
    tamper = { tile: { buffer: new ArrayBuffer(8) }, share: { ring: ringOf(0) } };
    const messages = [await messageOf(() => convolveAsync(map, kernel)), await messageOf(() => convolve(map, kernel))];
    tamper = undefined;
    return { messages, isRight: isRight(convolve(map, kernel)) };
  },

  async deathWhileWaiting() {
    await warmUp();
    const message = await messageOf(() => convolveAsync(map, kernel, { threads: 2, onProgress: killer() }));
    await warmUp();
    return { message, isRight: isRight(convolve(map, kernel)) };
  },

  async deathWhileBlocked() {
    await warmUp();
    const kill = killer();
    const progress = [];
    const onProgress = (done) => {
      progress.push(done);
      kill();
    };
    const out = new Float64Array(map.data.length);
    const withOut = isRight(convolve(map, kernel, { threads: 2, onProgress, out }));
    await warmUp();
    // A worker that makes the result dies before it reports any tile.
    const wasRight = withOut && isRight(convolve(map, kernel, { threads: 2, onProgress: killer() }));
    tamper = undefined;
    await warmUp();
    const progressRises = progress.every((done, i) => done > (progress[i - 1] ?? 0)) && progress.at(-1) === 1;
    return { wasRight, progressRises, isRight: isRight(convolve(map, kernel)) };
  },

  async cutShort() {
    const report = [];
    for (const side of [3, 41, 9]) {
      await warmUp();
      const before = tilesSent();
      const onProgress = () => {
        if (tilesSent() > before) throw new Error("enough");
      };
      const taps = kernels.moffat({ gamma: 5, alpha: 2, size: side });
      const message = await messageOf(() => convolve(map, taps, { method: "direct", threads: 2, onProgress }));
      report.push({ message, isRight: isRight(convolve(map, kernel, { threads: 2 })) });
    }
    await warmUp();
    return { report, workers: workers.length };
  },

  async blockingMidway() {
    await warmUp();
    const pending = convolveAsync(map, kernels.moffat({ gamma: 5, alpha: 2, size: 41 }), { method: "direct" });
    const before = { ...sent };
    const wasRight = isRight(convolve(map, kernel));
    const shared = sent.bySharing - before.bySharing;
    const expected = convolve(map, kernels.moffat({ gamma: 5, alpha: 2, size: 41 }), { method: "direct", threads: 1 });
    return { wasRight, shared, isRight: hashOf(await pending) === hashOf(expected) };
  },

  async overlapping() {
    await warmUp();
    let nested;
    const onProgress = () => {
      nested ??= convolve(map, kernel);
    };
    const outer = convolve(map, kernel, { onProgress });
    const together = await Promise.all([1, 2, 3].map(() => convolveAsync(map, kernel)));
    return [outer, nested, ...together].map(isRight);
  },
};

console.log(JSON.stringify({ seen: await scenarios[process.argv[2]](), hadCollector }));

// Run as a process of its own by node.test.js, with a scenario's name. Prints what it saw as JSON.
import { createHash } from "node:crypto";
import os from "node:os";
import { MessagePort } from "node:worker_threads";
import { convolve, convolveAsync, explain, kernels } from "@nanvolve/core";
import { noise } from "../bench/convolve/workloads.js";

// More threads than this machine may have cores.
os.availableParallelism = () => 4;

const workers = [];
process.on("worker", (worker) => workers.push(worker));
let tilesSent = 0;
let tamper;
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (message, transfer) {
  if (message?.type === "tile") tilesSent++;
  return postMessage.call(this, message?.type === "tile" && tamper ? tamper(message) : message, transfer);
};

const map = noise([900, 1100], { gaps: 0.01, blank: 0.1 });
const kernel = kernels.gaussian({ sigma: 2, ndim: 2 });
const hashOf = (result) =>
  [result, result.variance, result.coverage]
    .reduce((hash, array) => hash.update(array?.data ?? ""), createHash("md5"))
    .digest("hex");
const isRight = (result) => hashOf(result) === hashOf(convolve(map, kernel, { threads: 1 }));
const messageOf = (call) =>
  Promise.resolve()
    .then(call)
    .catch((error) => error.message);

/** Calls until a worker has started and taken a tile. */
async function warmUp() {
  for (let before = tilesSent; tilesSent === before; ) convolve(map, kernel, { threads: 2 });
  // Node announces new workers on a later tick.
  await new Promise(setImmediate);
}

/** An `onProgress` that kills every worker, once one of them holds tiles that it will never finish. */
function killer() {
  tamper = (message) => ({ ...message, job: -1 });
  const before = tilesSent;
  return () => {
    if (tilesSent === before || !tamper) return;
    tamper = undefined;
    for (const worker of workers) worker.terminate();
  };
}

const scenarios = {
  async identical() {
    await warmUp();
    const variance = { data: map.data.map((x) => 1 + x * x), shape: map.shape };
    const single = { data: Float32Array.from(map.data), shape: map.shape };
    const calls = ["direct", "separable", "fft"].flatMap((method) => [
      [map, kernel, { method }],
      [single, kernel, { method, boundary: "wrap", variance, coverage: true }],
    ]);
    const report = [];
    for (const [data, taps, options] of calls) {
      const before = tilesSent;
      const hashes = [1, 2, 3, 4].map((threads) => hashOf(convolve(data, taps, { ...options, threads })));
      hashes.push(hashOf(await convolveAsync(data, taps, options)));
      report.push({ distinct: new Set(hashes).size, usedWorkers: tilesSent > before });
    }
    return { report, threads: explain(map, kernel, { method: "direct" }).threads, workers: workers.length };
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
    tamper = (message) => ({ ...message, buffer: new ArrayBuffer(8) });
    const messages = [await messageOf(() => convolve(map, kernel)), await messageOf(() => convolveAsync(map, kernel))];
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
    const wasRight = isRight(convolve(map, kernel, { threads: 2, onProgress: killer() }));
    await warmUp();
    return { wasRight, isRight: isRight(convolve(map, kernel)) };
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

console.log(JSON.stringify(await scenarios[process.argv[2]]()));

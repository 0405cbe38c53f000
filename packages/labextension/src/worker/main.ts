// The worker's entry. Decoding, convolving, encoding and building figures all happen here, off the page's thread.
import type { UnsettledFile } from "./client.js";
import { JobRunner } from "./jobs.js";
import type { FromWorker, ToWorker } from "./protocol.js";

const PROGRESS_INTERVAL_MS = 100;

const runner = new JobRunner();
const post = (message: FromWorker, transfer: ArrayBuffer[] = []) => self.postMessage(message, { transfer });
let running = new AbortController();

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if (data.type === "abort") return running.abort();
  post({ type: "accepted" });
  running = new AbortController();
  let reported = performance.now();
  const onProgress = (done: number) => {
    if (performance.now() - reported < PROGRESS_INTERVAL_MS) return;
    reported = performance.now();
    post({ type: "progress", done });
  };
  try {
    const outcome = await runner.run(data.job, { signal: running.signal, onProgress });
    const buffers = "figure" in outcome ? outcome.figure.bitmaps.map(({ rgba }) => rgba.buffer) : [];
    post({ type: "done", outcome }, buffers);
  } catch (error) {
    const { message = String(error), unsettled } = error as Partial<UnsettledFile>;
    const isMemory = error instanceof RangeError && /alloc|memory/i.test(message);
    post({
      type: "failed",
      message: isMemory ? "The browser has too little memory for this; try it in a notebook." : message,
      unsettled,
    });
  }
};

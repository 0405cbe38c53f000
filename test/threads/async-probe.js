// Watches convolveAsync at work. The same code runs under Node and in a page.
import { convolve, convolveAsync, kernels } from "@nanvolve/core";
import { noise } from "../bench/convolve/workloads.js";

export async function probeAsync(threads) {
  const map = noise([700, 900]);
  const kernel = kernels.moffat({ gamma: 5, alpha: 2, size: 61 });
  const options = { method: "direct", threads };

  // Timers fire only while the event loop is free.
  const progress = [];
  const seenByTimer = new Set();
  const timer = setInterval(() => seenByTimer.add(progress.length), 1);
  const result = await convolveAsync(map, kernel, { ...options, onProgress: (done) => progress.push(done) });
  clearInterval(timer);

  const controller = new AbortController();
  let reached = 0;
  const onProgress = (done) => {
    reached = done;
    setTimeout(() => controller.abort("enough"));
  };
  const reason = await convolveAsync(map, kernel, { ...options, onProgress, signal: controller.signal }).catch(
    (error) => error,
  );

  const next = await convolveAsync(map, kernel, options);
  const expected = convolve(map, kernel, { method: "direct", threads: 1 }).data;
  return {
    isRight: [result, next].every(({ data }) => data.every((value, i) => Object.is(value, expected[i]))),
    timerRanMidway: [...seenByTimer].filter((tiles) => tiles > 0 && tiles < progress.length).length >= 2,
    progressRisesToOne: progress.every((done, i) => done > (progress[i - 1] ?? 0)) && progress.at(-1) === 1,
    stoppedEarly: reached < 1,
    reason,
  };
}

export const HEALTHY = {
  isRight: true,
  timerRanMidway: true,
  progressRisesToOne: true,
  stoppedEarly: true,
  reason: "enough",
};

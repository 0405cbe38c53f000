import { ArgumentError, call, describe, option, say } from "@nanvolve/core/internal";
import { plainText } from "../input/plain-text.js";
import { newOutput } from "./kernel.js";

/** Work that ends sooner than this, in milliseconds, shows no bar. */
const QUIET_TIME = 1000;

/**
 * A callback for `onProgress` that shows a bar once the work has run for a second, and updates it in place: under the
 * cell in a notebook, and on standard error in a terminal.
 * @example
 * const blurred = convolve(cube, kernel, { onProgress: progressBar("Smoothing") });
 */
export function progressBar(label = "Convolving"): (done: number) => void {
  if (typeof label !== "string") {
    const rule = `is ${describe(label)}, but must be a string`;
    throw new ArgumentError(
      "label",
      label,
      rule,
      say`call ${call("progressBar")} with its brackets, and pass what it gives as ${option("onProgress")}`,
    );
  }
  let run: { start: number; next: number; done: number; show?: Show } | undefined;
  return (done) => {
    const now = performance.now();
    // Progress that goes back belongs to a new call, after one that was interrupted.
    if (!run || done < run.done) run = { start: now, next: now + QUIET_TIME, done };
    const elapsed = now - run.start;
    run.done = done;
    if (done >= 1 ? run.show : now >= run.next) {
      run.show ??= newBar(plainText(label));
      run.show(Math.min(1, done), elapsed / 1000);
      // tslab loses all messages after some 500 from code that blocks, so updates grow rarer: about 100 in an hour.
      run.next = now + Math.max(200, elapsed / 12);
    }
    if (done >= 1) run = undefined;
  };
}

type Show = (done: number, seconds: number) => void;

function newBar(label: string): Show {
  const output = newOutput();
  const markup = label.replace(/[&<>]/g, (letter) => `&#${letter.charCodeAt(0)};`);
  return (done, seconds) => {
    const status = done < 1 ? `${Math.floor(100 * done)}%, ${seconds.toFixed(0)} s` : `done in ${seconds.toFixed(1)} s`;
    const text = `${label} [${"#".repeat(Math.max(0, 20 * done)).padEnd(20, ".")}] ${status}`;
    const bar = `<progress value="${done}" max="1" style="width: 16em; vertical-align: middle"></progress>`;
    if (output) output({ "text/html": `<label>${markup} ${bar} ${status}</label>`, "text/plain": text });
    else if (process.stderr.isTTY) process.stderr.write(`\r${text}${done < 1 ? "" : "\n"}`);
  };
}

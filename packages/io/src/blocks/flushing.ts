// An output that replaces a file is on the disk before it takes its name. That wait is shorter if the disk starts while later blocks are smoothed.
import { fdatasync } from "node:fs";

/** Milliseconds from the start to the first flush, and between flushes. A quicker run gains nothing. */
const INTERVAL = 40;

export interface Flusher {
  /** Starts a flush, unless one is running or ran just now. */
  nudge(): void;
  /** Waits for it. The system tells of a failure only once, so it is given here. */
  finish(): Promise<Error | undefined>;
}

export function flusherOf(descriptor: number | undefined): Flusher {
  let running: Promise<void> | undefined;
  let failure: Error | undefined;
  let last = performance.now();
  return {
    nudge() {
      if (descriptor === undefined || running || performance.now() - last < INTERVAL) return;
      running = new Promise((resolve) =>
        fdatasync(descriptor, (error) => {
          failure ??= error ?? undefined;
          [running, last] = [undefined, performance.now()];
          resolve();
        }),
      );
    },
    finish: async () => {
      await running;
      return failure;
    },
  };
}

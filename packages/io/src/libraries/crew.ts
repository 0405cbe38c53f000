// Shares out pieces of work that do not depend on each other, such as a file's tiles, while the caller blocks.
import { type Crew, libraries, type Work } from "./registry.js";

let mostThreads = Number.POSITIVE_INFINITY;

/** Runs an action whose crews have no more than this many threads, with the caller's. */
export function withThreads<Result>(count: number | undefined, action: () => Result): Result {
  const before = mostThreads;
  mostThreads = count ?? before;
  try {
    return action();
  } finally {
    mostThreads = before;
  }
}

/** Undefined unless other threads would help with work of this many nanoseconds in all. */
export function helpersFor<Args extends unknown[], Result>(
  work: Work<Args, Result>,
  nanoseconds: number,
): Crew<Args, Result> | undefined {
  return libraries.startCrew?.(work, nanoseconds, mostThreads);
}

export function crewFor<Args extends unknown[], Result>(
  work: Work<Args, Result>,
  nanoseconds: number,
): Crew<Args, Result> {
  return helpersFor(work, nanoseconds) ?? { add: (args, use) => use(work.here(...args)), finish() {} };
}

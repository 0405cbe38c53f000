// A crew of the task threads.
import { addressSpace } from "@nanvolve/core/internal";
import type { Crew, Work } from "../libraries/registry.js";
import { giftsAmong } from "../libraries/tasks.js";
import { load } from "./load.js";
import { answerTo, hasReply, isReady, type Request, send, threadsUpTo } from "./task-thread.js";

/** The caller hands out every piece and stores its result, so more threads than this would wait for it. */
const MOST_THREADS = 4;

/** The nanoseconds of work that are worth waking a thread for. Starting one takes far longer, so it waits for as much work in all. */
const WORTH = { waking: 1e6, starting: 1e8 };
let workSoFar = 0;

/** A thread holds this many pieces, so that it has the next while the caller does one. */
const QUEUE = 3;

/** Results are used in their order, so the caller gets no further ahead of a slow piece than this. */
const MOST_AHEAD = 16;

/** So many larger pieces than this would take too much memory. */
const MOST_BYTES = 2 ** 23;

export function startCrew<Args extends unknown[], Result>(
  { module, task, here, isRemote, bytes = 0 }: Work<Args, Result>,
  nanoseconds: number,
  most: number,
): Crew<Args, Result> | undefined {
  // Under a limit on addresses, a thread that finds no room aborts the process.
  if (nanoseconds < WORTH.waking || bytes > MOST_BYTES || addressSpace.isLimited()) return undefined;
  workSoFar += nanoseconds;
  const count = Math.min(most, MOST_THREADS, (load("node:os") as typeof import("node:os")).availableParallelism());
  const threads = count > 1 ? threadsUpTo(isRemote ? count : count - 1, workSoFar >= WORTH.starting) : [];
  if (threads.length === 0) return undefined;
  const line: { args: Args; request?: Request; result?: Result; use(result: Result): void }[] = [];
  const isDue = ({ request }: (typeof line)[0]) => request !== undefined && !hasReply(request);
  const useFirst = () => {
    // A thread may be held up for milliseconds, so rather than wait, the caller does its pieces too, from the last.
    while (!isRemote && isDue(line[0]) && giftsAmong(line[0].args).length === 0) {
      const last = line.filter(isDue).at(-1) ?? line[0];
      Object.assign(last, { request: undefined, result: here(...last.args) });
    }
    const [{ request, result, use }] = line.splice(0, 1);
    use((request ? answerTo(request) : result) as Result);
  };
  const idlest = () =>
    threads
      .filter((thread) => isReady(thread) && thread.waiting.size < QUEUE)
      .sort((a, b) => a.waiting.size - b.waiting.size)[0];
  return {
    add(args, use) {
      while (isRemote && line.length > 0 && !idlest()) useFirst();
      const thread = idlest();
      line.push(
        thread ? { args, request: send(thread, module, task, args), use } : { args, result: here(...args), use },
      );
      while (line.length > MOST_AHEAD || (line.length > 0 && !isDue(line[0]))) useFirst();
    },
    finish() {
      while (line.length > 0) useFirst();
    },
  };
}

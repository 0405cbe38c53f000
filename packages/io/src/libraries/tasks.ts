// Lets synchronous code call a library that loads on demand, or is asynchronous. A task is a function that one of the modules
// in task-table.ts exports. In Node it runs on a worker thread while the caller waits, so a library that aborts or hangs takes
// only that thread with it. In a browser the caller is stopped, and run again from the start when the answer is there.

import { call, say } from "@nanvolve/core/internal";
import { damaged, FileError, inWords, refused } from "../validation/errors.js";
import { libraries } from "./registry.js";

type Task = (...args: never[]) => unknown;
/** A module may export `start`, which is awaited once before its first task. */
export type TaskTable = Record<string, () => Promise<object>>;
type Waited<Module> = {
  [Name in keyof Module]: Module[Name] extends (...args: infer Args) => infer Result
    ? (...args: Args) => Awaited<Result>
    : never;
};

let table: TaskTable = {};
const started = new Map<string, Record<string, Task>>();

export function useTasks(supplied: TaskTable): void {
  table = supplied;
}

/**
 * A module's tasks as synchronous functions: `tasksOf<typeof import("./zstd-tasks.js")>("zstd").unpack(bytes)`. Arguments and
 * results are cloneable data; an argument may also be a Source or a Folder. A result's buffers are given away.
 * An asynchronous task costs a browser one more run of its caller, so give it much to do, and warn only after the last.
 */
export function tasksOf<Module>(module: string): Waited<Module> {
  const get =
    (_: object, task: string) =>
    (...args: unknown[]) =>
      libraries.runOnThread && !attempt ? libraries.runOnThread(module, task, args) : runHere(module, task, args);
  return new Proxy({}, { get }) as Waited<Module>;
}

const gifts = new WeakMap<object, ArrayBuffer[]>();

/** Marks a task's argument whose buffers the caller is done with. Another thread takes them without a copy, and then frees them. */
export function giving<Argument extends object>(argument: Argument, arrays: readonly ArrayBufferView[]): Argument {
  gifts.set(
    argument,
    arrays.map(({ buffer }) => buffer as ArrayBuffer),
  );
  return argument;
}

export const giftsAmong = (args: readonly unknown[]) => args.flatMap((argument) => gifts.get(argument as object) ?? []);

export async function startModule(module: string): Promise<Record<string, Task>> {
  const known = started.get(module);
  if (known) return known;
  try {
    const tasks = (await table[module]()) as Record<string, Task>;
    await tasks.start?.();
    started.set(module, tasks);
    return tasks;
  } catch (error) {
    const known = inWords(error);
    if (known instanceof FileError) throw known;
    throw new FileError(`needs the library for ${module}, which did not load (${error})`, undefined, { cause: error });
  }
}

/** Whatever a library throws, it is the file that it could not take. */
export function asFileError(error: unknown): FileError {
  const known = inWords(error);
  if (known instanceof FileError) return known;
  return damaged(`the library that reads it stopped (${String((error as Error)?.message ?? error).slice(0, 200)})`);
}

/** Tells Node's waiting thread how many seconds the present task may now work without reading. Elsewhere it does nothing. */
export const patience = { allow(_seconds: number): void {} };

interface Attempt {
  /** What became of each asynchronous call so far, by its place among all calls. */
  outcomes: Map<number, () => unknown>;
  calls: number;
  waiting?: Promise<unknown>;
}
let attempt: Attempt | undefined;

function runHere(module: string, task: string, args: unknown[]): unknown {
  const current = attempt;
  if (!current)
    throw refused(
      "needs a library that a browser loads on demand",
      say`use ${call("decodeAsync")} or ${call("encodeAsync")} for it`,
    );
  const tasks = started.get(module);
  if (!tasks) return stopFor(current, startModule(module));
  const number = current.calls++;
  const outcome = current.outcomes.get(number);
  if (outcome) return outcome();
  let result: unknown;
  try {
    result = tasks[task](...(args as never[]));
  } catch (error) {
    throw asFileError(error);
  }
  if (!(result instanceof Promise)) return result;
  const settled = result.then(
    // Each run of the caller may change its result in place.
    (value) => () => structuredClone(value),
    (error) => () => {
      throw asFileError(error);
    },
  );
  return stopFor(
    current,
    settled.then((known) => current.outcomes.set(number, known)),
  );
}

function stopFor(current: Attempt, promise: Promise<unknown>): never {
  current.waiting ??= promise;
  throw new Error("waiting for a library");
}

/** Runs `action` on this thread, again and again until every task that it calls has its answer. */
export async function withTasks<Result>(action: () => Result): Promise<Result> {
  const outcomes: Attempt["outcomes"] = new Map();
  for (;;) {
    const current: Attempt = { outcomes, calls: 0 };
    attempt = current;
    try {
      const result = action();
      if (!current.waiting) return result;
    } catch (error) {
      if (!current.waiting) throw error;
    } finally {
      attempt = undefined;
    }
    await current.waiting;
  }
}

/** As `withTasks`, but under Node the tasks keep to their own thread. */
export async function whenReady<Result>(action: () => Result): Promise<Result> {
  return libraries.runOnThread ? action() : withTasks(action);
}

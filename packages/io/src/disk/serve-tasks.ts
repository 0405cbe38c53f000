// The worker's side of task-thread.ts.

import { workerData } from "node:worker_threads";
import { release } from "../bytes/release.js";
import { memorySource } from "../bytes/source.js";
import type { Folder, Source } from "../contents/stored.js";
import { asFileError, patience, startModule } from "../libraries/tasks.js";
import { FileError } from "../validation/errors.js";
import { diskFolder, fileSource } from "./files.js";
import { explained } from "./paths.js";
import type { Sent, TaskReply, TaskRequest } from "./task-thread.js";
import { ALLOWED, REPLIES, SIGNS, type ThreadSetup } from "./threads.js";

const DEFAULT_SECONDS = 30;
const DISK_SECONDS = 3600;

type Lively = <Args extends unknown[], Result>(action: (...args: Args) => Result) => (...args: Args) => Result;

/** A library that refuses a file may leak what it held for it, so after this many the thread is replaced. */
const MOST_REFUSALS = 32;

export function serveTasks(): void {
  const { port, cells } = workerData as ThreadSetup;
  let current = 0;
  let refusals = 0;
  const reply = (message: TaskReply, transfer: ArrayBuffer[] = []) => {
    port.postMessage(message, transfer);
    Atomics.add(cells, REPLIES, 1);
    Atomics.notify(cells, REPLIES);
  };
  const fail = (thrown: unknown) => {
    const error = explained(thrown, "read");
    const isBroken = !(thrown instanceof FileError) || ++refusals >= MOST_REFUSALS;
    reply({ id: current, trouble: asFileError(error).trouble, isBroken });
  };
  patience.allow = (seconds) => {
    Atomics.store(cells, ALLOWED, Math.ceil(seconds));
    Atomics.add(cells, SIGNS, 1);
  };
  // Each use of the disk is a sign of life, and a slow disk is not the library's fault.
  const lively: Lively =
    (action) =>
    (...args) => {
      const allowed = Atomics.load(cells, ALLOWED);
      patience.allow(DISK_SECONDS);
      try {
        return action(...args);
      } finally {
        patience.allow(allowed);
      }
    };
  process.on("uncaughtException", fail);
  const serve = async ({ id, module, task, args, gifts }: TaskRequest) => {
    current = id;
    try {
      patience.allow(DEFAULT_SECONDS);
      const tasks = await startModule(module);
      const value = await tasks[task](...(args.map((sent) => received(sent, lively)) as never[]));
      reply({ id, value }, [...buffersOf(value, new Set())]);
      if (gifts.length > 0) release(gifts);
    } catch (error) {
      fail(error);
    }
  };
  let last = Promise.resolve();
  port.on("message", (request: TaskRequest) => {
    last = last.then(() => serve(request));
  });
  // This first sign of life tells a crew that the thread is ready.
  patience.allow(DEFAULT_SECONDS);
}

function received(sent: Sent, lively: Lively): unknown {
  if ("value" in sent) return sent.value;
  if ("folder" in sent) {
    const folder = diskFolder(sent.folder) as Required<Folder>;
    return { ...folder, get: lively(folder.get), getRange: lively(folder.getRange) };
  }
  const source: Source = "bytes" in sent ? memorySource(sent.bytes) : fileSource(sent.file);
  return { ...source, fetch: lively(source.fetch) };
}

/** The large buffers that a result's typed arrays have to themselves. */
function buffersOf(value: unknown, found: Set<ArrayBuffer>, depth = 0): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) {
    if (value.byteLength >= 2 ** 14 && 2 * value.byteLength > value.buffer.byteLength)
      found.add(value.buffer as ArrayBuffer);
  } else if (typeof value === "object" && value !== null && depth < 2)
    for (const part of Object.values(value)) buffersOf(part, found, depth + 1);
  return found;
}

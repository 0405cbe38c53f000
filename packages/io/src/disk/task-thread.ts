// Runs a task on a worker thread, and waits for its answer.

import type { MessagePort, Worker } from "node:worker_threads";
import type { Report } from "@nanvolve/core/internal";
import type { Folder, Sink, Source } from "../contents/stored.js";
import { giftsAmong } from "../libraries/tasks.js";
import { damaged, FileError } from "../validation/errors.js";
import { load } from "./load.js";

/** An argument, in a form that crosses to another thread. */
export type Sent =
  { value: unknown } | { file: number } | { draft: number } | { bytes: Uint8Array } | { folder: string };

export interface TaskRequest {
  id: number;
  module: string;
  task: string;
  args: Sent[];
  gifts: ArrayBuffer[];
}

/** `isBroken`: the library may be in no state to go on. */
export type TaskReply = { id: number; value?: unknown; trouble?: Report; isBroken?: boolean };

/** The cells that the threads share: counts of replies and of signs of life, and the seconds allowed until the next sign. */
export const [REPLIES, SIGNS, ALLOWED] = [0, 1, 2];

/** A thread that has died uses no processor time, so the clock must end that wait. */
const LEAST_WALL_SECONDS = 120;

interface Thread {
  worker: Worker;
  port: MessagePort;
  cells: Int32Array;
}

let thread: Thread | undefined;
let lastId = 0;

const threads = (): typeof import("node:worker_threads") => load("node:worker_threads");

export function runOnThread(module: string, task: string, args: unknown[]): unknown {
  thread ??= startThread();
  const request: TaskRequest = { id: ++lastId, module, task, args: args.map(toSent), gifts: giftsAmong(args) };
  thread.port.postMessage(request, request.gifts);
  const reply = replyTo(request.id, thread);
  if (!reply || reply.isBroken) {
    void thread.worker.terminate();
    thread = undefined;
  }
  if (!reply) throw damaged("the library that reads it made no progress, and was stopped");
  if (reply.trouble) throw new FileError(reply.trouble);
  return reply.value;
}

/** A source in memory is copied once, however many tasks read it. */
const shared = new WeakMap<object, Uint8Array>();

function toSent(value: unknown): Sent {
  const place = (value ?? {}) as Partial<Source & Folder> & Partial<Sink>;
  if (place.put && place.descriptor !== undefined) return { draft: place.descriptor };
  if (place.list && place.path !== undefined) return { folder: place.path };
  if (!place.fetch) return { value };
  if (place.descriptor !== undefined) return { file: place.descriptor };
  const bytes = shared.get(place) ?? new Uint8Array(new SharedArrayBuffer(place.size ?? 0));
  if (!shared.has(place)) bytes.set(place.fetch(0, bytes.length));
  shared.set(place, bytes);
  return { bytes };
}

function startThread(): Thread {
  const { MessageChannel, Worker } = threads();
  const { port1: port, port2 } = new MessageChannel();
  const cells = new Int32Array(new SharedArrayBuffer(12));
  cells[ALLOWED] = 30;
  // The program's own flags, such as --eval, would stop the worker from starting.
  const worker = new Worker(load.built("io-worker.js"), {
    workerData: { port: port2, cells },
    transferList: [port2],
    execArgv: [],
  });
  worker.on("error", () => {});
  worker.on("exit", () => {
    if (thread?.worker === worker) thread = undefined;
  });
  worker.unref();
  return { worker, port, cells };
}

/** Undefined if the thread shows no sign of life for longer than its task allows. */
function replyTo(id: number, { port, cells }: Thread): TaskReply | undefined {
  const now = () => ({ cpu: process.cpuUsage().user / 1e6, wall: performance.now() / 1e3 });
  let signs = Atomics.load(cells, SIGNS);
  let since = now();
  for (;;) {
    const replies = Atomics.load(cells, REPLIES);
    // An interrupted notebook cell leaves the reply to its request behind.
    for (let next = threads().receiveMessageOnPort(port); next; next = threads().receiveMessageOnPort(port))
      if (next.message.id === id) return next.message;
    if (Atomics.wait(cells, REPLIES, replies, 200) !== "timed-out") continue;
    if (signs !== Atomics.load(cells, SIGNS)) [signs, since] = [Atomics.load(cells, SIGNS), now()];
    const [cpu, wall] = [now().cpu - since.cpu, now().wall - since.wall];
    const allowed = Atomics.load(cells, ALLOWED);
    if (Math.min(cpu, wall) > allowed || wall > Math.max(LEAST_WALL_SECONDS, 10 * allowed)) return undefined;
  }
}

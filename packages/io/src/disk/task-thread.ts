// Runs tasks on worker threads, and waits for their answers.

import type { Report } from "@nanvolve/core/internal";
import type { Folder, Source } from "../contents/stored.js";
import { giftsAmong } from "../libraries/tasks.js";
import { damaged, FileError } from "../validation/errors.js";
import { ALLOWED, REPLIES, running, SIGNS, startThread, stop, type Thread, threads } from "./threads.js";

/** An argument, in a form that crosses to another thread. */
export type Sent = { value: unknown } | { file: number } | { bytes: Uint8Array } | { folder: string };

export interface TaskRequest {
  id: number;
  module: string;
  task: string;
  args: Sent[];
  gifts: ArrayBuffer[];
}

/** `isBroken`: the library may be in no state to go on. */
export type TaskReply = { id: number; value?: unknown; trouble?: Report; isBroken?: boolean };

/** A thread that has died uses no processor time, so the clock must end that wait. */
const LEAST_WALL_SECONDS = 120;

export interface Request {
  thread: Thread;
  reply?: TaskReply;
}

let lastId = 0;

export function runOnThread(module: string, task: string, args: unknown[]): unknown {
  return answerTo(send([...running][0] ?? startThread(), module, task, args));
}

/** Up to this many threads, which may not be ready yet. */
export function threadsUpTo(count: number, mayStart: boolean): Thread[] {
  try {
    while (mayStart && running.size < count) startThread();
  } catch {
    // Where no thread can start, as in a bundle, the caller does their work.
  }
  return [...running].slice(0, count);
}

/** Whether a thread has started, and still runs. Its replies so far are taken. */
export function isReady(thread: Thread): boolean {
  collect(thread);
  return running.has(thread) && Atomics.load(thread.cells, SIGNS) > 0;
}

export function send(thread: Thread, module: string, task: string, args: unknown[]): Request {
  const message: TaskRequest = { id: ++lastId, module, task, args: args.map(toSent), gifts: giftsAmong(args) };
  const request = { thread };
  thread.port.postMessage(message, message.gifts);
  thread.waiting.set(message.id, request);
  return request;
}

export function hasReply(request: Request): boolean {
  if (!request.reply) collect(request.thread);
  return request.reply !== undefined;
}

export function answerTo(request: Request): unknown {
  waitFor(request);
  const { reply, thread } = request;
  if (!reply || reply.isBroken) stop(thread);
  if (!reply) throw damaged("the library that reads it made no progress, and was stopped");
  if (reply.trouble) throw new FileError(reply.trouble);
  return reply.value;
}

/** A source in memory is copied once, however many tasks read it. */
const shared = new WeakMap<object, Uint8Array>();

function toSent(value: unknown): Sent {
  const place = (value ?? {}) as Partial<Source & Folder>;
  if (place.list && place.path !== undefined) return { folder: place.path };
  if (!place.fetch) return { value };
  if (place.descriptor !== undefined) return { file: place.descriptor };
  const bytes = shared.get(place) ?? new Uint8Array(new SharedArrayBuffer(place.size ?? 0));
  if (!shared.has(place)) bytes.set(place.fetch(0, bytes.length));
  shared.set(place, bytes);
  return { bytes };
}

/** An error, or an interrupted notebook cell, leaves requests behind whose replies nobody asks for. */
function collect({ port, waiting }: Thread): void {
  for (let next = threads().receiveMessageOnPort(port); next; next = threads().receiveMessageOnPort(port)) {
    Object.assign(waiting.get(next.message.id) ?? {}, { reply: next.message });
    waiting.delete(next.message.id);
  }
}

/** It gives up if the thread shows no sign of life for longer than its task allows. */
function waitFor(request: Request): void {
  const { cells } = request.thread;
  const now = () => ({ cpu: process.cpuUsage().user / 1e6, wall: performance.now() / 1e3 });
  for (let signs = -1, since = { cpu: 0, wall: 0 }; ; ) {
    const replies = Atomics.load(cells, REPLIES);
    if (hasReply(request) || !running.has(request.thread)) return;
    if (Atomics.wait(cells, REPLIES, replies, 200) !== "timed-out") continue;
    if (signs !== Atomics.load(cells, SIGNS)) [signs, since] = [Atomics.load(cells, SIGNS), now()];
    const [cpu, wall] = [now().cpu - since.cpu, now().wall - since.wall];
    const allowed = Atomics.load(cells, ALLOWED);
    if (Math.min(cpu, wall) > allowed || wall > Math.max(LEAST_WALL_SECONDS, 10 * allowed)) return;
  }
}

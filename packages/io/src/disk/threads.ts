// The threads that run tasks. This file imports little, so that the command can start one before it loads the libraries.
import type { MessagePort, Worker } from "node:worker_threads";
import { load } from "./load.js";

/** The cells that the threads share: counts of replies and of signs of life, and the seconds allowed until the next sign. */
export const [REPLIES, SIGNS, ALLOWED] = [0, 1, 2];

export interface Thread {
  worker: Worker;
  port: MessagePort;
  cells: Int32Array;
  /** The requests that it has yet to answer. */
  waiting: Map<number, object>;
}

export interface ThreadSetup extends Pick<Thread, "port" | "cells"> {
  /** A package to load first. */
  library?: string;
}

export const running = new Set<Thread>();

export const threads = (): typeof import("node:worker_threads") => load("node:worker_threads");

export function startThread(library?: string): Thread {
  const { MessageChannel, Worker } = threads();
  const { port1: port, port2 } = new MessageChannel();
  const cells = new Int32Array(new SharedArrayBuffer(12));
  cells[ALLOWED] = 30;
  // The program's own flags, such as --eval, would stop the worker from starting.
  const worker = new Worker(load.built("io-worker.js"), {
    workerData: { port: port2, cells, library } satisfies ThreadSetup,
    transferList: [port2],
    execArgv: [],
  });
  const thread = { worker, port, cells, waiting: new Map() };
  worker.on("error", () => {});
  worker.on("exit", () => running.delete(thread));
  worker.unref();
  running.add(thread);
  return thread;
}

export function stop(thread: Thread): void {
  void thread.worker.terminate();
  running.delete(thread);
}

/** Starts to load the library that files of these names will need, which takes as long as all else before the first is read. */
export function prepareFor(names: readonly string[]): void {
  const has = (ending: RegExp) => names.some((name) => ending.test(name));
  const library = has(/\.(nc4?|h5|he5|hdf5)$/i) ? "h5wasm" : has(/\.zarr[\\/]?$/i) ? "zarrita" : undefined;
  if (library) startThread(library);
}

import type { MessagePort } from "node:worker_threads";
import { load } from "../../../installation/loader.js";
import type { Host } from "./host.js";
import type { FromWorker } from "./protocol.js";

export interface NodeWorkerData {
  port: MessagePort;
  /** Counts the messages and tiles that workers have sent, so that a blocked caller can wait for the next. */
  bell: Int32Array;
  /** Counts the messages alone, since looking at the ports takes far longer. */
  posted: Int32Array;
}

// Small calls need neither module, so they are not loaded at import.
let loaded: typeof import("node:worker_threads") | undefined;

function workerThreads(): typeof import("node:worker_threads") {
  loaded ??= load("node:worker_threads") as typeof import("node:worker_threads");
  return loaded;
}

const listeners = new Map<MessagePort, (message: FromWorker) => void>();
let counters: Omit<NodeWorkerData, "port"> | undefined;
let lastPosted = 0;

const newCounter = () => new Int32Array(new SharedArrayBuffer(4));

export const nodeHost: Host = {
  cores: () => (load("node:os") as typeof import("node:os")).availableParallelism(),

  spawn(onMessage, onDeath) {
    const { MessageChannel, Worker } = workerThreads();
    const { port1, port2 } = new MessageChannel();
    counters ??= { bell: newCounter(), posted: newCounter() };
    const workerData: NodeWorkerData = { port: port2, ...counters };
    // The program's own flags, such as --eval, would stop the worker from starting.
    const worker = new Worker(load.built("node-worker.js"), {
      workerData,
      transferList: [port2],
      execArgv: [],
    });
    worker.on("error", onDeath);
    worker.on("exit", (code) => onDeath(new Error(`it exited with code ${code}`)));
    port1.on("message", onMessage);
    listeners.set(port1, onMessage);
    // These come last, because adding a listener undoes them.
    port1.unref();
    worker.unref();
    return {
      post: (message, transfer) => port1.postMessage(message, transfer),
      terminate() {
        listeners.delete(port1);
        port1.close();
        void worker.terminate();
      },
    };
  },

  pause: () => new Promise((resolve) => setImmediate(resolve)),

  deliver(milliseconds, hasWork) {
    if (!counters) return;
    const { bell, posted } = counters;
    const rung = Atomics.load(bell, 0);
    if (drain(posted) || milliseconds === 0 || hasWork?.()) return;
    Atomics.wait(bell, 0, rung, milliseconds);
    drain(posted);
  },
};

function drain(posted: Int32Array): boolean {
  const count = Atomics.load(posted, 0);
  if (count === lastPosted) return false;
  const { receiveMessageOnPort } = workerThreads();
  let hadAny = false;
  for (const [port, onMessage] of listeners) {
    for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
      onMessage(next.message);
      hadAny = true;
    }
  }
  lastPosted = count;
  return hadAny;
}

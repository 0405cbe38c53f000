import type { FromWorker, ToWorker } from "./protocol.js";

export interface WorkerLink {
  post(message: ToWorker, transfer: ArrayBuffer[]): void;
  terminate(): void;
}

/** What threads need from a platform. */
export interface Host {
  cores(): number;
  /** Starts a worker that does not keep the program alive. `onDeath` is called if it fails to start or stops. */
  spawn(onMessage: (message: FromWorker) => void, onDeath: (cause: unknown) => void): WorkerLink;
  /** Resolves once other events have had their turn. */
  pause(): Promise<void>;
  /**
   * Hands over the workers' messages without returning to the event loop, first blocking for up to `milliseconds` if
   * there are none and `hasWork` is false. Where this is absent, synchronous calls use one thread.
   */
  deliver?(milliseconds: number, hasWork?: () => boolean): void;
}

import type { FromWorker, Outcome, RunOptions, ToWorker, Unsettled, WorkerRequest } from "./protocol.js";

/** How long an aborted job may go on, in a step that cannot be interrupted, before its worker is replaced. */
const ABORT_GRACE_MS = 1500;

/** An idle worker accepts a job at once. A browser says nothing when it kills one, so silence is the only sign. */
const ACCEPT_MS = 5000;

/** A failure that says nothing of the job itself. */
export class WorkerLost extends Error {}

/** A file that could not be made out, but that an option may settle. */
export class UnsettledFile extends Error {
  constructor(
    message: string,
    readonly unsettled: Unsettled,
  ) {
    super(message);
  }
}

/**
 * Runs jobs in a Web Worker, one at a time and in order. A job carries all that it needs, so a worker that dies or
 * hangs is simply replaced by the next job.
 */
export class WorkerClient {
  private worker: Worker | null = null;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly startWorker: () => Worker) {}

  /** Rejects with the job's error, or with the signal's reason. */
  run<Kind extends WorkerRequest["kind"]>(
    job: WorkerRequest & { kind: Kind },
    options: RunOptions = {},
  ): Promise<Outcome[Kind]> {
    const outcome = this.queue.then(() => this.send(job, options));
    this.queue = outcome.catch(() => undefined);
    return outcome as Promise<Outcome[Kind]>;
  }

  /** Ends the worker once its jobs are done, which frees the arrays that it holds. */
  release(): void {
    this.queue = this.queue.then(() => {
      this.worker?.terminate();
      this.worker = null;
    });
  }

  private send(job: WorkerRequest, { signal, onProgress }: RunOptions): Promise<unknown> {
    signal?.throwIfAborted();
    // A new worker may take long to download, so it is given no deadline.
    const isLoaded = this.worker !== null;
    const worker = this.worker ?? this.startWorker();
    this.worker = worker;
    const post = (message: ToWorker) => worker.postMessage(message);

    return new Promise((resolve, reject) => {
      let acceptTimer: number | undefined;
      let graceTimer: number | undefined;
      const settle = (finish: () => void) => {
        clearTimeout(acceptTimer);
        clearTimeout(graceTimer);
        signal?.removeEventListener("abort", abort);
        if (signal?.aborted) reject(signal.reason);
        else finish();
      };
      const discard = (cause: string) => {
        worker.terminate();
        if (this.worker === worker) this.worker = null;
        settle(() =>
          reject(new WorkerLost(`The background worker stopped (${cause}). Trying again starts a new one.`)),
        );
      };
      const abort = () => {
        post({ type: "abort" });
        graceTimer = self.setTimeout(() => discard("it was cancelled"), ABORT_GRACE_MS);
      };

      worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        clearTimeout(acceptTimer);
        if (data.type === "progress" && !signal?.aborted) onProgress?.(data.done);
        if (data.type === "done") settle(() => resolve(data.outcome));
        if (data.type === "failed")
          settle(() =>
            reject(data.unsettled ? new UnsettledFile(data.message, data.unsettled) : new Error(data.message)),
          );
      };
      worker.onmessageerror = () => discard("its answer could not be read");
      worker.onerror = (event) => {
        event.preventDefault();
        discard(event.message ?? "its script did not load");
      };
      signal?.addEventListener("abort", abort);
      if (isLoaded) acceptTimer = self.setTimeout(() => discard("it no longer answers"), ACCEPT_MS);
      post({ type: "run", job });
    });
  }
}

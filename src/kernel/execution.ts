// Runs a cell's code in steps, from one await to the next, so that Stop ends it wherever it is.
import { runUnlessSignalled } from "./signals.js";

export class Interrupted extends Error {
  override readonly name = "Interrupted";
}

/** One execution of a cell. It owns the async functions that it calls, whichever cell defined them. */
export class Execution {
  /** The run whose code is on the stack, and the one that Jupyter is waiting for. */
  private static stepping?: Execution;
  static foreground?: Execution;
  private readonly controller = new AbortController();
  /** The line of the statement at the top of the cell that was last begun. */
  line?: number;

  /** The run that a call made now belongs to. */
  static get current(): Execution | undefined {
    return Execution.stepping ?? Execution.foreground;
  }

  constructor(readonly number: number) {}

  /** Aborted when the run is stopped. */
  get signal(): AbortSignal {
    return this.controller.signal;
  }

  stop(): void {
    this.controller.abort(new Interrupted("the cell was interrupted"));
  }

  /** Calls `step`, which must not throw, unless the run has been stopped. */
  step(step: () => void): void {
    if (Execution.stepping) step();
    else this.stepUnlessStopped(step);
  }

  private stepUnlessStopped(step: () => void): void {
    if (this.signal.aborted) return;
    Execution.stepping = this;
    const outcome = runUnlessSignalled(step);
    Execution.stepping = undefined;
    if (outcome === "ended") return;
    if (outcome === "cut short") this.stop();
    process.emit("SIGINT", "SIGINT");
    // The signal may have been meant for another run.
    this.stepUnlessStopped(step);
  }
}

type Body = (this: unknown, ...parameters: unknown[]) => Generator;

/** Stands in for the compiler's helper of this name, which drives an async function that has become a generator. */
export function __awaiter(
  self: unknown,
  parameters: unknown[] | undefined,
  _Promise: unknown,
  body: Body,
): Promise<unknown> {
  const run = Execution.current ?? new Execution(0);
  return new Promise((resolve, reject) => {
    const generator = body.apply(self, parameters ?? []);
    const resume = (how: "next" | "throw", value?: unknown) =>
      run.step(() => {
        try {
          const next = generator[how](value);
          if (next.done) return resolve(next.value);
          Promise.resolve(next.value).then(
            (result) => resume("next", result),
            (error) => resume("throw", error),
          );
        } catch (error) {
          reject(error);
        }
      });
    resume("next");
  });
}

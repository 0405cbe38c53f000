// Jupyter's Stop is a SIGINT. Node stops running code for one only inside a script with `breakOnSigint`. Around each such
// script it gives the signal back to the system for a moment, and one that came then would kill the kernel. So Node's
// watchdog is kept running for good, as its own REPL does for one command, and the kernel asks it for signals.
import { Script } from "node:vm";

interface Watchdog {
  startSigintWatchdog(): boolean;
  /** Tells whether a signal came while no script ran, and forgets it. */
  stopSigintWatchdog(): boolean;
}

let watchdog: Watchdog | undefined;

/** From now on, listeners for SIGINT are called by `pollSignal`. Where Node hides its watchdog, they work as usual. */
export function holdSignals(): void {
  try {
    watchdog = (process as unknown as { binding(name: string): Watchdog }).binding("contextify");
    watchdog.startSigintWatchdog();
  } catch {
    watchdog = undefined;
    return;
  }
  // Node's own hooks would take the signal from the watchdog as soon as any code listened for it.
  const emitter: NodeJS.EventEmitter = process;
  for (const event of ["newListener", "removeListener"]) {
    for (const hook of emitter.listeners(event)) {
      emitter.removeListener(event, hook as () => void);
      emitter.on(event, (type, ...rest) => type === "SIGINT" || hook.call(process, type, ...rest));
    }
  }
}

/** Whether a SIGINT has come since the last look. */
function takeSignal(): boolean {
  watchdog?.startSigintWatchdog();
  return watchdog?.stopSigintWatchdog() ?? false;
}

/** Calls the listeners for SIGINT if one has come since the last look. */
export function pollSignal(): void {
  if (takeSignal()) process.emit("SIGINT", "SIGINT");
}

const STEP = Symbol.for("nanvolve.step");
const callStep = new Script('globalThis[Symbol.for("nanvolve.step")]()', { filename: "kernel" });

/** Calls `step`, which must not throw, and tells what a SIGINT did to it. No listener is called. */
export function runUnlessSignalled(step: () => void): "not begun" | "cut short" | "ended" {
  // As the script ends, Node forgets a signal that came outside it, so the look is taken inside.
  Reflect.set(globalThis, STEP, () => {
    if (takeSignal()) return "not begun";
    step();
    return "ended";
  });
  try {
    return callStep.runInThisContext({ breakOnSigint: true });
  } catch {
    return "cut short";
  } finally {
    Reflect.deleteProperty(globalThis, STEP);
  }
}

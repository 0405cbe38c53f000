/** The global under which a notebook kernel keeps a function that gives the running cell's AbortSignal. */
export const INTERRUPTION = Symbol.for("nanvolve.interruption");

/** What must stop an asynchronous call that starts now: its own signal, or the notebook's Stop button. */
export function withInterruption(signal?: AbortSignal): AbortSignal | undefined {
  const cell = (Reflect.get(globalThis, INTERRUPTION) as (() => AbortSignal | undefined) | undefined)?.();
  return cell && signal ? AbortSignal.any([signal, cell]) : (signal ?? cell);
}

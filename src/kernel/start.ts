// Starts our pinned tslab. It still checks and compiles cells and speaks Jupyter's protocol, but we run them.
import { INTERRUPTION } from "@nanvolve/core/internal";
import { Cells } from "./cells.js";
import { completionAt } from "./completion.js";
import { errorOutputOf, stackOf, withAwaitHints } from "./errors.js";
import { Execution, Interrupted } from "./execution.js";
import { helpAt } from "./help.js";
import { withArgumentsUnchecked, withImportHints } from "./library.js";
import { sendError, trackRequests } from "./requests.js";
import { holdSignals, pollSignal } from "./signals.js";
import { repairSockets } from "./sockets.js";
import { prepared } from "./source.js";
import { type CellGlobals, type Converted, type Converter, converters, executors, main } from "./tslab.js";
import { summarised } from "./values.js";

let cells: Cells;

const globals = () => Reflect.get(globalThis, "__tslab__") as CellGlobals & { run?: () => Promise<void> };

export function startKernel(configPath: string): void {
  // The frame of the user's cell may lie under many of ours.
  Error.stackTraceLimit = 50;
  Reflect.set(globalThis, INTERRUPTION, () => Execution.current?.signal);
  holdSignals();
  repairSockets();
  trackRequests();
  wrapConverter();
  wrapExecutor();
  leaveWithParent();
  // Left to itself, tslab would hand over to any other copy that it finds above the notebook.
  main.startKernel({ configPath, enableFindLocal: false });
  for (const event of ["uncaughtException", "unhandledRejection"]) {
    process.removeAllListeners(event);
    process.on(event, (thrown) => thrown instanceof Interrupted || report(thrown));
  }
}

function report(thrown: unknown, run?: Execution): void {
  sendError(errorOutputOf(thrown, cells.placesOf(stackOf(thrown), run)));
}

function wrapConverter(): void {
  const { createConverter } = converters;
  converters.createConverter = (options) => {
    const converter = createConverter(options);
    return {
      ...converter,
      // tslab's own declarations, the first argument, lack what failed cells have made.
      convert: (_, source) => convert(converter, source),
      inspect: (_, source, position) => helpAt(converter, cells.declarations, source, position),
      complete: (_, source, position) => completionAt(converter, cells.declarations, source, position),
    };
  };
}

/** What tslab is given to run is a call of our own runner. */
function convert(converter: Converter, source: string): Converted {
  const converted = compiled(converter, source);
  const run = Execution.foreground;
  if (converted.diagnostics.length > 0 || !run) return converted;
  globals().run = () => cells.run(run, source, converted);
  pollSignal();
  return { ...converted, output: "return __tslab__.run();", hasToplevelAwait: true };
}

function compiled(converter: Converter, source: string): Converted {
  const attempt = (text: string) => converter.convert(cells.declarations, text);
  const marked = attempt(prepared(source));
  if (marked.diagnostics.length === 0) return marked;
  // Errors must give positions in the cell as it was typed.
  const typed = attempt(source);
  let { diagnostics } = typed;
  if (diagnostics.length === 0) return typed;
  const unchecked = withArgumentsUnchecked(source, diagnostics);
  if (unchecked !== source) {
    const lenient = attempt(prepared(unchecked));
    if (lenient.diagnostics.length === 0) return lenient;
    const remaining = diagnostics.filter(({ messageText }) =>
      lenient.diagnostics.some((other) => other.messageText === messageText),
    );
    if (remaining.length > 0) diagnostics = remaining;
  }
  return { diagnostics: withImportHints(withAwaitHints(diagnostics), source, converter) };
}

function wrapExecutor(): void {
  const { createExecutor } = executors;
  executors.createExecutor = (folder, converterSet) => {
    const executor = createExecutor(folder, converterSet, {
      log: (value) => console.log(summarised(value)),
      error: (...parts) => (parts.length === 1 ? report(parts[0], Execution.foreground) : console.error(...parts)),
    });
    cells = new Cells(globals());
    return { ...executor, interrupt: () => Execution.foreground?.stop() };
  };
}

/** Jupyter sets this variable for a kernel that should not outlive it. tslab alone would run for ever after a killed server. */
function leaveWithParent(): void {
  if (!process.env.JPY_PARENT_PID) return;
  const parent = process.ppid;
  setInterval(() => process.ppid === parent || process.exit(1), 1000).unref();
}

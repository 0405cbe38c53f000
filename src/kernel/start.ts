// Starts our pinned tslab. It still checks and compiles cells and speaks Jupyter's protocol, but we run them.
import { INTERRUPTION } from "@nanvolve/core/internal";
import { Cells } from "./cells.js";
import { errorOutputOf, stackOf, withAwaitHints } from "./errors.js";
import { Execution, Interrupted } from "./execution.js";
import { helpAt } from "./help.js";
import { sendError, trackRequests } from "./requests.js";
import { scriptOf } from "./script.js";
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
      convert: (declarations, source) => convert(converter, declarations, source),
      inspect: (declarations, source, position) => helpAt(converter, declarations, source, position),
    };
  };
}

/** What tslab is given to run is a call of our own runner. */
function convert(converter: Converter, declarations: string, source: string): Converted {
  let converted = converter.convert(declarations, prepared(source));
  // Errors must give positions in the cell as it was typed.
  if (converted.diagnostics.length > 0) converted = converter.convert(declarations, source);
  const run = Execution.foreground;
  if (!converted.output || !run) return { ...converted, diagnostics: withAwaitHints(converted.diagnostics) };
  const script = scriptOf(converted.output);
  globals().run = () => cells.run(run, source, script);
  pollSignal();
  return { ...converted, output: "return __tslab__.run();", hasToplevelAwait: true };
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

// Runs compiled cells, and remembers them so that an error can be traced to its line.
import { runInThisContext } from "node:vm";
import { __awaiter, type Execution } from "./execution.js";
import type { CellHooks, CellScript } from "./script.js";
import { pollSignal } from "./signals.js";
import type { CellGlobals } from "./tslab.js";
import { Variables } from "./variables.js";

/** Milliseconds between looks for a signal, while a cell waits. */
const POLL = 25;

/** A line of a cell, which is known by its execution count. */
export interface Place {
  cell: number;
  line: number;
  text: string;
}

type Body = (exports: unknown, require: unknown, hooks: CellHooks) => unknown;

export class Cells {
  private readonly variables: Variables;
  private readonly known = new Map<number, { lines: string[]; script: CellScript }>();

  constructor(private readonly globals: CellGlobals) {
    this.variables = new Variables(globals.exports);
  }

  /** Settles when the cell ends, throws or is stopped. */
  async run(run: Execution, source: string, script: CellScript): Promise<void> {
    this.known.set(run.number, { lines: source.split("\n"), script });
    // tslab calls this from a script of its own, which must end before ours starts.
    await undefined;
    const hooks: CellHooks = {
      at(line) {
        run.line = line;
      },
      follow: (name, assign) => this.variables.follow(name, assign),
    };
    const timer = setInterval(pollSignal, POLL);
    try {
      run.signal.throwIfAborted();
      const define = runInThisContext(script.code, { filename: `cell-${run.number}` });
      await new Promise((resolve, reject) => {
        run.signal.addEventListener("abort", () => reject(run.signal.reason));
        run.step(() => {
          try {
            define.call({ __awaiter }, (body: Body) =>
              resolveWith(body(this.variables.exports, this.globals.require, hooks)),
            );
          } catch (error) {
            reject(error);
          }
        });
        function resolveWith(result: unknown): void {
          Promise.resolve(result).then(resolve, reject);
        }
      });
    } finally {
      clearInterval(timer);
    }
  }

  /** The lines of cells that led to an error, innermost first. */
  placesOf(stack: string, run?: Execution): Place[] {
    const places = [...stack.matchAll(/^\s+at (?:.*\()?cell-(\d+):(\d+):(\d+)\)?$/gm)].flatMap((frame) => {
      const [cell, line, column] = frame.slice(1).map(Number);
      return this.placeOf(cell, this.known.get(cell)?.script.lineAt(line, column));
    });
    // An error that comes after an await has no frame of the cell that waits for it.
    if (run && !places.some(({ cell }) => cell === run.number)) places.push(...this.placeOf(run.number, run.line));
    return places.filter(({ cell, line }, i) => cell !== places[i - 1]?.cell || line !== places[i - 1].line);
  }

  private placeOf(cell: number, line: number | undefined): Place[] {
    const text = line && this.known.get(cell)?.lines[line - 1];
    return text ? [{ cell, line, text: text.trim() }] : [];
  }
}

// Runs compiled cells, and remembers them so that an error can be traced to its line.
import { runInThisContext } from "node:vm";
import { declarationsShortOf, namesStoredBy } from "./declarations.js";
import { __awaiter, type Execution } from "./execution.js";
import { type CellHooks, type CellScript, scriptOf } from "./script.js";
import { pollSignal } from "./signals.js";
import type { CellGlobals, Converted } from "./tslab.js";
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
  /** The types of the variables that cells have made. */
  declarations = "";
  private readonly variables: Variables;
  /** In the order in which they ran. Cells that are kept out of the history share their execution count with the next. */
  private readonly known: { run: Execution; lines: string[]; script: CellScript }[] = [];

  constructor(private readonly globals: CellGlobals) {
    this.variables = new Variables(globals.exports);
  }

  /** Settles when the cell ends, throws or is stopped. In any case the variables that it has made are kept. */
  async run(run: Execution, source: string, { output = "", declOutput = "" }: Converted): Promise<void> {
    const { stored } = this.variables;
    stored.clear();
    try {
      await this.runScript(run, source, scriptOf(output));
      this.declarations = declOutput;
    } catch (error) {
      const missed = new Set([...namesStoredBy(output)].filter((name) => !stored.has(name)));
      this.declarations = declarationsShortOf(missed, this.declarations, declOutput);
      throw error;
    }
  }

  private async runScript(run: Execution, source: string, script: CellScript): Promise<void> {
    const index = this.known.push({ run, lines: source.split("\n"), script }) - 1;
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
      const define = runInThisContext(script.code, { filename: `cell-${index}` });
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
      const [index, line, column] = frame.slice(1).map(Number);
      return this.placeOf(this.known[index]?.run, this.known[index]?.script.lineAt(line, column));
    });
    // An error that comes after an await has no frame of the cell that waits for it.
    if (run && !places.some(({ cell }) => cell === run.number)) places.push(...this.placeOf(run, run.line));
    return places.filter(({ cell, line }, i) => cell !== places[i - 1]?.cell || line !== places[i - 1].line);
  }

  private placeOf(run: Execution, line: number | undefined): Place[] {
    const text = line && this.known.find((cell) => cell.run === run)?.lines[line - 1];
    return text ? [{ cell: run.number, line, text: text.trim() }] : [];
  }
}

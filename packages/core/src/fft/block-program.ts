// Writes the convolution of a complex block. A real kernel acts on its real and imaginary parts separately.
// The first stage reads whole rows of the plane and the last writes them, which is the order that memory is quickest in.
import { sizeOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { Recent } from "../backend/recent.js";
import type { Define, Loaded, Program } from "../codegen/program.js";
import type { Int, Writer } from "../codegen/writer.js";
import { isSymmetric } from "../convolve/kernel-argument.js";
import { type Extras, FLAGGED, type Inlet, type Outlet, QUOTIENT, RESCALED, TWO_BLOCKS } from "./ends.js";
import { COMPLEX_GAINS, MEASURE, REAL_GAINS } from "./gains.js";
import { POINT, Stages } from "./stages.js";
import { loadPoint, type Middle, storePoint, twiddleStep, writeButterfly, writeStages } from "./sweeps.js";

/** The two parts are two blocks of one plane, or one block's values and their validity. */
const ENDS = {
  blocks: { inlets: [TWO_BLOCKS], outlets: [TWO_BLOCKS] },
  joint: { inlets: [TWO_BLOCKS, FLAGGED], outlets: [RESCALED, QUOTIENT] },
};

type Use = keyof typeof ENDS;
type Step = "read" | "filter" | "write";

const programs = new Recent<BlockProgram>(8);

/** The program for blocks of these lengths, and any form of this kernel. */
export function blockProgramOf(
  lengths: readonly number[],
  { data, shape }: NdArray<Float64Array>,
  use: Use,
): BlockProgram {
  // A real spectrum needs a central tap, and that in an even column.
  const isReal = data.length % 2 === 1 && shape[shape.length - 1] % 4 === 1 && isSymmetric(data);
  const key = `fft ${lengths} ${isReal} ${use}`;
  return programs.get(key, () => new BlockProgram(key, lengths, isReal ? REAL_GAINS : COMPLEX_GAINS, use));
}

/** The addresses that the first stage takes for one set of rows, and where the table has the first of them. */
type RowSet = [work: Int, twiddles: Int, table: Int, entry: Int, plane: Int, ...Extras];

/**
 * A convolution is three of its functions in turn: "read" and "write" for an end, with "filter" between them.
 * All take the work and the twiddle factors first. Then "filter" takes the spectrum, and the others a table, the plane
 * and the end's extras. A table holds the bytes of each row's points that are skipped and that are moved, and then each
 * row's offset in the plane.
 */
export class BlockProgram implements Program {
  readonly rows: number;
  /** Points in a row, and from one row to the next. */
  readonly width: number;
  readonly pitch: number;
  readonly stages: Stages;

  /** The last length is even, and at least 4. */
  constructor(
    readonly key: string,
    readonly lengths: readonly number[],
    readonly gains: Middle,
    private readonly use: Use,
  ) {
    this.rows = sizeOf(lengths.slice(0, -1));
    this.width = lengths[lengths.length - 1] / 2;
    // Rows a multiple of 512 bytes apart would fight over the same few cache sets.
    this.pitch = this.width % 16 === 0 ? this.width + 2 : this.width;
    this.stages = new Stages(lengths.slice(0, -1), this.width, this.pitch);
  }

  /** One of its functions, from among those of a plan. */
  functionIn(loaded: Loaded, step: Step, { name }: Inlet | Outlet | Middle): Loaded[string] {
    return loaded[this.nameOf(step, name)];
  }

  write(define: Define): void {
    const [first, ...rest] = this.stages.list;
    for (const middle of [this.gains, MEASURE]) {
      define(this.nameOf("filter", middle.name), 3, (code, work, twiddles, spectrum) =>
        writeStages(define, code, rest, [{ count: first.radix, step: first.step }], middle, [work, twiddles, spectrum]),
      );
    }
    for (const inlet of ENDS[this.use].inlets)
      this.defineEnd(define, this.nameOf("read", inlet.name), (code, rows) => this.readRows(code, inlet, rows));
    for (const outlet of ENDS[this.use].outlets)
      this.defineEnd(define, this.nameOf("write", outlet.name), (code, rows) => this.writeRows(code, outlet, rows));
  }

  private nameOf(step: Step, name: string): string {
    return `${this.use} ${step} ${name}`;
  }

  /** The first stage, forward or backward, a set of rows at a time. */
  private defineEnd(define: Define, name: string, forRows: (code: Writer, rows: RowSet) => void): void {
    const [stage] = this.stages.list;
    const rowBytes = this.pitch * POINT;
    const butterflies = define(`${name} rows`, 7, (code, ...rows) => forRows(code, rows as RowSet));
    const [turns, run] = stage.loops;
    define(name, 6, (code, work, twiddles, table, ...rest) =>
      code.repeat(
        turns.count,
        [
          [work, run.count * rowBytes],
          [table, 4 * run.count],
          [twiddles, twiddleStep(stage)],
        ],
        (firstRow, firstEntry, factors) =>
          code.repeat(
            run.count,
            [
              [firstRow, rowBytes],
              [firstEntry, 4],
            ],
            (row, entry) => code.call(butterflies, row, factors, table, entry, ...rest),
          ),
      ),
    );
  }

  private readRows(code: Writer, inlet: Inlet, rows: RowSet): void {
    const [work, twiddles, , , , ...extras] = rows;
    const [stage] = this.stages.list;
    const end = this.alongRows(code, rows, (point, placeOf) =>
      writeButterfly(
        code,
        stage,
        "forward",
        twiddles,
        (i) => inlet.read(code, placeOf(i), extras),
        (k, sum) => storePoint(code, point, k * stage.step, sum),
      ),
    );
    const zero = code.constant(0);
    code.repeatUntil(code.plus(work, this.width * POINT), [[end, POINT]], (point) => {
      for (let k = 0; k < stage.radix; k++) storePoint(code, point, k * stage.step, { re: zero, im: zero });
    });
  }

  private writeRows(code: Writer, outlet: Outlet, rows: RowSet): void {
    const [, twiddles, , , , ...extras] = rows;
    const [stage] = this.stages.list;
    this.alongRows(code, rows, (point, placeOf) =>
      writeButterfly(
        code,
        stage,
        "backward",
        twiddles,
        (i) => loadPoint(code, point, i * stage.step),
        (k, sum) => outlet.write(code, placeOf(k), extras, sum),
      ),
    );
  }

  /** Visits the points that are moved, with the place in the plane of each row's. Gives the end of the points. */
  private alongRows(
    code: Writer,
    [work, , table, entry, plane]: RowSet,
    visit: (point: Int, placeOf: (row: number) => Int) => void,
  ): Int {
    const toNextRow = (4 * this.rows) / this.stages.list[0].radix;
    const start = code.plus(work, code.loadInt(table));
    const end = code.plus(start, code.loadInt(table, 4));
    const cursors = [
      [start, POINT],
      [plane, POINT / 2],
    ] as const;
    code.repeatUntil(end, cursors, (point, column) =>
      visit(point, (row) => code.plus(column, code.loadInt(entry, 8 + row * toNextRow))),
    );
    return end;
  }
}

// Generates the convolution of a complex block. A real kernel acts on its real and imaginary parts separately.
// The first stage reads whole rows of the padded tile and the last writes them, which is the order that memory is quickest in.

import { sizeOf } from "../../../../arrays/shape.js";
import type { NdArray } from "../../../../arrays/types.js";
import { Recent } from "../../../caches/recent.js";
import { isSymmetric } from "../../../problem/taps.js";
import type { Assembler, Int } from "../codegen/assembler.js";
import type { Define, GeneratedFunctions, Program } from "../codegen/program.js";
import {
  type Extras,
  FLAGGED,
  FOUR_BLOCKS,
  type LoadCallback,
  QUOTIENT,
  RESCALED,
  type StoreCallback,
  TWO_BLOCKS,
} from "./callbacks.js";
import { COMPLEX_GAINS, MEASURE, REAL_GAINS } from "./gains.js";
import { POINT, Stages } from "./stages.js";
import { emitButterfly, emitStages, loadPoint, type SpectrumStep, storePoint, twiddleStep } from "./sweeps.js";

/** The two parts are two blocks of one padded tile, or one block's values and their validity. */
const CALLBACKS = {
  blocks: { loads: [TWO_BLOCKS], stores: [TWO_BLOCKS] },
  singles: { loads: [FOUR_BLOCKS], stores: [FOUR_BLOCKS] },
  joint: { loads: [TWO_BLOCKS, FLAGGED], stores: [RESCALED, QUOTIENT] },
};

type Use = keyof typeof CALLBACKS;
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
type RowSet = [work: Int, twiddles: Int, table: Int, entry: Int, samples: Int, ...Extras];

/**
 * A convolution is three of its functions in turn: "read" and "write" for a callback, with "filter" between them.
 * All take the work and the twiddle factors first. Then "filter" takes the spectrum, and the others a table, the padded tile
 * and the callback's extras. A table holds the bytes of each row's points that are skipped and that are moved, and then each
 * row's offset in the padded tile.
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
    readonly gains: SpectrumStep,
    private readonly use: Use,
  ) {
    this.rows = sizeOf(lengths.slice(0, -1));
    this.width = lengths[lengths.length - 1] / 2;
    // Rows a multiple of 512 bytes apart would fight over the same few cache sets.
    this.pitch = this.width % 16 === 0 ? this.width + 2 : this.width;
    this.stages = new Stages(lengths.slice(0, -1), this.width, this.pitch);
  }

  /** One of its functions, from among those of a plan. */
  functionIn(
    loaded: GeneratedFunctions,
    step: Step,
    { name }: LoadCallback | StoreCallback | SpectrumStep,
  ): GeneratedFunctions[string] {
    return loaded[this.nameOf(step, name)];
  }

  get lanes(): number {
    return this.use === "singles" ? 4 : 2;
  }

  emit(defineAny: Define): void {
    const define: Define = (name, count, emit) =>
      defineAny(name, count, (code, ...parameters) =>
        emit(Object.assign(code, { laneCount: this.lanes }), ...parameters),
      );
    const [first, ...rest] = this.stages.list;
    // A spectrum is always measured in float64.
    for (const middle of this.lanes === 2 ? [this.gains, MEASURE] : [this.gains]) {
      define(this.nameOf("filter", middle.name), 3, (code, work, twiddles, spectrum) =>
        emitStages(define, code, rest, [{ count: first.radix, step: first.step }], middle, [work, twiddles, spectrum]),
      );
    }
    for (const load of CALLBACKS[this.use].loads)
      this.defineOuterStage(define, this.nameOf("read", load.name), (code, rows) => this.readRows(code, load, rows));
    for (const store of CALLBACKS[this.use].stores)
      this.defineOuterStage(define, this.nameOf("write", store.name), (code, rows) =>
        this.writeRows(code, store, rows),
      );
  }

  private nameOf(step: Step, name: string): string {
    return `${this.use} ${step} ${name}`;
  }

  /** The first stage, forward or backward, a set of rows at a time. */
  private defineOuterStage(define: Define, name: string, forRows: (code: Assembler, rows: RowSet) => void): void {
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

  private readRows(code: Assembler, load: LoadCallback, rows: RowSet): void {
    const [work, twiddles, , , , ...extras] = rows;
    const [stage] = this.stages.list;
    const end = this.alongRows(code, rows, (point, placeOf) =>
      emitButterfly(
        code,
        stage,
        "forward",
        twiddles,
        (i) => load.emitLoad(code, placeOf(i), extras),
        (k, sum) => storePoint(code, point, k * stage.step, sum),
      ),
    );
    const zero = code.constant(0);
    code.repeatUntil(code.plus(work, this.width * POINT), [[end, POINT]], (point) => {
      for (let k = 0; k < stage.radix; k++) storePoint(code, point, k * stage.step, { re: zero, im: zero });
    });
  }

  private writeRows(code: Assembler, store: StoreCallback, rows: RowSet): void {
    const [, twiddles, , , , ...extras] = rows;
    const [stage] = this.stages.list;
    this.alongRows(code, rows, (point, placeOf) =>
      emitButterfly(
        code,
        stage,
        "backward",
        twiddles,
        (i) => loadPoint(code, point, i * stage.step),
        (k, sum) => store.emitStore(code, placeOf(k), extras, sum),
      ),
    );
  }

  /** Visits the points that are moved, with the place in the padded tile of each row's. Gives the end of the points. */
  private alongRows(
    code: Assembler,
    [work, , table, entry, samples]: RowSet,
    visit: (point: Int, placeOf: (row: number) => Int) => void,
  ): Int {
    const toNextRow = (4 * this.rows) / this.stages.list[0].radix;
    const start = code.plus(work, code.loadInt(table));
    const end = code.plus(start, code.loadInt(table, 4));
    const cursors = [
      [start, POINT],
      [samples, POINT / this.lanes],
    ] as const;
    code.repeatUntil(end, cursors, (point, column) =>
      visit(point, (row) => code.plus(column, code.loadInt(entry, 8 + row * toNextRow))),
    );
    return end;
  }
}

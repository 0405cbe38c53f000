// Writes the convolution of two blocks. A real kernel acts on real and imaginary parts separately, so one block is each.
// The first stage reads whole rows of the plane and the last writes them, which is the order that memory is quickest in.
import { sizeOf } from "../arrays/shape.js";
import type { NdArray } from "../arrays/types.js";
import { Recent } from "../backend/recent.js";
import type { Define, Program } from "../codegen/program.js";
import type { Int, Writer } from "../codegen/writer.js";
import { isSymmetric } from "../convolve/kernel-argument.js";
import { COMPLEX_GAINS, MEASURE, REAL_GAINS } from "./gains.js";
import { POINT, type Stage, Stages } from "./stages.js";
import {
  type Direction,
  loadPoint,
  type Middle,
  storePoint,
  twiddleStep,
  writeButterfly,
  writeStages,
} from "./sweeps.js";

const programs = new Recent<BlockProgram>(8);

/** The program for blocks of these lengths, and any form of this kernel. */
export function blockProgramOf(lengths: readonly number[], { data, shape }: NdArray<Float64Array>): BlockProgram {
  // A real spectrum needs a central tap, and that in an even column.
  const isReal = data.length % 2 === 1 && shape[shape.length - 1] % 4 === 1 && isSymmetric(data);
  const key = `fft ${lengths} ${isReal}`;
  return programs.get(key, () => new BlockProgram(key, lengths, isReal ? REAL_GAINS : COMPLEX_GAINS));
}

/**
 * Its functions "convolve" and "measure" take: work, twiddles, spectrum, the first block's source and target, the
 * distance from there to the second block's, and the tables for reading and for writing. A table holds the bytes of
 * each row's points that are skipped and that are moved, and then each row's offset in the plane.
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
    lengths: readonly number[],
    readonly gains: Middle,
  ) {
    this.rows = sizeOf(lengths.slice(0, -1));
    this.width = lengths[lengths.length - 1] / 2;
    // Rows a multiple of 512 bytes apart would fight over the same few cache sets.
    this.pitch = this.width % 16 === 0 ? this.width + 2 : this.width;
    this.stages = new Stages(lengths.slice(0, -1), this.width, this.pitch);
  }

  write(define: Define): void {
    for (const [name, middle] of Object.entries({ convolve: this.gains, measure: MEASURE })) {
      define(name, 8, (code, work, twiddles, spectrum, source, target, toSecond, reads, writes) => {
        const [first, ...rest] = this.stages.list;
        this.writeExchange(define, code, "forward", [work, twiddles, source, toSecond, reads]);
        writeStages(define, code, rest, [{ count: first.radix, step: first.step }], middle, [work, twiddles, spectrum]);
        if (middle.returns) this.writeExchange(define, code, "backward", [work, twiddles, target, toSecond, writes]);
      });
    }
  }

  /** The first stage, from the plane, or backward into it. */
  private writeExchange(define: Define, code: Writer, direction: Direction, parameters: Int[]): void {
    const [work, twiddles, plane, toSecond, table] = parameters;
    const [stage] = this.stages.list;
    const rowBytes = this.pitch * POINT;
    const butterflies = define(`exchange ${direction}`, 6, (inner, ...rest) =>
      this.writeRows(inner, stage, direction, rest),
    );
    const [turns, run] = stage.loops;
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
          (row, entry) => code.call(butterflies, row, factors, plane, toSecond, table, entry),
        ),
    );
  }

  /** The first stage's butterflies along one set of rows. */
  private writeRows(code: Writer, stage: Stage, direction: Direction, parameters: Int[]): void {
    const [work, twiddles, plane, toSecond, table, entry] = parameters;
    const { radix, step } = stage;
    const start = code.plus(work, code.loadInt(table));
    const end = code.plus(start, code.loadInt(table, 4));
    const cursors = [
      [start, POINT],
      [plane, POINT / 2],
    ] as const;
    code.repeatUntil(end, cursors, (point, column) => {
      const second = code.plus(column, toSecond);
      const placesOf = (i: number) => {
        const offset = code.loadInt(entry, 8 + (4 * i * this.rows) / radix);
        return [code.plus(column, offset), code.plus(second, offset)];
      };
      const fromPlane = (i: number) => {
        const [re, im] = placesOf(i);
        return { re: code.load(re), im: code.load(im) };
      };
      if (direction === "forward")
        writeButterfly(code, stage, direction, twiddles, fromPlane, (k, sum) => storePoint(code, point, k * step, sum));
      else
        writeButterfly(
          code,
          stage,
          direction,
          twiddles,
          (i) => loadPoint(code, point, i * step),
          (k, { re, im }) => {
            const [a, b] = placesOf(k);
            code.store(a, 0, re);
            code.store(b, 0, im);
          },
        );
    });
    if (direction === "backward") return;
    const zero = code.constant(0);
    code.repeatUntil(code.plus(work, this.width * POINT), [[end, POINT]], (point) => {
      for (let k = 0; k < radix; k++) storePoint(code, point, k * step, { re: zero, im: zero });
    });
  }
}

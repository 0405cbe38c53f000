// How a transform is cut into stages. Each stage splits its span into `radix` independent parts, in place.

import { sizeOf } from "../../../../arrays/shape.js";
import { chainOf, factoringOf } from "../../common/factoring.js";

/** Bytes in the largest table of twiddle factors that is kept. */
const LARGEST_KEPT = 2 ** 19;

/** A point is two real parts, then two imaginary parts. */
export const POINT = 32;

export interface Loop {
  count: number;
  /** Bytes that each turn moves on by, through the points and through twiddle factors. */
  step: number;
  turn?: number;
}

/** Distances are in bytes. */
export interface Stage {
  radix: number;
  /** Between the points of a butterfly, and so between the parts that the stage leaves. */
  step: number;
  /** The butterflies in one part of the stage before, outermost first. The first loop goes through twiddle factors. */
  loops: Loop[];
  /** Where those start in the table. The last stage of a factor has none. */
  twiddles?: number;
}

/** The stages of a transform across rows and then along them, and the table of their twiddle factors. */
export class Stages {
  readonly list: Stage[] = [];
  private bytes = 0;
  private table?: Float64Array;

  /** `lengths` are those of the axes across. If there is only one row, the first stage has the radix 1. */
  constructor(lengths: readonly number[], width: number, pitch: number) {
    const across = lengths.flatMap((length) => factoringOf(length).factors);
    this.add(across.length > 0 ? across : [[1]], pitch * POINT, width);
    this.add(chainOf(width).factors, POINT, 1);
  }

  /** Adds the stages over entries that are `step` apart, and have `width` points each. */
  private add(factors: number[][], step: number, width: number): void {
    let span = sizeOf(factors.flat());
    for (const radices of factors) {
      const run = span / sizeOf(radices);
      for (const radix of radices) {
        span /= radix;
        const loops = [
          { count: span / run, step: run * step },
          { count: run, step },
          { count: width, step: POINT },
        ];
        this.list.push({ radix, step: span * step, loops, twiddles: span > run ? this.bytes : undefined });
        if (span > run) this.bytes += POINT * (radix - 1) * (span / run);
      }
    }
  }

  /** For each stage, butterfly j and output r from 1: cos and sin of −2π·j·r / length, each twice. */
  twiddles(): Float64Array {
    if (this.table) return this.table;
    const table = new Float64Array(this.bytes / 8);
    let next = 0;
    for (const { radix, loops, twiddles } of this.list) {
      if (twiddles === undefined) continue;
      const length = radix * loops[0].count;
      for (let j = 0; j < length / radix; j++) {
        for (let r = 1; r < radix; r++, next += 4) {
          // The angle nearest to zero has the least round-off.
          const turns = (j * r - (2 * j * r > length ? length : 0)) / length;
          table[next] = table[next + 1] = Math.cos(2 * Math.PI * turns);
          table[next + 2] = table[next + 3] = -Math.sin(2 * Math.PI * turns);
        }
      }
    }
    if (this.bytes <= LARGEST_KEPT) this.table = table;
    return table;
  }
}

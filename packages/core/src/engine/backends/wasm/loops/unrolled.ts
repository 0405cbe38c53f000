// Generates a direct sum with every tap spelt out. A few vectors of sums lie one step apart and stay in registers, while
// the taps are taken in runs of that step, so each sample that is loaded serves several sums.

import { multiples, sizeOf } from "../../../../arrays/shape.js";
import type { DirectLoop } from "../../../plan/capabilities.js";
import { endOfList, inBytes } from "../../common/address.js";
import { missCost, OUTPUT, outputsOf, RUN, runCount } from "../../common/costs.js";
import type { BoxSums } from "../../common/passes.js";
import { storeGroups } from "../../common/rows.js";
import { type Tap, tapLines } from "../../common/tap-lines.js";
import type { Assembler, Int, Vector } from "../codegen/assembler.js";
import type { WasmContext } from "../runtime/wasm-arena.js";
import type { LoopEntry } from "./entry.js";

/** Beside eight sums and a sample, this many weights fill the registers. */
const LONGEST_RUN = 6;
/** The two halves of a line of taps this short share samples, which leaves registers for two pairs at a time. */
const SHORT_LINE = 9;

/** Code for more taps than this would not fit the instruction caches. */
const MOST_TAPS = 260;

const PAIRED = { isSymmetric: true, height: 4, tapCost: 0.05 };
const UNPAIRED = { isSymmetric: false, height: 8, tapCost: 0.068 };

/** For a symmetric line of taps. */
export const SYMMETRIC = generatedLoop("symmetric", { ...PAIRED, lanes: 2 });
/** For any other taps. */
export const UNROLLED = generatedLoop("unrolled", { ...UNPAIRED, lanes: 2 });
/** The same two, in float32. */
export const SYMMETRIC_SINGLES = generatedLoop("symmetric singles", { ...PAIRED, lanes: 4 });
export const UNROLLED_SINGLES = generatedLoop("unrolled singles", { ...UNPAIRED, lanes: 4 });

const sumName = (shape: readonly number[], { name }: DirectLoop) => `${name} ${shape}`;

/** `height` vectors of sums are kept in registers, and one tap takes `tapCost` nanoseconds for one output on two lanes. */
function generatedLoop(
  name: string,
  { isSymmetric, height, tapCost, lanes }: { isSymmetric: boolean; height: number; tapCost: number; lanes: number },
): LoopEntry {
  return {
    name,
    offers({ shape, symmetricAxis, mayGenerate }, box) {
      if (!mayGenerate || sizeOf(shape) > MOST_TAPS || isSymmetric !== (symmetricAxis !== undefined)) return [];
      return shape.flatMap((length, axis) => {
        if (length === 1 || (axis < box.length - 1 && box[axis] < height)) return [];
        const taps = sizeOf(shape) * (tapCost + missCost(shape, axis));
        const perOutput = OUTPUT / 2 + (runCount(shape, axis, lanes) * RUN) / 3 + taps;
        return { name, axis, height, cost: outputsOf(box, axis, height, lanes) * perOutput * (2 / lanes) };
      });
    },
    define(define, shape, strides, loop) {
      define(sumName(shape, loop), 6, (code) =>
        emitSum(Object.assign(code, { laneCount: lanes }), shape, strides, loop, isSymmetric),
      );
    },
    prepare: (...what) => generatedSums(lanes, ...what),
  };
}

function generatedSums(
  lanes: number,
  context: WasmContext,
  taps: Float64Array,
  shape: readonly number[],
  box: readonly number[],
  loop: DirectLoop,
): BoxSums {
  const { arena } = context;
  const sum = context.generated[sumName(shape, loop)];
  const splats = new Float64Array(lanes * taps.length).map((_, i) => taps[taps.length - 1 - Math.floor(i / lanes)]);
  const weights = arena.storeLanes(splats, lanes);
  const unit = loop.axis === box.length - 1 ? lanes * loop.height : lanes;
  const width = unit * Math.ceil(box[box.length - 1] / unit) * (2 / lanes);
  const [rows, rowCount] = storeGroups(context, box, loop);
  return (source, target) =>
    sum(inBytes(source), inBytes(target), inBytes(rows), endOfList(rows, rowCount), inBytes(width), inBytes(weights));
}

/**
 * The function takes, in bytes: the source, the target, the start and end of the list of rows, their width, and the
 * flipped taps, each in every lane. The width is a whole number of vectors, and along a row of blocks.
 */
function emitSum(
  code: Assembler,
  shape: readonly number[],
  strides: readonly number[],
  loop: DirectLoop,
  isSymmetric: boolean,
): void {
  const [source, target, rows, end, width, weights] = code.parameters;
  const isAlong = loop.axis === shape.length - 1;
  const step = isAlong ? code.laneCount : strides[loop.axis];
  const advance = isAlong ? 16 * loop.height : 16;
  const runs = tapLines(shape, strides, loop.axis, code.laneCount);
  code.repeatUntil(end, [[rows, 4]], (row) => {
    const start = code.times(code.loadInt(row), code.sampleBytes);
    const first = code.plus(source, start);
    const cursors = [
      [first, advance],
      [code.plus(target, start), advance],
    ] as const;
    code.repeatUntil(code.plus(first, width), cursors, (window, output) => {
      const block = new Block(code, window, weights, step, loop.height);
      if (isSymmetric) block.addPairs(runs, sizeOf(shape));
      else for (const run of runs.flatMap(cut)) block.addRun(run);
      block.sums.forEach((sum, i) => {
        code.store(output, code.sampleBytes * i * step, sum);
      });
    });
  });
}

function cut(run: Tap[]): Tap[][] {
  const length = Math.ceil(run.length / Math.ceil(run.length / LONGEST_RUN));
  return multiples(Math.ceil(run.length / length), length).map((first) => run.slice(first, first + length));
}

/** The sums that are worked on together. */
class Block {
  readonly sums: Vector[] = [];

  constructor(
    private readonly code: Assembler,
    private readonly window: Int,
    private readonly weights: Int,
    private readonly step: number,
    private readonly height: number,
  ) {}

  /** The run's weights stay in registers while its samples pass. */
  addRun(run: Tap[]): void {
    const { code, height } = this;
    const weights: Vector[] = [];
    for (let i = 0; i < height + run.length - 1; i++) {
      if (i < run.length) weights.push(code.load(this.weights, 16 * run[i].index));
      const sample = code.load(this.window, code.sampleBytes * (run[0].offset + i * this.step));
      for (let sum = Math.max(0, i - run.length + 1); sum <= Math.min(i, height - 1); sum++)
        this.accumulate(sum, weights[i - sum], sample);
      if (i % 4 === 0) code.fence();
    }
    code.fence();
  }

  /** For a symmetric line: two samples that share a weight are added first, which keeps the adders busy too. */
  addPairs(runs: Tap[][], count: number): void {
    const { code } = this;
    const offsets: number[] = [];
    let taken = 0;
    for (const { index, offset } of runs.flat()) offsets[index] = offset;
    for (const run of runs) {
      const loaded = new Map<number, Vector>();
      const sample = (index: number, sum: number) => {
        const offset = offsets[index] + sum * this.step;
        const vector = loaded.get(offset) ?? code.load(this.window, code.sampleBytes * offset);
        loaded.set(offset, vector);
        return vector;
      };
      for (const { index } of run.filter((tap) => 2 * tap.index < count)) {
        const weight = code.load(this.weights, 16 * index);
        const mirror = count - 1 - index;
        for (let sum = 0; sum < this.height; sum++) {
          const near = sample(index, sum);
          this.accumulate(sum, weight, mirror === index ? near : code.add(near, sample(mirror, sum)));
        }
        if (count > SHORT_LINE || ++taken % 2 === 0) code.fence();
      }
    }
  }

  private accumulate(sum: number, weight: Vector, sample: Vector): void {
    const { code, sums } = this;
    sums[sum] = sums[sum] ? code.multiplyAdd(sample, weight, sums[sum]) : code.multiply(sample, weight);
  }
}

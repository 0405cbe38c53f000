import { multiples, outerSum, sizeOf, stridesOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Loaded } from "../codegen/program.js";
import { planeOf } from "../plan/cost.js";
import type { BlockProgram } from "./block-program.js";
import type { Blocks, BlockTransform } from "./blocks.js";
import { sampleOrder } from "./factoring.js";
import { fillGains } from "./gains.js";
import { POINT } from "./stages.js";

export function blocksInWasm(arena: Arena, blocks: Blocks, program: BlockProgram, loaded: Loaded): BlockTransform {
  const { lengths, kernelShape, outputs, planeStrides, corners } = blocks;
  const { convolve, measure } = loaded;
  const last = lengths.length - 1;
  const work = arena.allocate(4 * program.rows * program.pitch);
  const twiddles = arena.storeDoubles(program.stages.twiddles());
  // The kernel's centre goes at the origin, which gives a symmetric kernel a real spectrum. Along a row, it moves by one
  // if that is needed to put the first sum in a vector's first lane.
  const firstSum = kernelShape.map((count, axis) => ((count - 1) >> 1) & (axis === last ? ~1 : ~0));
  const origin = kernelShape.map((count, axis) => count - 1 - firstSum[axis]);
  // The first row of sums lands in the transform's last row, which is written last. So unwanted rows can go there too.
  const shifts = firstSum.map((index) => index + 1);
  const nowhere = multiples(lengths.length, 0);
  const reads = arena.storeIntegers(tableOf(lengths, nowhere, planeOf(outputs, kernelShape), planeStrides, shifts));
  const writes = arena.storeIntegers(tableOf(lengths, firstSum, outputs, planeStrides, shifts));

  const transformKernel = (kernel: Float64Array, spectrum: Address, length: number) => {
    const strides = stridesOf(lengths);
    const whole = arena.storeIntegers(tableOf(lengths, nowhere, lengths, strides, nowhere));
    const wrapped = (index: number, axis: number) => (index + 2 * lengths[axis]) % lengths[axis];
    const rows = outerSum(
      kernelShape
        .slice(0, -1)
        .map((count, axis) => multiples(count, 1).map((i) => wrapped(i - origin[axis], axis) * strides[axis])),
    );
    const width = kernelShape[last];
    const scale = 2 / sizeOf(lengths);
    const view = arena.doubles(spectrum, length);
    fillGains(view, program.gains, (columns) => {
      view.fill(0, 0, sizeOf(lengths));
      for (let lane = 0; lane < 2; lane++) {
        for (let i = (origin[last] + columns[lane]) & 1; i < width; i += 2) {
          const column = wrapped(i - origin[last] - columns[lane], last) + lane;
          for (let row = 0; row < rows.length; row++) view[rows[row] + column] = scale * kernel[row * width + i];
        }
      }
      measure(8 * work, 8 * twiddles, 8 * spectrum, 8 * spectrum, 0, 0, 8 * whole, 0);
    });
  };

  return (kernel) => {
    const length = (program.rows * program.width * program.gains.bytes) / 8;
    const key = `${program.key} ${kernelShape}`;
    const spectrum = arena.allocateKept(length, key, kernel, (room) => transformKernel(kernel, room, length));
    return (source, target) => {
      for (let block = 0; block < corners.length; block += 2) {
        // An odd one out fills both parts.
        const first = corners[block];
        const toSecond = 8 * ((corners[block + 1] ?? first) - first);
        convolve(
          8 * work,
          8 * twiddles,
          8 * spectrum,
          8 * (source + first),
          8 * (target + first),
          toSecond,
          8 * reads,
          8 * writes,
        );
      }
    };
  };
}

/**
 * The table for a box that starts at the transform's index `first`. Across rows, the transform's indices lag by `shifts`.
 * A row outside the box stands for its first. Reading that does no harm, since no wanted sum uses it.
 */
function tableOf(lengths: number[], first: number[], box: number[], strides: number[], shifts: number[]): number[] {
  const last = lengths.length - 1;
  const offsets = lengths.slice(0, last).map((length, axis) =>
    sampleOrder(length).map((sample) => {
      const index = (sample + shifts[axis] - first[axis] + length) % length;
      return index < box[axis] ? 8 * index * strides[axis] : Number.NaN;
    }),
  );
  const rows = outerSum(offsets).map((offset) => offset || 0);
  return [(POINT * first[last]) / 2, POINT * Math.ceil(box[last] / 2)].concat(rows);
}

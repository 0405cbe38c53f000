import { multiples, outerSum, sizeOf, stridesOf } from "../../../../arrays/shape.js";
import { paddedShapeOf } from "../../../problem/shapes.js";
import { type Address, type Bytes, inBytes, NO_BYTES, offsetBy } from "../../common/address.js";
import type { Blocks, BlockTransform } from "../../common/blocks.js";
import { sampleOrder } from "../../common/factoring.js";
import type { BoxSums } from "../../common/passes.js";
import type { GeneratedFunctions } from "../codegen/program.js";
import type { WasmArena } from "../runtime/wasm-arena.js";
import type { BlockProgram } from "./block-program.js";
import { FOUR_BLOCKS, type LoadCallback, type StoreCallback, TWO_BLOCKS } from "./callbacks.js";
import { fillGains, MEASURE } from "./gains.js";
import { POINT } from "./stages.js";

/** Moves a block between a padded tile and the transform. The callback's extras are passed on as they are. */
type Move = (samples: Address, toSecond: Bytes, constants: Bytes) => void;

export function blocksInWasm(
  arena: WasmArena,
  blocks: Blocks,
  program: BlockProgram,
  loaded: GeneratedFunctions,
): BlockTransform {
  const { corners, paddedStrides } = blocks;
  const block = new WasmBlock(arena, program, loaded, blocks.kernelShape, blocks.outputs);
  const [read, write] = [block.reader(TWO_BLOCKS, paddedStrides), block.writer(TWO_BLOCKS, paddedStrides)];
  const constants = arena.allocate(2);
  return (kernel) => {
    const filter = block.filterOf(kernel);
    return (source, target, noise) => {
      arena.f64.fill(noise, constants, constants + 2);
      for (let pair = 0; pair < corners.length; pair += 2) {
        // An odd one out fills both parts.
        const first = corners[pair];
        const toSecond = inBytes((corners[pair + 1] ?? first) - first);
        read(offsetBy(source, first), toSecond, NO_BYTES);
        filter();
        write(offsetBy(target, first), toSecond, inBytes(constants));
      }
    };
  };
}

/** The same in float32, for one kernel. `exact` is the program in float64, which works out its spectrum. */
export function singleBlocksInWasm(
  arena: WasmArena,
  { corners, paddedStrides, kernelShape, outputs }: Blocks,
  [program, exact]: BlockProgram[],
  loaded: GeneratedFunctions,
  kernel: Float64Array,
): BoxSums {
  const block = new WasmBlock(arena, program, loaded, kernelShape, outputs);
  const [read, write] = [block.reader(FOUR_BLOCKS, paddedStrides), block.writer(FOUR_BLOCKS, paddedStrides)];
  const filter = block.filterOf(kernel, new WasmBlock(arena, exact, loaded, kernelShape, outputs, block.work));
  // Two pairs go together if the blocks of each are equally far apart. An odd one out goes with itself.
  const fours: { first: number; toSecond: number; toUpper: number }[] = [];
  for (let pair = 0; pair < corners.length; pair += 2) {
    const first = corners[pair];
    const toSecond = (corners[pair + 1] ?? first) - first;
    const other = fours.find((four) => four.toSecond === toSecond && four.toUpper === 0);
    if (other) other.toUpper = first - other.first;
    else fours.push({ first, toSecond, toUpper: 0 });
  }
  return (source, target) => {
    for (const { first, toSecond, toUpper } of fours) {
      read(offsetBy(source, first / 2), inBytes(toSecond / 2), inBytes(toUpper / 2));
      filter();
      write(offsetBy(target, first / 2), inBytes(toSecond / 2), inBytes(toUpper / 2));
    }
  };
}

/** Makes each two doubles four floats, in place: the same two, twice. */
function toSingles(doubles: Float64Array): void {
  const floats = new Float32Array(doubles.buffer, doubles.byteOffset, 2 * doubles.length);
  for (let i = 0; i < doubles.length; i += 2) {
    const second = doubles[i + 1];
    floats[2 * i] = floats[2 * i + 2] = doubles[i];
    floats[2 * i + 1] = floats[2 * i + 3] = second;
  }
}

/** The room for one transform, and the steps of a convolution in it. Writing leaves the transform as it is. */
export class WasmBlock {
  private readonly twiddles: Address;
  /** The transform's index at the first sum. */
  private readonly firstSum: number[];
  /** The first row of sums lands in the transform's last row, which is written last. So unwanted rows can go there too. */
  private readonly shifts: number[];
  private readonly nowhere: number[];

  constructor(
    private readonly arena: WasmArena,
    private readonly program: BlockProgram,
    private readonly loaded: GeneratedFunctions,
    private readonly kernelShape: readonly number[],
    private readonly outputs: readonly number[],
    /** Two doubles or more for each sample of the block. */
    readonly work = arena.allocate(4 * program.rows * program.pitch),
  ) {
    const twiddles = program.stages.twiddles();
    this.twiddles = arena.storeDoubles(twiddles);
    if (program.lanes === 4) toSingles(arena.doubles(this.twiddles, twiddles.length));
    // The kernel's centre goes at the origin, which gives a symmetric kernel a real spectrum. Along a row, it moves by
    // one if that is needed to put the first sum in a vector's first lane.
    this.firstSum = kernelShape.map((count, axis) => ((count - 1) >> 1) & (axis === outputs.length - 1 ? ~1 : ~0));
    this.shifts = this.firstSum.map((index) => index + 1);
    this.nowhere = multiples(outputs.length, 0);
  }

  reader(load: LoadCallback, strides: readonly number[]): Move {
    const box = paddedShapeOf(this.outputs, this.kernelShape);
    return this.mover("read", load, tableOf(this.program, this.nowhere, box, strides, this.shifts));
  }

  writer(store: StoreCallback, strides: readonly number[]): Move {
    return this.mover("write", store, tableOf(this.program, this.firstSum, this.outputs, strides, this.shifts));
  }

  /** Works out the spectrum of a kernel, which is not flipped. */
  filterOf(kernel: Float64Array, measuring: WasmBlock = this): () => void {
    const { arena, program, work, twiddles } = this;
    const length = (program.rows * program.width * program.gains.bytes) / 8;
    const key = `${program.key} ${this.kernelShape}`;
    const spectrum = arena.allocateKept(length, key, kernel, (room) => {
      measuring.transformKernel(kernel, room, length);
      if (program.lanes === 4) toSingles(arena.doubles(room, length));
    });
    const filter = program.functionIn(this.loaded, "filter", program.gains);
    return () => filter(inBytes(work), inBytes(twiddles), inBytes(spectrum));
  }

  private mover(step: "read" | "write", callback: LoadCallback | StoreCallback, entries: number[]): Move {
    const { work, twiddles } = this;
    const move = this.program.functionIn(this.loaded, step, callback);
    const table = this.arena.storeIntegers(entries);
    return (samples, toSecond, constants) =>
      move(inBytes(work), inBytes(twiddles), inBytes(table), inBytes(samples), toSecond, constants);
  }

  private transformKernel(kernel: Float64Array, spectrum: Address, length: number): void {
    const { program, kernelShape, nowhere } = this;
    const { lengths } = program;
    const last = lengths.length - 1;
    const strides = stridesOf(lengths);
    const read = this.mover("read", TWO_BLOCKS, tableOf(program, nowhere, lengths, strides, nowhere));
    const origin = kernelShape.map((count, axis) => count - 1 - this.firstSum[axis]);
    const wrapped = (index: number, axis: number) => (index + 2 * lengths[axis]) % lengths[axis];
    const rows = outerSum(
      kernelShape
        .slice(0, -1)
        .map((count, axis) => multiples(count, 1).map((i) => wrapped(i - origin[axis], axis) * strides[axis])),
    );
    const width = kernelShape[last];
    const scale = 2 / sizeOf(lengths);
    const view = this.arena.doubles(spectrum, length);
    fillGains(view, program.gains, (columns) => {
      view.fill(0, 0, sizeOf(lengths));
      for (let lane = 0; lane < 2; lane++) {
        for (let i = (origin[last] + columns[lane]) & 1; i < width; i += 2) {
          const column = wrapped(i - origin[last] - columns[lane], last) + lane;
          for (let row = 0; row < rows.length; row++) view[rows[row] + column] = scale * kernel[row * width + i];
        }
      }
      read(spectrum, NO_BYTES, NO_BYTES);
      program.functionIn(this.loaded, "filter", MEASURE)(inBytes(this.work), inBytes(this.twiddles), inBytes(spectrum));
    });
  }
}

/**
 * The table for a box that starts at the transform's index `first`. Across rows, the transform's indices lag by `shifts`.
 * A row outside the box stands for its first. Reading that does no harm, since no wanted sum uses it.
 */
function tableOf(
  { lengths, lanes }: BlockProgram,
  first: number[],
  box: readonly number[],
  strides: readonly number[],
  shifts: number[],
): number[] {
  const last = lengths.length - 1;
  const offsets = lengths.slice(0, last).map((length, axis) =>
    sampleOrder(length).map((sample) => {
      const index = (sample + shifts[axis] - first[axis] + length) % length;
      return index < box[axis] ? (16 / lanes) * index * strides[axis] : Number.NaN;
    }),
  );
  const rows = outerSum(offsets).map((offset) => offset || 0);
  return [(POINT * first[last]) / 2, POINT * Math.ceil(box[last] / 2)].concat(rows);
}

import { sizeOf } from "../../arrays/shape.js";
import { Recent } from "../caches/recent.js";
import type { Capabilities } from "./capabilities.js";
import { CACHED_TILE, costOfTiles, ROW_OVERHEAD, transferCost } from "./cost.js";

/** An overlap-save tiling: each tile is a grid of blocks, and each block is one transform. */
export interface FftLayout {
  /** The transform's length on each axis. But for the last, it is 1 where the kernel's is. */
  lengths: number[];
  /** Blocks in a tile, along each axis. */
  blocks: number[];
  tile: number[];
  /** The cost of summing one padded tile. */
  passCost: number;
}

/** Larger transforms, at up to 200 bytes a point with their buffers, are used only when the kernel needs them. */
const MOST_POINTS = 420_000;

const recent = new Recent<FftLayout>(64);

/** One transform takes this many blocks `together`: two, or in float32 four. */
export function fftLayout(outShape: number[], kernelShape: number[], backend: Capabilities, together = 2): FftLayout {
  const key = `${outShape} ${kernelShape} ${backend.name} ${together}`;
  return recent.get(key, () => search(outShape, kernelShape, backend, together));
}

/** One transform that covers a whole tile, if that is only a block or two. */
export function jointLengths(
  { lengths, blocks, tile }: FftLayout,
  kernelShape: number[],
  backend: Capabilities,
): number[] | undefined {
  if (sizeOf(blocks) > 2) return undefined;
  return lengths.map((length, axis) => {
    if (blocks[axis] === 1) return length;
    const needed = tile[axis] + kernelShape[axis] - 1;
    return lengthsFor(kernelShape, tile, axis, backend).find((longer) => longer >= needed) ?? 2 * length;
  });
}

/** The cheapest layout found by improving one axis's length at a time. */
function search(outShape: number[], kernelShape: number[], backend: Capabilities, together: number): FftLayout {
  const options = kernelShape.map((_, axis) => lengthsFor(kernelShape, outShape, axis, backend));
  const near = (factor: number) =>
    options.map((lengths, axis) => lengths.find((n) => n >= factor * kernelShape[axis]) ?? lengths[lengths.length - 1]);
  // Large kernels get transforms of up to twice their length, or less if that would not fit in memory.
  const mostPoints = Math.max((2 * MOST_POINTS) / together, Math.min(sizeOf(near(2)), 2 ** 23), sizeOf(near(1)));
  let best = evaluate(near(1), outShape, kernelShape, backend, together);
  const consider = (lengths: number[]) => {
    if (sizeOf(lengths) > mostPoints) return;
    const trial = evaluate(lengths, outShape, kernelShape, backend, together);
    if (trial.cost < best.cost) best = trial;
  };
  for (const factor of [1.25, 1.5, 2, 3, 4, 8]) consider(near(factor));
  for (let round = 0; round < 2; round++) {
    options.forEach((lengths, axis) => {
      for (const length of lengths) consider(best.layout.lengths.map((n, other) => (other === axis ? length : n)));
    });
    // One axis at a time cannot trade length between two.
    const reversed = [...best.layout.lengths].reverse();
    if (reversed.every((length, axis) => options[axis].includes(length))) consider(reversed);
  }
  return best.layout;
}

/** The lengths worth trying, ascending: 2^a times one of the back end's odd factors. */
function lengthsFor(kernelShape: number[], outShape: number[], axis: number, backend: Capabilities): number[] {
  const kernelLength = kernelShape[axis];
  const isLast = axis === kernelShape.length - 1;
  if (kernelLength === 1 && !isLast) return [1];
  // A row gives its sums in whole vectors, and has two at least.
  const [taps, least] = isLast ? [kernelLength + backend.lanes - 1, 2 * backend.lanes] : [kernelLength, 2];
  const whole = Math.max(least, Math.min(outShape[axis] + taps - 1, 32 * taps));
  const lengths: number[] = [];
  for (const odd of backend.fftOddFactors) {
    for (let length = 2 * odd; length < 2 * whole; length *= 2)
      if (length >= Math.max(taps, least)) lengths.push(length);
  }
  lengths.sort((a, b) => a - b);
  return lengths.slice(0, lengths.findIndex((length) => length >= whole) + 1);
}

function evaluate(
  lengths: number[],
  outShape: number[],
  kernelShape: number[],
  backend: Capabilities,
  together: number,
): { layout: FftLayout; cost: number } {
  const last = lengths.length - 1;
  const unit = (axis: number) => (axis === last ? backend.lanes : 1);
  const yields = lengths.map((length, axis) => unit(axis) * Math.floor((length - kernelShape[axis] + 1) / unit(axis)));
  const needed = outShape.map((length, axis) => Math.ceil(length / yields[axis]));
  // Gather blocks until all parts are busy and the tile is worth its overhead, preferring to share wide halos.
  const blocks = lengths.map(() => 1);
  while (sizeOf(blocks) < together || sizeOf(blocks) * sizeOf(yields) <= CACHED_TILE) {
    const gain = (axis: number) =>
      blocks[axis] >= needed[axis]
        ? -1
        : (kernelShape[axis] + (axis === last ? 2 * ROW_OVERHEAD : 0)) / (blocks[axis] * yields[axis]);
    const axis = lengths.reduce((chosen, _, other) => (gain(other) >= gain(chosen) ? other : chosen), 0);
    if (gain(axis) < 0) break;
    blocks[axis] = Math.min(2 * blocks[axis], needed[axis]);
  }
  const grid = needed.map((count, axis) => Math.ceil(count / blocks[axis]));
  const tile = outShape.map(
    (length, axis) => blocks[axis] * unit(axis) * Math.ceil(length / (grid[axis] * blocks[axis] * unit(axis))),
  );
  const group = backend.fftCost(lengths);
  const passCost = Math.ceil(sizeOf(blocks) / together) * group;
  // Data with gaps takes two passes and data without takes one. The kernel's spectrum takes most of a group.
  const cost =
    group + costOfTiles(sizeOf(grid), 1.5 * passCost + transferCost(tile, kernelShape, outShape, 2 / together));
  return { layout: { lengths, blocks, tile, passCost }, cost };
}

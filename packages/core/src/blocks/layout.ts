// Cuts a large array into blocks that fit in memory and suit its files. It is pure arithmetic.
import { advance, greatestCommonDivisor, MAX_SAMPLES, sizeOf, unravel } from "../arrays/shape.js";
import type { Halo } from "../smooth/stages/stage.js";
import type { Block } from "./block.js";

export interface BlockRequest {
  shape: readonly number[];
  halo: readonly Halo[];
  /** The input's chunks, each of which is read whole. Without them its samples are row-major. */
  readChunks?: readonly number[];
  /** The output's chunks. A block is made of whole ones. */
  writeChunks?: readonly number[];
  /** The memory that one block takes, given its shape with and without the halo; and the most that it may. */
  bytesOf(padded: number[], block: number[]): number;
  memory: number;
}

export interface BlockLayout {
  /** The outputs of a block that is not cut short by a far edge, and the most samples that one reads. */
  shape: number[];
  padded: number[];
  /** The number of blocks along each axis. */
  grid: number[];
  /** The memory of one block. It is over the limit only if no block fits, and is then the least that any takes. */
  bytes: number;
}

/** Costs, in units of the time that one sample takes: of a block, of a call to the system, and of unpacking a sample. */
const COST = { block: 100_000, stretch: 600, chunked: 1.5 };
/** A larger block than this falls out of the caches, and its memory must be mapped afresh each time. */
const BEST_SAMPLES = 2 ** 21;
/** The number of shapes that are tried, at most. Trying one takes as long as smoothing a hundred samples, so small arrays get fewer. */
const [MOST_SHAPES, SAMPLES_PER_SHAPE] = [30_000, 4000];

/** The cheapest layout that fits. */
export function layOutBlocks(request: BlockRequest): BlockLayout {
  const { shape, halo } = request;
  const whole = sizeOf(shape) <= BEST_SAMPLES ? request.bytesOf([...shape], [...shape]) : Number.NaN;
  if (whole <= request.memory) return { shape: [...shape], padded: [...shape], grid: shape.map(() => 1), bytes: whole };
  const shapes = Math.min(MOST_SHAPES, 500 + sizeOf(shape) / SAMPLES_PER_SHAPE);
  const tries = Math.max(2, Math.floor(shapes ** (1 / shape.length)));
  const choices = shape.map((_, axis) => lengthsAlong(request, axis, Math.min(tries, 200)));
  const counts = choices.map(({ length }) => length);
  const index = shape.map(() => 0);
  let best: (BlockLayout & { cost: number; fits: boolean }) | undefined;
  do {
    const block = index.map((i, axis) => choices[axis][i]);
    const padded = block.map((length, axis) => Math.min(shape[axis], length + 2 * halo[axis].samples));
    const bytes = sizeOf(padded) > MAX_SAMPLES ? Number.POSITIVE_INFINITY : request.bytesOf(padded, block);
    const grid = block.map((length, axis) => Math.ceil(shape[axis] / length));
    const fits = bytes <= request.memory && Number.isFinite(bytes);
    const cost = fits ? sizeOf(grid) * costOf(request, block, padded) : bytes;
    if (!best || (fits === best.fits ? cost < best.cost : fits))
      best = { shape: block, padded, grid, bytes, cost, fits };
  } while (advance(index, counts));
  const { cost: _, fits: __, ...layout } = best;
  return layout;
}

/** Block lengths from the least to the whole axis, in equal ratios, each of which cuts the axis evenly or on its chunks. */
function lengthsAlong({ shape, halo, readChunks, writeChunks }: BlockRequest, axis: number, tries: number): number[] {
  const length = shape[axis];
  if (halo[axis].samples >= length) return [length];
  const [read, write] = [readChunks?.[axis] ?? 1, writeChunks?.[axis] ?? 1];
  const common = (read * write) / greatestCommonDivisor(read, write);
  // A block that is shorter than its halo would spend nearly all its time on that.
  const least = Math.min(length, write * Math.ceil(Math.max(1, halo[axis].samples) / write));
  const lengths = new Set([length, least]);
  for (let i = 1; i < tries - 1; i++) {
    const even = Math.max(least, length / Math.round((length / least) ** (i / (tries - 1))));
    const unit = even >= common ? common : write;
    lengths.add(Math.min(length, Math.ceil(even / unit) * unit));
  }
  if (common > least && common < length) lengths.add(common);
  return [...lengths];
}

function costOf({ shape, halo, readChunks, writeChunks }: BlockRequest, block: number[], padded: number[]): number {
  const size = sizeOf(padded);
  const stretches = (box: number[]) => {
    let outer = box.length - 1;
    while (outer > 0 && box[outer] === shape[outer]) outer--;
    return sizeOf(box.slice(0, outer));
  };
  const unpacked = readChunks?.map((chunk, axis) => {
    const isAligned = block[axis] % chunk === 0;
    const touched = isAligned
      ? block[axis] + 2 * chunk * Math.ceil(halo[axis].samples / chunk)
      : padded[axis] + chunk - 1;
    return Math.min(touched, shape[axis]);
  });
  const reading = unpacked ? COST.chunked * sizeOf(unpacked) : COST.stretch * stretches(padded);
  const writing = writeChunks ? 0 : 2 * COST.stretch * stretches(block);
  return COST.block + size * (1 + 0.08 * Math.max(0, Math.log2(size / BEST_SAMPLES))) + reading + writing;
}

/** The block with this number, in row-major order. */
export function blockAt(layout: BlockLayout, shape: readonly number[], number: number): Block {
  const first = unravel(number, layout.grid).map((index, axis) => index * layout.shape[axis]);
  return { first, shape: first.map((start, axis) => Math.min(layout.shape[axis], shape[axis] - start)) };
}

/** Chunks of at most `most` samples, of which a whole number make up a block of about this shape. */
export function chunksWithin(block: readonly number[], most: number): number[] {
  const chunks = [...block];
  for (let axis = 0; axis < chunks.length && sizeOf(chunks) > most; axis++) {
    const parts = Math.min(chunks[axis], Math.ceil(sizeOf(chunks) / most));
    chunks[axis] = Math.ceil(chunks[axis] / parts);
  }
  return chunks;
}

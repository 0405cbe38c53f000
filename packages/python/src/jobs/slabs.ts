// Cuts a result into blocks: for the threads of one process, or along the chunks of a Dask array.
import { type Halo, inputRangeOf, type Run, sizeOf } from "@nanvolve/core/internal";

/** How the outputs along one axis depend on the data's samples. */
export interface Reach extends Halo {
  /** The number of the data's samples, and of outputs. */
  length: number;
  outputs: number;
  /** Where samples are joined, the one at which each output starts, and then the length. */
  starts?: Int32Array;
}

/** A block along one axis. */
export interface Slab {
  /** Its outputs. */
  first: number;
  count: number;
  /** The samples that they need, as `inputRangeOf` gives them. */
  inputFirst: number;
  runs: Run[];
  /** How many outputs of those samples come before its own. */
  skipped: number;
  /** Those of the samples that no other block has for its own. */
  own: Run;
}

function slabOf(reach: Reach, first: number, count: number): Slab {
  const { starts, length, outputs, wraps } = reach;
  if (starts) {
    const run: Run = [starts[first], starts[first + count] - starts[first]];
    return { first, count, inputFirst: run[0], runs: [run], skipped: 0, own: [0, run[1]] };
  }
  const range = inputRangeOf(reach, length, first, count);
  const skipped = first - range.first;
  const rest = Math.max(0, range.count - skipped);
  const own: Run = [range.count - rest, first + count === outputs && !wraps ? rest : Math.min(count, rest)];
  return { first, count, inputFirst: range.first, runs: range.runs, skipped, own };
}

/** The blocks that end at these outputs; or one for all, if each would need the whole axis. */
function slabsTo(reach: Reach, ends: number[]): Slab[] {
  const { outputs, starts, length } = reach;
  // Bins in a break of the axis have no samples, and so cannot be a block.
  const inner = ends.filter(
    (end, i) => end < outputs && (!starts || (starts[end] > starts[ends[i - 1] ?? 0] && starts[end] < length)),
  );
  const edges = [...new Set([0, ...inner, outputs])];
  const slabs = edges.slice(1).map((end, i) => slabOf(reach, edges[i], end - edges[i]));
  return slabs.every(({ runs }) => runs[0][1] === reach.length) ? [slabOf(reach, 0, reach.outputs)] : slabs;
}

export function slabsOfChunks(reach: Reach, chunks: number[]): Slab[] {
  let end = 0;
  const ends = chunks.slice(0, -1).map((count) => {
    end += count;
    return reach.starts?.findIndex((start) => start >= end) ?? end;
  });
  return slabsTo(reach, ends);
}

/** Costs, in units of the time that one sample takes: of a block, and of each row that is copied. */
const COST = { block: 30_000, row: 24 };
/** A block of more bytes than this falls out of the processor's caches between its copies and its sums. */
const CACHED_BYTES = 2 ** 21;
/** The memory of all threads' blocks together. */
const MOST_BYTES = 160e6;

export interface Layout {
  slabs: Slab[][];
  /** The most threads whose blocks fit in memory together. */
  threads: number;
}

/**
 * The blocks that `cores` threads finish soonest, found by halving one axis at a time. It does not depend on the option
 * `threads`, so neither does the result's round-off. `bytesOf` gives the memory of a block of samples of this shape.
 */
export function layOut(reaches: Reach[], cores: number, width: number, bytesOf: (shape: number[]) => number): Layout {
  const rate = (grid: number[]) => {
    const padded = reaches.map((reach, axis) => paddedLength(reach, grid[axis]));
    const [size, bytes, last] = [sizeOf(padded), bytesOf(padded), padded.length - 1];
    const rows = grid[last] > 1 ? size / padded[last] : 0;
    const spill = 0.06 * Math.max(0, Math.min(5, Math.log2((size * width) / CACHED_BYTES)));
    const threads = Math.max(1, Math.min(cores, Math.floor(MOST_BYTES / bytes)));
    const cost = COST.block + COST.row * rows + size * (1 + spill);
    const excess = Math.max(1, bytes / MOST_BYTES);
    return { grid, size, threads, work: sizeOf(grid) * cost, time: Math.ceil(sizeOf(grid) / threads) * cost * excess };
  };
  let now = rate(reaches.map(() => 1));
  let best = now;
  while (now.size > COST.block) {
    const { grid, size } = now;
    const halved = reaches.map(({ outputs }, axis) =>
      rate(grid.map((count, own) => (own === axis ? Math.min(outputs, 2 * count) : count))),
    );
    const [next] = halved.filter((one) => one.size < size).sort((a, b) => a.work - b.work);
    if (!next) break;
    now = next;
    if (now.time < best.time) best = now;
  }
  return { slabs: reaches.map((reach, axis) => evenSlabs(reach, best.grid[axis])), threads: best.threads };
}

/** The samples of each of `count` blocks, halo and all. Those at the ends of an axis have a halo on one side only. */
function paddedLength({ length, outputs, starts, samples, wraps }: Reach, count: number): number {
  if (count === 1) return length;
  if (starts) return (length / outputs) * Math.ceil(outputs / count);
  return Math.min(length, Math.ceil((outputs + 2 * samples * (wraps ? count : count - 1)) / count));
}

/** Blocks that take the same number of samples, where the outputs lie on those, so that one plan of the engine's serves all. */
function evenSlabs(reach: Reach, count: number): Slab[] {
  const { length, outputs, starts, samples, wraps } = reach;
  const padded = paddedLength(reach, count);
  if (starts || outputs !== length || padded === length)
    return slabsTo(
      reach,
      Array.from({ length: count }, (_, i) => Math.round((outputs * (i + 1)) / count)),
    );
  const [step, margin] = [padded - 2 * samples, wraps ? 0 : samples];
  const edges = [0];
  for (let edge = margin + step; edge < length - margin; edge += step) edges.push(edge);
  return edges.map((first, i) => {
    const own = (edges[i + 1] ?? length) - first;
    const range = inputRangeOf(reach, length, Math.min(margin + i * step, length - margin - step), step);
    const skipped = first - range.first;
    return { first, count: own, inputFirst: range.first, runs: range.runs, skipped, own: [skipped, own] };
  });
}

// How many blocks are worked on at once, and of what shape.

import {
  ArgumentError,
  addressSpace,
  type BlockLayout,
  formatShape,
  layOutBlocks,
  option,
  say,
  sizeOf,
} from "@nanvolve/core/internal";
import { load } from "../disk/load.js";
import type { PartSmoothing } from "../whole/part-smoothing.js";
import type { SmoothFileOptions } from "../whole/types.js";

/** With Node, its threads and their engines, this keeps the process under 500 MB. */
const DEFAULT_MEMORY = 200e6;
/** The arrays of a larger block set off a full garbage collection. */
const BEST_BYTES = 50e6;
/** A thread takes about this much besides its blocks, so a smaller `memory` is not shared among several. */
const BYTES_PER_THREAD = 50e6;
/** What a thread takes on top of that to unpack chunks, or for the HDF5 library. It comes out of its share of `memory`. */
const BYTES_PER_LIBRARY = 45e6;
/** The smallest block is not refused if it takes less than this, which is lost in the memory of Node itself. */
const NEGLIGIBLE_BYTES = 8e6;
/**
 * A smaller array is done before a thread has started. Unless there are chunks to unpack or `threads` asks for them, it takes
 * a far larger one for threads that read to gain on the engine's own, which only sum.
 */
const LEAST_THREADED_SAMPLES = { asked: 2 ** 23, otherwise: 2 ** 26 };

export interface Schedule extends BlockLayout {
  /** The threads that read and smooth blocks while this one writes. With none, it does everything. */
  workers: number;
}

/** The threads that may pack or unpack one block's chunks. */
export const threadsWithin = ({ memory = DEFAULT_MEMORY, threads = Number.POSITIVE_INFINITY }: SmoothFileOptions) =>
  Math.min(threads, Math.floor(memory / (BYTES_PER_THREAD + BYTES_PER_LIBRARY)));

export function scheduleOf(opened: PartSmoothing, options: SmoothFileOptions, writeChunks?: number[]): Schedule {
  const { measurement: stored, labels, halo, smoothing, gives } = opened;
  const { memory = DEFAULT_MEMORY, threads = Number.POSITIVE_INFINITY } = options;
  const width = stored.isFloat32 ? 4 : 8;
  const results = 1 + gives.length;
  const arrays = [...opened.optionArrays.values()];
  const { errors, flags } = stored.attending;
  // Errors are held as they are stored and as a variance, and flags as doubles.
  const inputs = width + (errors ? width + 8 : 0) + 8 * flags.length;
  // A block's results may wait to be written while the next is computed.
  const bytesOf = (padded: number[], block: number[]) =>
    (inputs + width * results) * sizeOf(padded) +
    width * (2 * results) * sizeOf(block) +
    arrays.reduce((sum, { rank }) => sum + 8 * sizeOf(padded.slice(padded.length - rank)), 0) +
    smoothing.workingBytes(padded);
  const isHeld = stored.isInMemory || arrays.some(({ isInMemory, rank }) => isInMemory && rank === halo.length);
  const { availableParallelism } = load("node:os") as typeof import("node:os");
  // A worker has the engine's memory and our own, and the calling thread one more.
  const cores = Math.min(threads, availableParallelism(), Math.floor((addressSpace.memories() - 1) / 2));
  const least = LEAST_THREADED_SAMPLES[stored.chunks || options.threads ? "asked" : "otherwise"];
  const isThreaded = !isHeld && cores > 1 && sizeOf(labels.shape) >= least;
  const library = stored.chunks || labels.source.format === "netcdf" ? BYTES_PER_LIBRARY : 0;
  const most = Math.min(cores, Math.floor(memory / (BYTES_PER_THREAD + library)));
  for (let workers = isThreaded ? most : 0; ; workers--) {
    const share = workers > 1 ? memory / workers - library : memory;
    const request = { shape: labels.shape, halo, readChunks: stored.chunks, writeChunks, bytesOf, memory: share };
    const roomy = layOutBlocks(request);
    const layout = (workers === 0 && !isHeld && !stored.chunks && smallerThan(roomy, request)) || roomy;
    const fits = layout.bytes <= Math.max(share, NEGLIGIBLE_BYTES) && Number.isFinite(layout.bytes);
    if (fits) return { ...layout, workers: Math.min(workers, sizeOf(layout.grid)) };
    if (workers <= 1) throw tooLittle(opened, memory, layout);
  }
}

/** Blocks of up to `BEST_BYTES`, if those are still slabs of the file and have thin halos. */
function smallerThan(roomy: BlockLayout, request: Parameters<typeof layOutBlocks>[0]): BlockLayout | undefined {
  if (roomy.bytes <= BEST_BYTES || request.memory <= BEST_BYTES) return undefined;
  const small = layOutBlocks({ ...request, memory: BEST_BYTES });
  const isThin = sizeOf(small.padded) <= 1.1 * sizeOf(small.shape);
  return small.bytes <= BEST_BYTES && isThin && sizeOf(small.grid) === small.grid[0] ? small : undefined;
}

function tooLittle(
  { labels, halo, smoothing }: PartSmoothing,
  memory: number,
  { padded, bytes }: BlockLayout,
): ArgumentError {
  const whole = labels.axisInfo.filter((_, axis) => halo[axis].samples >= labels.shape[axis]).map(({ name }) => name);
  const cause = smoothing.settings.clip === undefined ? "this kernel" : option("clip");
  const reason = whole.length > 0 ? say`${cause} needs all of ${whole.join(" and ")} at once, so ` : "";
  const enough = Math.ceil(bytes / 10 ** Math.floor(Math.log10(bytes) - 1)) * 10 ** Math.floor(Math.log10(bytes) - 1);
  const [outcome, remedy] = Number.isFinite(bytes)
    ? [`takes ${enough} bytes`, say`pass ${option("memory", enough)}`]
    : ["is past the limit of an array", say`smooth a part, with ${option("select")}`];
  const rule = say`is ${memory} bytes, but ${reason}the smallest block is ${formatShape(padded)}, which ${outcome}`;
  return new ArgumentError("memory", memory, rule, remedy);
}

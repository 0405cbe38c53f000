// Quantiles of any window. A tile is cut into chunks a few windows wide, whose samples are sorted once and replaced by
// their ranks. A step of the window then costs only the samples that enter and leave.
import { advance, multiples, outerSum, positionOf, rowStarts, sizeOf, stridesOf } from "../../../../arrays/shape.js";
import { boxAround } from "../../../plan/window-boxes.js";
import { rangeOf, type Slide, type WindowTile } from "../../../problem/windows.js";
import { type Address, offsetBy } from "../../common/address.js";
import type { WasmArena } from "../runtime/wasm-arena.js";
import { TALLIES } from "../runtime/window-routines.js";

/** In a smaller chunk the calls cost too much. In a larger one, a small window's ranks lie far apart. */
const CHUNK = 1024;

const PLACES = new Uint8Array(8 * 256);
for (let byte = 0; byte < 256; byte++)
  PLACES.set(
    multiples(8, 1).filter((bit) => (byte >> bit) & 1),
    8 * byte,
  );

export function rankAndSlide(
  arena: WasmArena,
  quantile: number,
  { slides, footprint }: WindowTile,
  source: Address,
  target: Address,
): void {
  const [lengths, counts, sizes] = (["length", "count", "size"] as const).map((key) =>
    slides.map((slide) => slide[key]),
  );
  const [strides, targetStrides] = [stridesOf(lengths), stridesOf(counts)];
  const along = sizes.lastIndexOf(Math.max(...sizes));
  const box = boxAround(counts, sizes, CHUNK, along);
  const chunks = slides.map((slide, axis) => chunksOf(slide, box[axis]));
  const largest = chunks.map((list) => list.reduce((most, { length }) => Math.max(most, length), 0));
  const grid = chunks.map(({ length }) => length);

  const ranks = arena.allocateIntegers(sizeOf(lengths));
  const [sorted, entries] = [arena.allocate(sizeOf(largest)), arena.allocate(sizeOf(largest))];
  const members = arena.allocate((sizeOf(largest) >> 6) + 1);
  const tallies = arena.allocate(TALLIES);
  const places = arena.storeIntegers(new Int32Array(PLACES.buffer));
  const rows = arena.allocateIntegers(sizeOf(largest.slice(0, -1)));
  const runs = arena.allocate(footprint?.length ?? sizeOf(sizes) / sizes[along]);
  const { table } = slides[along];
  const lows = table ? arena.storeIntegers(table.low) : storeCounting(arena, box[along]);
  const highs = table ? arena.storeIntegers(table.high) : lows;
  // An even window's runs reach from its first place, so one list serves for both of its ends.
  const reach = table ? 0 : sizes[along];
  const isEvenAcross = slides.every((slide, axis) => axis === along || !slide.table);

  let [rowsShape, rowCount, runCount] = ["", 0, 0];
  const place = grid.map(() => 0);
  do {
    const own = chunks.map((list, axis) => list[place[axis]]);
    const shape = own.map(({ length }) => length);
    if (shape.join() !== rowsShape) {
      const starts = rowStarts(shape, strides);
      arena.i32.set(starts, 2 * rows);
      [rowsShape, rowCount] = [shape.join(), starts.length];
    }
    const corner = positionOf(
      own.map(({ from }) => from),
      strides,
    );
    const width = shape[shape.length - 1];
    const valid = arena.routines.rankSamples(source, corner, rows, rowCount, width, ranks, sorted, entries, tallies);
    const lines = own.map(({ count }, axis) => (axis === along ? 1 : count));
    const line = lines.map(() => 0);
    do {
      let [start, to] = [0, 0];
      for (let axis = 0; axis < slides.length; axis++) {
        const output = own[axis].first + line[axis];
        if (axis !== along) start += (slides[axis].table?.low[output] ?? output) * strides[axis];
        to += output * targetStrides[axis];
      }
      if (runCount === 0 || !isEvenAcross) {
        const ranges = slides.map((slide, axis) => rangeOf(slide, own[axis].first + line[axis]));
        const window = ranges.map(([low, high], axis) => (axis === along ? reach : high - low));
        const list = runsOf(window, strides, along, footprint);
        arena.i32.set(list, 2 * runs);
        runCount = list.length / 2;
      }
      const { first, count } = own[along];
      if (!table) start += first * strides[along];
      // biome-ignore format: one call with many plain arguments
      arena.routines.slideRanks(ranks, start, strides[along], runs, runCount, lows, highs, table ? first : 0, count, sorted, valid,
        rowCount * width, members, places, quantile, offsetBy(target, to), targetStrides[along]);
    } while (advance(line, lines));
  } while (advance(place, grid));
}

/** Each chunk's outputs along one axis, and the samples that they need. */
function chunksOf({ count: all, size, table }: Slide, most: number) {
  return multiples(Math.ceil(all / most), most).map((first) => {
    const count = Math.min(most, all - first);
    if (!table) return { first, count, from: first, length: count + size - 1 };
    let [from, to] = [table.low[first], table.high[first]];
    for (let i = first; i < first + count; i++) {
      from = Math.min(from, table.low[i]);
      to = Math.max(to, table.high[i]);
    }
    return { first, count, from, length: to - from };
  });
}

function storeCounting(arena: WasmArena, count: number): Address {
  const address = arena.allocateIntegers(count);
  const list = arena.integers(address, count);
  for (let i = 0; i < count; i++) list[i] = i;
  return address;
}

/** Where each run of a window along an axis starts and ends, in bytes among the ranks. */
function runsOf(window: number[], strides: number[], along: number, footprint?: Uint8Array): number[] {
  const startsIn = (steps: number[]) =>
    outerSum(window.map((size, axis) => multiples(axis === along ? 1 : size, steps[axis])));
  const [step, size] = [strides[along], window[along]];
  const ends: number[] = [];
  if (!footprint) {
    for (const start of startsIn(strides)) ends.push(4 * start, 4 * (start + size * step));
    return ends;
  }
  const tapStrides = stridesOf(window);
  const firstTaps = startsIn(tapStrides);
  startsIn(strides).forEach((start, line) => {
    const has = (i: number) => i >= 0 && i < size && footprint[firstTaps[line] + i * tapStrides[along]] !== 0;
    for (let i = 0; i <= size; i++) if (has(i) !== has(i - 1)) ends.push(4 * (start + i * step));
  });
  return ends;
}

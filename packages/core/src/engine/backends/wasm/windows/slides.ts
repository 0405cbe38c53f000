// Extremes, sums and moments of a box are those along each of its axes in turn.
import { sizeOf } from "../../../../arrays/shape.js";
import type { Slide, WindowStatistic } from "../../../problem/windows.js";
import type { Address } from "../../common/address.js";
import type { WasmArena } from "../runtime/wasm-arena.js";
import { COMBINED, type Lines, type SlideJob, STORED } from "../runtime/window-routines.js";

type Combined = Exclude<WindowStatistic, number>;

export function slideAxes(
  arena: WasmArena,
  statistic: Combined,
  slides: Slide[],
  source: Address,
  target: Address,
): void {
  const moving = [...slides.keys()].filter((axis) => slides[axis].size > 1 || slides[axis].table);
  const axes = moving.length > 0 ? moving : [slides.length - 1];
  const shape = slides.map(({ length }) => length);
  let hasUndefined = false;
  let from = source;
  axes.forEach((axis, pass) => {
    const isLast = pass === axes.length - 1;
    const [outer, inner] = [sizeOf(shape.slice(0, axis)), sizeOf(shape.slice(axis + 1))];
    shape[axis] = slides[axis].count;
    const hasMoments = statistic === "std";
    const to = isLast ? target : arena.allocate((hasMoments ? 5 : 1) * sizeOf(shape));
    const combined = COMBINED[hasMoments && pass > 0 ? "moments" : statistic];
    const stored = STORED[hasMoments && !isLast ? "moments" : statistic];
    if (slideAxis(arena, combined, stored, slides[axis], [outer, inner], from, to) && !isLast) hasUndefined = true;
    from = to;
  });
  if (!hasUndefined) return;
  // Sums that held both infinities have passed for gaps. They are found again as the windows that hold both.
  const [count, length] = [sizeOf(shape), sizeOf(slides.map((slide) => slide.length))];
  const [highs, lows] = [Infinity, -Infinity].map((infinity) => {
    const marks = arena.storeDoubles(arena.doubles(source, length).map((value) => Number(value === infinity)));
    const found = arena.allocate(count);
    slideAxes(arena, "sum", slides, marks, found);
    return found;
  });
  const { f64 } = arena;
  for (let i = 0; i < count; i++) if (f64[highs + i] > 0 && f64[lows + i] > 0) f64[target + i] = Number.NaN;
}

function slideAxis(
  arena: WasmArena,
  combined: number,
  stored: number,
  slide: Slide,
  [outer, inner]: number[],
  source: Address,
  target: Address,
): boolean {
  const { length, count, size, table } = slide;
  const lists = [table?.low, table?.high, table?.parts?.starts, table?.parts?.places];
  const [lows, highs, starts, places] = lists.map((list) => (list ? arena.storeIntegers(list) : 0));
  const shares = table?.parts ? arena.storeDoubles(table.parts.shares) : 0;
  const totals = arena.allocate(10 * (size + 1));
  const address = arena.allocateIntegers(17);
  const run = (from: Lines, to: Lines, lines: number, outputs = count) => {
    const job: SlideJob = [...from, ...to, outputs, size, lows, highs, starts, places, shares, totals, stored];
    arena.i32.set(job, 2 * address);
    return arena.routines.slideLines(combined, address, lines, slide.endShare);
  };
  const [plane, targetPlane] = [outer * length * inner, outer * count * inner];
  if (outer * inner === 1 && !table) {
    // A lone line gives a lane to each of its halves.
    const half = count >> 1;
    return run([source, 1, half, plane], [target, 1, half, targetPlane], 2, count - half);
  }
  if (inner === 1) return run([source, 1, length, plane], [target, 1, count, targetPlane], outer);
  let hasUndefined = false;
  for (let i = 0; i < outer; i++) {
    const [from, to] = [source + i * length * inner, target + i * count * inner];
    if (run([from, inner, 1, plane], [to, inner, 1, targetPlane], inner)) hasUndefined = true;
  }
  return hasUndefined;
}

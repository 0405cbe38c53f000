// Even windows that lie along a tile's rows have loops of their own.
import type { WindowTile } from "../../../problem/windows.js";
import { type Address, offsetBy } from "../../common/address.js";
import type { WasmArena } from "../runtime/wasm-arena.js";
import { SERIES_ROUTINES } from "../runtime/window-routines.js";

/** The windows that are kept sorted. A shorter one is quicker to sort afresh, and a longer one to slide over ranks. */
const KEPT_SORTED = { least: 6, most: 35 };

/** Computes the tile, gaps and all, if one of those loops serves it. */
export function slideRows(arena: WasmArena, tile: WindowTile, source: Address, target: Address): boolean {
  const { statistic, slides, footprint, keepsGaps } = tile;
  const { length, count, size, centre, endShare, table } = slides[slides.length - 1];
  if (table || footprint || endShare > 0 || size < 2 || count < 2 || statistic === "std") return false;
  const isKeptSorted = size >= KEPT_SORTED.least && size <= KEPT_SORTED.most && count >= 2 * size;
  if (!(typeof statistic === "number" ? isKeptSorted : keepsGaps)) return false;
  let rows = 1;
  for (let axis = 0; axis < slides.length - 1; axis++) {
    if (slides[axis].size > 1 || slides[axis].table) return false;
    rows *= slides[axis].count;
  }
  const { routines } = arena;
  const room = arena.allocate(4 * size);
  for (let row = 0; row < rows; row++) {
    const [from, to] = [offsetBy(source, row * length), offsetBy(target, row * count)];
    if (typeof statistic !== "number") routines[SERIES_ROUTINES[statistic]](from, to, count, size, centre, room);
    else {
      routines.slideQuantiles(from, to, count, size, statistic, room);
      if (keepsGaps) routines.keepGaps(offsetBy(from, centre), to, count);
    }
  }
  return true;
}

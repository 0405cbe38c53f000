import { positionOf, rowStarts, sizeOf, stridesOf } from "../../../../arrays/shape.js";
import { MOST_SORTED, type WindowLoops } from "../../../problem/windows.js";
import { ARENA_START, offsetBy } from "../../common/address.js";
import { wasmArenas } from "../runtime/wasm-arena.js";
import { distanceScanner } from "./distances.js";
import { slideOver } from "./edges.js";
import { sortEachWindow } from "./networks.js";
import { rankAndSlide } from "./ranks.js";
import { slideRows } from "./series.js";
import { slideAxes } from "./slides.js";

export function windowLoops(): WindowLoops {
  const arena = wasmArenas.acquire();
  let source = ARENA_START;
  return {
    scanDistances: distanceScanner(arena),
    slideOver: (windows) => slideOver(arena, windows),
    input(length) {
      source = arena.clear().allocate(length);
      return arena.doubles(source, length);
    },
    compute(tile) {
      const { statistic, slides, footprint } = tile;
      const counts = slides.map(({ count }) => count);
      const target = arena.allocate(sizeOf(counts));
      if (slideRows(arena, tile, source, target)) return arena.doubles(target, sizeOf(counts));
      if (typeof statistic !== "number") slideAxes(arena, statistic, slides, source, target);
      else {
        const area = footprint?.reduce((sum, tap) => sum + tap, 0) ?? sizeOf(slides.map(({ size }) => size));
        const isSmall = area <= MOST_SORTED && slides.every(({ table }) => !table);
        (isSmall ? sortEachWindow : rankAndSlide)(arena, statistic, tile, source, target);
      }
      if (tile.keepsGaps) {
        const strides = stridesOf(slides.map(({ length }) => length));
        const first = positionOf(
          slides.map(({ centre }) => centre),
          strides,
        );
        const width = counts[counts.length - 1];
        rowStarts(counts, strides, first).forEach((start, row) => {
          arena.routines.keepGaps(offsetBy(source, start), offsetBy(target, row * width), width);
        });
      }
      return arena.doubles(target, sizeOf(counts));
    },
    close: () => wasmArenas.release(arena),
  };
}

// Quantiles of small windows on an even grid, by sorting networks.
import { multiples, outerSum, rowStarts, stridesOf } from "../../../../arrays/shape.js";
import type { WindowTile } from "../../../problem/windows.js";
import { type Address, offsetBy } from "../../common/address.js";
import type { WasmArena } from "../runtime/wasm-arena.js";
import { STRIP } from "../runtime/window-routines.js";

export function sortEachWindow(
  arena: WasmArena,
  quantile: number,
  { slides, footprint }: WindowTile,
  source: Address,
  target: Address,
): void {
  const strides = stridesOf(slides.map(({ length }) => length));
  const box = outerSum(slides.map(({ size }, axis) => multiples(size, strides[axis])));
  const taps = box.filter((_, tap) => footprint?.[tap] !== 0);
  const wires = networkOf(taps.length);
  const offsets = arena.storeIntegers(taps);
  const network = arena.storeIntegers(wires.map((wire) => 8 * STRIP * wire));
  const strips = arena.allocate(STRIP * (taps.length + 1));
  const counts = slides.map(({ count }) => count);
  const width = counts[counts.length - 1];
  rowStarts(counts, strides).forEach((start, row) => {
    const [from, to] = [offsetBy(source, start), offsetBy(target, row * width)];
    arena.routines.sortWindows(from, width, offsets, taps.length, network, wires.length / 2, quantile, strips, to);
  });
}

/** The pairs of wires that Batcher's merge exchange compares, one after another. */
function networkOf(size: number): number[] {
  const wires: number[] = [];
  const top = (2 ** Math.ceil(Math.log2(size))) >> 1;
  for (let p = top; p > 0; p >>= 1) {
    for (let q = top, r = 0, d = p; d > 0; d = q - p, q >>= 1, r = p)
      for (let i = 0; i < size - d; i++) if ((i & p) === r) wires.push(i, i + d);
  }
  return wires;
}

import type { PlacedWindows, Slide } from "../../../problem/windows.js";
import type { WasmArena } from "../runtime/wasm-arena.js";

/** Few outputs have more samples than this that count in part. */
const PARTS_PER_OUTPUT = 8;

export function slideOver(arena: WasmArena, { x, centre, count, below, above, box }: PlacedWindows): Slide | undefined {
  const { length } = x;
  const positions = arena.clear().allocate(length + 4);
  arena.f64.fill(Number.POSITIVE_INFINITY, positions + length, positions + length + 4).set(x, positions);
  const [lows, highs] = [arena.allocateIntegers(count), arena.allocateIntegers(count)];
  const size = arena.routines.listWindows(positions, length, centre, count, below, above, lows, highs);
  let parts: NonNullable<Slide["table"]>["parts"];
  if (box) {
    const room = PARTS_PER_OUTPUT * count + size;
    const [starts, places, shares] = [
      arena.allocateIntegers(count + 1),
      arena.allocateIntegers(room),
      arena.allocate(room),
    ];
    const lists = arena.storeIntegers([lows, highs, starts, places]);
    const listed = arena.routines.listParts(positions, centre, count, box.width, box.step, lists, shares, room);
    if (listed < 0) return undefined;
    parts = {
      starts: arena.integers(starts, count + 1).slice(),
      places: arena.integers(places, listed).slice(),
      shares: arena.doubles(shares, listed).slice(),
    };
  }
  const [low, high] = [lows, highs].map((list) => arena.integers(list, count).slice());
  return { length, count, centre, size, endShare: 0, table: { low, high, parts } };
}

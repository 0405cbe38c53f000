import type { WindowLoops } from "../../../problem/windows.js";
import type { WasmArena } from "../runtime/wasm-arena.js";

export const distanceScanner =
  (arena: WasmArena): WindowLoops["scanDistances"] =>
  (values, medians, first, [low, high, far]) => {
    const count = values.length;
    const [from, centres] = [arena.clear().storeDoubles(values), arena.storeDoubles(medians)];
    const [kept, unusual, tallies] = [arena.allocate(count), arena.allocateIntegers(count), arena.allocateIntegers(4)];
    arena.routines.scanDistances(from, centres, count, first, low, high, far, kept, unusual, tallies);
    const found = arena.integers(tallies, 4);
    return {
      zeros: found[0],
      below: found[1],
      kept: arena.doubles(kept, found[2]),
      unusual: arena.integers(unusual, found[3]),
    };
  };

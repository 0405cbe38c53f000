import { offsetBy } from "../common/address.js";
import type { MeanBoxes } from "../common/running-box.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

export const meanBoxes: MeanBoxes = ({ x, start, end, width, step }, values, keepsGaps, variance) => {
  const arena = wasmArenas.acquire();
  const count = x.length;
  const [positions, given, found, tables] = [count + 4, 2 * count, 2 * count, 2 * count + 2].map((length) =>
    arena.allocate(length),
  );
  arena.f64.set(x, positions);
  arena.f64.fill(Number.POSITIVE_INFINITY, positions + count, positions + count + 4);
  arena.f64.set(values, given);
  arena.routines.splitGaps(given, count);
  if (variance) {
    arena.f64.set(variance, given);
    arena.routines.zeroAtGaps(given, count);
  }
  arena.routines.sumBoxes(positions, count, start, end, width, step, given, found, tables, Boolean(variance));
  arena.routines.divideSums(found, given, count, keepsGaps, Boolean(variance));
  const means = arena.doubles(offsetBy(found, start), end - start);
  wasmArenas.release(arena);
  return means;
};

import { offsetBy } from "../common/address.js";
import type { SumBoxes } from "../common/running-box.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

export const sumBoxes: SumBoxes = ({ x, start, end, width, step }, inputs, sums, power) => {
  const arena = wasmArenas.acquire();
  const count = x.length;
  const [positions, given, found, tables] = [count + 4, 2 * count, 2 * count, 2 * count + 2].map((length) =>
    arena.allocate(length),
  );
  arena.f64.set(x, positions);
  arena.f64.fill(Number.POSITIVE_INFINITY, positions + count, positions + count + 4);
  for (const side of [0, 1]) arena.f64.set(inputs[side], given + side * count);
  arena.routines.sumBoxes(positions, count, start, end, width, step, power === 2, given, found, tables);
  for (const side of [0, 1]) sums[side].set(arena.doubles(offsetBy(found, side * count + start), end - start), start);
  wasmArenas.release(arena);
};

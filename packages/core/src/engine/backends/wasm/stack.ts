import { typedArrayName } from "../../../arrays/input.js";
import { type SumStack, sumStackInJavaScript } from "../common/stack.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** The columns and the samples that are copied at a time, which stay in the cache; and the fewest that repay a copy. */
const STRIP = 2040;
const BATCH = 2 ** 14;
const FEWEST = 512;

export const sumStack: SumStack = (stack, sums, totals, target) => {
  const { data, errors, width, starts, weights } = stack;
  if (starts.length < 3 || width * starts.length < FEWEST) return sumStackInJavaScript(stack, sums, totals, target);
  const arena = wasmArenas.acquire();
  const lengths = [BATCH, BATCH, BATCH, STRIP, STRIP, STRIP];
  const [source, spread, shares, found, counted, squared] = lengths.map((length) => arena.allocate(length));
  const { f64 } = arena;
  const isFloat32 = [data, errors?.variance ?? data].every((own) => typedArrayName(own) === "Float32Array");
  const [room, spreadRoom] = [source, spread].map(
    (at) => new (isFloat32 ? Float32Array : Float64Array)(f64.buffer, 8 * at, BATCH),
  );
  for (let first = 0; first < width; first += STRIP) {
    const count = Math.min(STRIP, width - first);
    f64.set(sums.subarray(target + first, target + first + count), found);
    f64.set(totals.subarray(target + first, target + first + count), counted);
    if (errors) f64.set(errors.squares.subarray(target + first, target + first + count), squared);
    for (let from = 0, batch = Math.floor(BATCH / count); from < starts.length; from += batch) {
      const to = Math.min(starts.length, from + batch);
      for (let row = from, end = from; row < to; row = end) {
        // Rows that follow each other are copied at once.
        do f64[shares + end - from] = weights[end];
        while (++end < to && starts[end] === starts[end - 1] + count);
        const [low, high] = [starts[row] + first, starts[end - 1] + first + count];
        room.set(data.subarray(low, high), (row - from) * count);
        if (errors) spreadRoom.set(errors.variance.subarray(low, high), (row - from) * count);
      }
      arena.routines.stackRows(source, isFloat32, to - from, count, shares, found, counted);
      if (errors) arena.routines.stackSquares(source, spread, isFloat32, to - from, count, shares, squared);
    }
    sums.set(arena.doubles(found, count), target + first);
    totals.set(arena.doubles(counted, count), target + first);
    errors?.squares.set(arena.doubles(squared, count), target + first);
  }
  wasmArenas.release(arena);
};

import type { Backend } from "../common/backend.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** The samples that are copied at a time, which stay in the cache. */
const BATCH = 2 ** 12;

export const rootsWhereValid: Backend["rootsWhereValid"] = (roots, variance, values, most) => {
  const arena = wasmArenas.acquire();
  const places = [BATCH, BATCH + 4].map((length) => arena.allocate(length));
  const isFloat32 = variance.BYTES_PER_ELEMENT === 4 && values.BYTES_PER_ELEMENT === 4;
  const { buffer } = arena.f64;
  const [squares, samples] = places.map(
    (at) => new (isFloat32 ? Float32Array : Float64Array)(buffer, 8 * at, BATCH + 4),
  );
  let hasOdd = false;
  for (let first = 0; first < roots.length; first += BATCH) {
    const count = Math.min(BATCH, roots.length - first);
    squares.set(variance.subarray(first, first + count));
    samples.set(values.subarray(first, first + count));
    samples.fill(Number.NaN, count, count + 3);
    if (arena.routines.rootsWhereValid(places[0], places[1], isFloat32, count, most)) hasOdd = true;
    roots.set(new Float32Array(buffer, 8 * places[0], count), first);
  }
  wasmArenas.release(arena);
  return hasOdd;
};

export const multiplyRoots: Backend["multiplyRoots"] = (sums, roots) => {
  const arena = wasmArenas.acquire();
  const places = [arena.allocate(BATCH), arena.allocate(BATCH)];
  const [products, factors] = places.map((at) => new Float32Array(arena.f64.buffer, 8 * at, BATCH));
  for (let first = 0; first < sums.length; first += BATCH) {
    const count = Math.min(BATCH, sums.length - first);
    products.set(sums.subarray(first, first + count));
    factors.set(roots.subarray(first, first + count));
    arena.routines.multiplyRoots(places[0], places[1], count);
    sums.set(products.subarray(0, count), first);
  }
  wasmArenas.release(arena);
};

import { Arena } from "../backend/arena.js";
import type { Backend } from "../backend/wasm.js";

/** The passes over every sample that build the warped axis. */
export interface AxisLoops {
  /** target = source · factor / divisor */
  rescale(source: Float64Array, factor: number, divisor: number, target: Float64Array): void;

  /**
   * Continues `places` from its first entry, in steps of the spacing of x over the mean of the widths at its ends.
   * `extremes` holds the shortest step, the longest step and the narrowest width so far, and is updated.
   */
  sumSteps(x: Float64Array, widths: Float64Array, places: Float64Array, extremes: Float64Array): void;
}

/** How many samples go through WebAssembly's memory at a time. They stay in the cache. It must be even. */
const BATCH = 2 ** 13;

const wasm: AxisLoops = {
  rescale(source, factor, divisor, target) {
    const arena = Arena.acquire("wasm-simd");
    const batch = arena.allocate(BATCH);
    for (let first = 0; first < source.length; first += BATCH) {
      const count = Math.min(BATCH, source.length - first);
      arena.f64.set(source.subarray(first, first + count), batch);
      arena.simd.rescale(batch, count, factor, divisor);
      target.set(arena.doubles(batch, count), first);
    }
    arena.release();
  },

  sumSteps(x, widths, places, extremes) {
    const arena = Arena.acquire("wasm-simd");
    const [xBatch, widthBatch] = [arena.allocate(BATCH + 1), arena.allocate(BATCH + 1)];
    const found = arena.storeDoubles(extremes);
    // The loop takes steps in pairs, and JavaScript the one that may be left over.
    const paired = x.length - 1 - ((x.length - 1) % 2);
    for (let first = 0; first < paired; first += BATCH) {
      const steps = Math.min(BATCH, paired - first);
      arena.f64.set(x.subarray(first, first + steps + 1), xBatch);
      arena.f64.set(widths.subarray(first, first + steps + 1), widthBatch);
      arena.simd.sumSteps(xBatch, widthBatch, steps, places[first], found);
      places.set(arena.doubles(xBatch, steps), first + 1);
    }
    extremes.set(arena.doubles(found, extremes.length));
    arena.release();
    javascript.sumSteps(x.subarray(paired), widths.subarray(paired), places.subarray(paired), extremes);
  },
};

const javascript: AxisLoops = {
  rescale(source, factor, divisor, target) {
    for (let i = 0; i < source.length; i++) target[i] = (source[i] * factor) / divisor;
  },

  sumSteps(x, widths, places, extremes) {
    let place = places[0];
    for (let i = 1; i < x.length; i++) {
      const step = (2 * (x[i] - x[i - 1])) / (widths[i - 1] + widths[i]);
      place += step;
      places[i] = place;
      if (step < extremes[0]) extremes[0] = step;
      if (step > extremes[1]) extremes[1] = step;
      if (widths[i] < extremes[2]) extremes[2] = widths[i];
    }
  },
};

export const AXIS_LOOPS: Record<Backend, AxisLoops> = { "wasm-simd": wasm, javascript };

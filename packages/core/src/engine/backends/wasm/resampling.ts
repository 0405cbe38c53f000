import type { Address } from "../common/address.js";
import { type Interpolation, type Resampling, ROUGH, type ScaledSamples } from "../common/resampling.js";
import { javascriptResampling } from "../javascript/resampling.js";
import { wasmArenas } from "./runtime/wasm-arena.js";

/** How many samples go through WebAssembly's memory at a time. They stay in the cache. It must be even. */
const BATCH = 2 ** 13;

/** The doubles that `interpolateOnto` works in. */
const WORK = 2048;

export const wasmResampling: Resampling = {
  rescale(source, factor, divisor, target) {
    const arena = wasmArenas.acquire();
    const batch = arena.allocate(BATCH);
    for (let first = 0; first < source.length; first += BATCH) {
      const count = Math.min(BATCH, source.length - first);
      arena.f64.set(source.subarray(first, first + count), batch);
      arena.routines.rescale(batch, count, factor, divisor);
      target.set(arena.doubles(batch, count), first);
    }
    wasmArenas.release(arena);
  },

  sumSteps(x, widths, places, extremes) {
    const arena = wasmArenas.acquire();
    const [xBatch, widthBatch] = [arena.allocate(BATCH + 1), arena.allocate(BATCH + 1)];
    const found = arena.storeDoubles(extremes);
    // The loop takes steps in pairs, and JavaScript the one that may be left over.
    const paired = x.length - 1 - ((x.length - 1) % 2);
    for (let first = 0; first < paired; first += BATCH) {
      const steps = Math.min(BATCH, paired - first);
      arena.f64.set(x.subarray(first, first + steps + 1), xBatch);
      arena.f64.set(widths.subarray(first, first + steps + 1), widthBatch);
      arena.routines.sumSteps(xBatch, widthBatch, steps, places[first], found);
      places.set(arena.doubles(xBatch, steps), first + 1);
    }
    extremes.set(arena.doubles(found, extremes.length));
    wasmArenas.release(arena);
    javascriptResampling.sumSteps(x.subarray(paired), widths.subarray(paired), places.subarray(paired), extremes);
  },

  interpolation,
};

function interpolation(inputLength: number, outputLength: number): Interpolation {
  const arena = wasmArenas.acquire();
  // The warped axis is nowhere coarser than the data, so this is room for a stretch's samples and their neighbours.
  const most = inputLength + 32;
  const [work, list, samplesAt, placesAt] = [WORK, most / 2, most, most].map((length) =>
    arena.allocate(Math.ceil(length)),
  );
  const [input, output] = [arena.allocate(2 * inputLength + 1), arena.allocate(outputLength)];
  const store = (run: ScaledSamples, address: Address) => {
    run.copyTo(arena.doubles(address, most));
    if (run.scale !== 1) arena.routines.rescale(address, run.length, run.scale, 1);
    return address;
  };
  return {
    input: arena.doubles(input, inputLength),
    output: arena.doubles(output, outputLength),

    onto({ start, values }, samples, places) {
      const [from, at] = [store(samples, samplesAt), store(places, placesAt)];
      const listed = arena.routines.interpolateOnto(
        input,
        start,
        values.length,
        from,
        at,
        places.length,
        ROUGH,
        work,
        list,
      );
      return arena.integers(list, listed);
    },

    back(result, { start }, places) {
      const at = store(places, placesAt);
      arena.f64[at + places.length] = arena.f64[at];
      const areFinite = arena.routines.interpolateBack(at, places.length, output, start) !== 0;
      result.set(arena.doubles(at, places.length));
      return areFinite;
    },

    close: () => wasmArenas.release(arena),
  };
}

// Both ways, values come from the polynomial through the six nearest samples. A cubic would blur a line with a sigma of
// 3 samples by 6e-4 of its peak.
import { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Backend } from "../backend/wasm.js";
import type { Run } from "./run.js";

/** Samples at the integers from `start` on of a warped axis. */
export interface Stretch {
  readonly start: number;
  readonly values: Float64Array;
  /** The share of each sample's cell that is not gap. Undefined while every share is 0 or 1. */
  shares?: Float64Array;
}

/** The two inner loops. A value whose six samples are not all finite is not finite, and is left for the caller to mend. */
export interface Interpolation {
  /** Room for a stretch that goes to the engine, and for one that comes back. The loops take stretches that start there. */
  readonly input: Float64Array;
  readonly output: Float64Array;

  /**
   * Fills the stretch from `samples` at ascending `places`, of which seven lie at or below its first integer and four
   * above its last. Returns each i whose step, from i to i + 1, has no finite polynomial.
   */
  onto(stretch: Stretch, samples: Run, places: Run): Iterable<number>;

  /**
   * Writes the stretch's values at `places`. It must reach two samples below the first and three above the last.
   * Returns true only if all are finite.
   */
  back(result: Float64Array, stretch: Stretch, places: Run): boolean;

  close(): void;
}

/** Between steps that differ by more than this factor, a high-order polynomial would amplify the noise. It gives NaN. */
const ROUGH = 4;

/** The doubles that `interpolateOnto` works in. */
const WORK = 2048;

export function interpolationOn(backend: Backend, inputLength: number, outputLength: number): Interpolation {
  if (backend === "wasm-simd") return inWasm(inputLength, outputLength);
  return { ...javascript, input: new Float64Array(inputLength), output: new Float64Array(outputLength), close() {} };
}

function inWasm(inputLength: number, outputLength: number): Interpolation {
  const arena = Arena.acquire("wasm-simd");
  // The warped axis is nowhere coarser than the data, so this is room for a stretch's samples and their neighbours.
  const most = inputLength + 32;
  const [work, list, samplesAt, placesAt] = [WORK, most / 2, most, most].map((length) =>
    arena.allocate(Math.ceil(length)),
  );
  const [input, output] = [arena.allocate(2 * inputLength + 1), arena.allocate(outputLength)];
  const store = (run: Run, address: Address) => {
    run.copyTo(arena.doubles(address, most));
    if (run.scale !== 1) arena.simd.rescale(address, run.length, run.scale, 1);
    return address;
  };
  return {
    input: arena.doubles(input, inputLength),
    output: arena.doubles(output, outputLength),

    onto({ start, values }, samples, places) {
      const [from, at] = [store(samples, samplesAt), store(places, placesAt)];
      const listed = arena.simd.interpolateOnto(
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
      const areFinite = arena.simd.interpolateBack(at, places.length, output, start) !== 0;
      result.set(arena.doubles(at, places.length));
      return areFinite;
    },

    close: () => arena.release(),
  };
}

const javascript: Pick<Interpolation, "onto" | "back"> = {
  onto({ start, values }, sampleRun, placeRun) {
    const [samples, places] = [sampleRun.toArray(), placeRun.toArray()];
    const spoilt: number[] = [];
    // Of the six samples from i on, ek is the divided difference on the last k + 1. dk is ek of one sample earlier.
    let [slope, d1, d2, d3, d4] = [0, 0, 0, 0, 0];
    for (let i = 0, next = 0; next < values.length; i++) {
      const u1 = places[i + 1];
      const u2 = places[i + 2];
      const u3 = places[i + 3];
      const u4 = places[i + 4];
      const u5 = places[i + 5];
      const isRough = u5 - u4 > ROUGH * (u4 - u3) || u4 - u3 > ROUGH * (u5 - u4);
      // Reciprocals keep the slow divisions out of the chain from e1 to e5.
      const e1 = isRough ? Number.NaN : (samples[i + 5] - samples[i + 4]) / (u5 - u4);
      const e2 = (e1 - d1) * (1 / (u5 - u3));
      const e3 = (e2 - d2) * (1 / (u5 - u2));
      const e4 = (e3 - d3) * (1 / (u5 - u1));
      const e5 = (e4 - d4) * (1 / (u5 - places[i]));
      // Newton's form on the middle step, from u2 to u3. It starts at u2, so that a sample keeps its own value exactly.
      for (let u = start + next; u < u3 && next < values.length; u++, next++) {
        const high = e3 + (u - u5) * (e4 + (u - u1) * e5);
        values[next] = samples[i + 2] + (u - u2) * (slope + (u - u3) * (d2 + (u - u4) * high));
      }
      if (!Number.isFinite(e5)) spoilt.push(i + 2);
      slope = d1;
      d1 = e1;
      d2 = e2;
      d3 = e3;
      d4 = e4;
    }
    return spoilt;
  },

  back(result, { start, values }, placeRun) {
    const places = placeRun.toArray();
    let probe = 0;
    for (let i = 0; i < places.length; i++) {
      const whole = Math.floor(places[i]);
      const j = (whole - start) | 0;
      const t = places[i] - whole;
      const s = 1 - t;
      const z = t * s;
      // Lagrange's form, with the samples paired about the middle of the step, as a straight line and its bend.
      const inner = s * values[j] + t * values[j + 1];
      const middle = (s + 1) * values[j - 1] + (t + 1) * values[j + 2];
      const outer = (s + 2) * values[j - 2] + (t + 2) * values[j + 3];
      const bend = (z + 8) * inner - (z + 6) * 0.5 * middle + (z + 2) * 0.1 * outer;
      result[i] = inner + z * (1 / 12) * bend;
      probe += result[i];
    }
    return Number.isFinite(probe);
  },
};

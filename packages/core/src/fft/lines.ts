import FFT from "fft.js";
import { multiples, outerSum } from "../arrays/shape.js";
import { Arena } from "../backend/arena.js";
import type { Backend } from "../backend/wasm.js";
import { type Stage, Stages } from "./stages.js";
import { writeStages } from "./sweeps.js";

/** The forward FFT, in place, of each run of `length` consecutive samples. `length` is a power of two. */
export function transformLines(backend: Backend, real: Float64Array, imag: Float64Array, length: number): void {
  if (length === 1) return;
  if (backend === "javascript") transformAxis(new FFT(length), real, imag, 1);
  else transformLinesInWasm(real, imag, length);
}

/** The forward FFT by fft.js, in place, along the axis that has this stride. */
export function transformAxis(fft: FFT, real: Float64Array, imag: Float64Array, stride: number): void {
  const length = fft.size;
  const line = new Float64Array(2 * length);
  const spectrum = new Float64Array(2 * length);
  for (let slab = 0; slab < real.length; slab += length * stride) {
    for (let first = slab; first < slab + stride; first++) {
      for (let i = 0; i < length; i++) {
        line[2 * i] = real[first + i * stride];
        line[2 * i + 1] = imag[first + i * stride];
      }
      fft.transform(spectrum, line);
      for (let i = 0; i < length; i++) {
        real[first + i * stride] = spectrum[2 * i];
        imag[first + i * stride] = spectrum[2 * i + 1];
      }
    }
  }
}

function transformLinesInWasm(real: Float64Array, imag: Float64Array, length: number): void {
  const arena = Arena.acquire("wasm-simd");
  const all = new Stages([], length, length);
  const stages = all.list.slice(1);
  const { line } = arena.load({
    key: `line ${length}`,
    write: (define) =>
      define("line", 2, (code, points, table) =>
        writeStages(define, code, stages, [], "forward", [points, table, table]),
      ),
  });
  const twiddles = arena.storeDoubles(all.twiddles());
  const work = arena.allocate(4 * length);
  const frequencies = digitReversal(stages);
  const { f64 } = arena;
  for (let a = 0; a < real.length; a += 2 * length) {
    // Each lane takes a line; an odd one out fills both.
    const b = a + length < real.length ? a + length : a;
    for (let i = 0, point = work; i < length; i++, point += 4) {
      f64[point] = real[a + i];
      f64[point + 1] = real[b + i];
      f64[point + 2] = imag[a + i];
      f64[point + 3] = imag[b + i];
    }
    line(8 * work, 8 * twiddles);
    for (let i = 0, point = work; i < length; i++, point += 4) {
      real[a + frequencies[i]] = f64[point];
      real[b + frequencies[i]] = f64[point + 1];
      imag[a + frequencies[i]] = f64[point + 2];
      imag[b + frequencies[i]] = f64[point + 3];
    }
  }
  arena.release();
}

/** The frequency that the forward transform leaves at each position. */
function digitReversal(stages: Stage[]): number[] {
  let unit = 1;
  const digits = stages.map(({ radix }) => {
    unit *= radix;
    return multiples(radix, unit / radix);
  });
  return outerSum(digits);
}

import { multiples, outerSum } from "../../../../arrays/shape.js";
import { inBytes } from "../../common/address.js";
import { wasmArenas } from "../runtime/wasm-arena.js";
import { type Stage, Stages } from "./stages.js";
import { emitStages } from "./sweeps.js";

/** The forward FFT, in place, of each run of `length` consecutive samples. */
export function transformLines(real: Float64Array, imag: Float64Array, length: number): void {
  const arena = wasmArenas.acquire();
  const all = new Stages([], length, length);
  const stages = all.list.slice(1);
  const { line } = arena.load({
    key: `line ${length}`,
    emit: (define) =>
      define("line", 2, (code, points, table) =>
        emitStages(define, code, stages, [], "forward", [points, table, table]),
      ),
  });
  const twiddles = arena.storeDoubles(all.twiddles());
  const work = arena.allocate(4 * length);
  const frequencies = digitReversal(stages);
  const { f64 } = arena;
  for (let a = 0; a < real.length; a += 2 * length) {
    // Each lane takes a line; an odd one out fills both.
    const b = a + length < real.length ? a + length : a;
    for (let i = 0, point: number = work; i < length; i++, point += 4) {
      f64[point] = real[a + i];
      f64[point + 1] = real[b + i];
      f64[point + 2] = imag[a + i];
      f64[point + 3] = imag[b + i];
    }
    line(inBytes(work), inBytes(twiddles));
    for (let i = 0, point: number = work; i < length; i++, point += 4) {
      real[a + frequencies[i]] = f64[point];
      real[b + frequencies[i]] = f64[point + 1];
      imag[a + frequencies[i]] = f64[point + 2];
      imag[b + frequencies[i]] = f64[point + 3];
    }
  }
  wasmArenas.release(arena);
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

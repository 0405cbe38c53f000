import type { Routines } from "./routines.js";

/** The inner loops in plain JavaScript, for where WebAssembly is unavailable. */
export function javascriptRoutines(memory: { readonly f64: Float64Array; readonly i32: Int32Array }): Routines {
  return {
    extractGaps(plane, size, list, listed, largest) {
      const { f64, i32 } = memory;
      let count = listed;
      let peak = 0;
      for (let i = 0; i < size; i++) {
        const magnitude = Math.abs(f64[plane + i]);
        if (magnitude > peak) peak = magnitude;
        else if (Number.isNaN(magnitude)) {
          f64[plane + i] = 0;
          i32[2 * list + count++] = i;
        }
      }
      f64[largest] = peak;
      return count;
    },

    markGaps(plane, size, elsewhere, list, count, atGaps) {
      const { f64, i32 } = memory;
      f64.fill(elsewhere, plane, plane + size);
      for (let i = 0; i < count; i++) f64[plane + i32[2 * list + i]] = atGaps;
    },

    sumTaps(source, target, rows, rowCount, width, table, pairs, singles) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++) {
        const start = i32[2 * rows + row];
        const output = target + start;
        f64.fill(0, output, output + width);
        for (let tap = 0; tap < pairs + singles; tap++) {
          const entry = table + 2 * tap;
          const a = source + start + (i32[2 * entry] >> 3);
          const b = source + start + (i32[2 * entry + 1] >> 3);
          const weight = f64[entry + 1];
          if (tap < pairs) for (let i = 0; i < width; i++) f64[output + i] += (f64[a + i] + f64[b + i]) * weight;
          else for (let i = 0; i < width; i++) f64[output + i] += f64[a + i] * weight;
        }
      }
    },

    scatterTaps(target, span, list, count, amount, kernel, rows, rowCount, width) {
      const { f64, i32 } = memory;
      const reach = i32[2 * rows + rowCount - 1] + width - 1;
      for (let i = 0; i < count; i++) {
        for (let row = 0; row < rowCount; row++) {
          const start = i32[2 * list + i] - reach + i32[2 * rows + row];
          if (start <= -width || start >= span) continue;
          for (let j = 0; j < width; j++) f64[target + start + j] += amount * f64[kernel + row * width + j];
        }
      }
    },

    indexNonZeros(plane, size, next) {
      const { f64, i32 } = memory;
      for (let i = size - 1, found = size; i >= 0; i--) {
        if (f64[plane + i] !== 0) found = i;
        i32[2 * next + i] = found;
      }
    },

    dotWindows(source, next, target, list, count, kernel, rows, rowCount, width) {
      const { f64, i32 } = memory;
      for (let i = 0; i < count; i++) {
        const corner = i32[2 * list + i];
        let sum = 0;
        for (let row = 0; row < rowCount; row++) {
          const start = corner + i32[2 * rows + row];
          const taps = kernel + row * (width + 8) - start;
          for (let p = i32[2 * next + start]; p < start + width; p++) sum += f64[source + p] * f64[taps + p];
        }
        f64[target + corner] = sum;
      }
    },

    packRows(source, target, rows, rowCount, width) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++) {
        const start = source + i32[2 * rows + row];
        f64.copyWithin(target + row * width, start, start + width);
      }
    },

    divideRows(top, bottom, target, rows, rowCount, width, total, empty, safe, list) {
      const { f64, i32 } = memory;
      let count = 0;
      let output = target;
      for (let row = 0; row < rowCount; row++) {
        const start = i32[2 * rows + row];
        for (let p = start; p < start + width; p++, output++) {
          const weight = f64[bottom + p];
          f64[output] = weight === total ? f64[top + p] : (f64[top + p] / weight) * total;
          if (Math.abs(weight) <= empty) f64[output] = Number.NaN;
          else if (Math.abs(weight) <= safe) i32[2 * list + count++] = p;
        }
      }
      return count;
    },
  };
}

import type { Routines } from "./routines.js";

/** The inner loops in plain JavaScript, for where WebAssembly is unavailable. */
export function javascriptRoutines(memory: { readonly f64: Float64Array; readonly i32: Int32Array }): Routines {
  return {
    spreadRows(packed, isFloat32, packedWidth, plane, rowCount, width, left, inside, columns, padding) {
      const { f64, i32 } = memory;
      const source = new (isFloat32 ? Float32Array : Float64Array)(f64.buffer, 8 * packed);
      for (let row = 0, from = 0, to = plane; row < rowCount; row++, from += packedWidth, to += width) {
        for (let i = 0; i < inside; i++) f64[to + left + i] = source[from + i];
        for (let i = 0; i < width - inside; i++) {
          const column = i32[2 * columns + i];
          f64[to + (i < left ? i : i + inside)] = column < 0 ? padding : source[from + column];
        }
      }
    },

    narrow(values, count) {
      new Float32Array(memory.f64.buffer, 8 * values).set(memory.f64.subarray(values, values + count));
    },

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

    sumTaps(source, target, rows, rowCount, width, table, equalPairs, otherPairs) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++) {
        const start = i32[2 * rows + row];
        const output = target + start;
        for (let index = 0; index <= equalPairs + otherPairs; index++) {
          const entry = table + 3 * index;
          const a = source + start + (i32[2 * entry] >> 3);
          const b = source + start + (i32[2 * entry + 1] >> 3);
          const weightA = f64[entry + 1];
          const weightB = f64[entry + 2];
          if (index === 0) for (let i = 0; i < width; i++) f64[output + i] = f64[a + i] * weightA + 0;
          else for (let i = 0; i < width; i++) f64[output + i] += f64[a + i] * weightA + f64[b + i] * weightB;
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

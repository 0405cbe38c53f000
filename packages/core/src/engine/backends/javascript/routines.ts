import type { Routines } from "../common/routines.js";

/** The inner loops in plain JavaScript, for where WebAssembly is unavailable. */
export function javascriptRoutines(memory: { readonly f64: Float64Array; readonly i32: Int32Array }): Routines {
  return {
    spreadRows(buffer, isFloat32, rowCount, width, left, packed, columns, padding) {
      const { f64, i32 } = memory;
      const source = new (isFloat32 ? Float32Array : Float64Array)(f64.buffer);
      let from = (isFloat32 ? 2 : 1) * (buffer + rowCount * width) - rowCount * packed;
      for (let row = 0, to: number = buffer; row < rowCount; row++, from += packed, to += width) {
        for (let i = 0; i < packed; i++) f64[to + left + i] = source[from + i];
        for (let i = 0; i < width - packed; i++) {
          const column = i32[2 * columns + i];
          f64[to + (i < left ? i : i + packed)] = column < 0 ? padding : f64[to + left + column];
        }
      }
    },

    scale(source, target, count, factor, isWhole) {
      const { f64 } = memory;
      for (let i = 0; i < count; i++)
        f64[target + i] = isWhole ? Math.round(f64[source + i] * factor) + 0 : f64[source + i] * factor;
    },

    areWhole: (values, count) => memory.f64.subarray(values, values + count).every(Number.isInteger),

    multiply(first, second, factor, target, count) {
      const { f64 } = memory;
      for (let i = 0; i < count; i++) f64[target + i] = f64[first + i] * (f64[second + i] * factor);
    },

    blankSamples(values, flags, count, isMask) {
      const { f64 } = memory;
      for (let i = 0; i < count; i++)
        if (isMask ? f64[flags + i] !== 0 : !(f64[flags + i] > 0)) f64[values + i] = Number.NaN;
    },

    addLines(target, rows, rowCount, width, factors, choices, lines, less) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++)
        for (let i = 0, start = target + i32[2 * rows + row]; i < width; i++)
          f64[start + i] += f64[factors + row] * f64[lines + i32[2 * choices + row] + i] - less;
    },

    scaleVariances(
      squares,
      divisor,
      values,
      target,
      starts,
      rows,
      rowCount,
      width,
      total,
      unit,
      leastSquares,
      leastDivisor,
    ) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++) {
        for (let i = 0, p = i32[2 * rows + row], output = i32[2 * starts + row]; i < width; i++, p++, output++) {
          const sum = f64[squares + p];
          const below = Math.abs(f64[divisor + p]) / unit;
          const gain = total > 0 ? total / below : 1;
          const isLost = sum === Number.NEGATIVE_INFINITY || (total > 0 && sum < leastSquares && below < leastDivisor);
          const variance = isLost ? Number.NEGATIVE_INFINITY : gain * Math.max(0, sum) * gain;
          f64[target + output] = Number.isNaN(f64[values + output]) ? Number.NaN : variance;
        }
      }
      return true;
    },

    narrow(values, count) {
      new Float32Array(memory.f64.buffer, 8 * values).set(memory.f64.subarray(values, values + count));
    },

    extractGaps(buffer, size, list, listed, largest) {
      const { f64, i32 } = memory;
      let count = listed;
      let peak = 0;
      for (let i = 0; i < size; i++) {
        const magnitude = Math.abs(f64[buffer + i]);
        if (magnitude > peak) peak = magnitude;
        else if (Number.isNaN(magnitude)) {
          f64[buffer + i] = 0;
          i32[2 * list + count++] = i;
        }
      }
      f64[largest] = peak;
      return count;
    },

    markGaps(buffer, size, elsewhere, list, count, atGaps) {
      const { f64, i32 } = memory;
      f64.fill(elsewhere, buffer, buffer + size);
      for (let i = 0; i < count; i++) f64[buffer + i32[2 * list + i]] = atGaps;
    },

    sumTaps(source, target, rows, rowCount, width, step, table, tableLength) {
      const { f64, i32 } = memory;
      const advance = step === 2 ? 8 : 2;
      for (let row = 0; row < rowCount; row++) {
        const start = i32[2 * rows + row];
        for (let i = 0; i < width; i += i % 2 === 0 ? 1 : advance - 1) {
          let s0 = 0;
          let s1 = 0;
          let s2 = 0;
          let s3 = 0;
          for (let at: number = table; at < table + tableLength; ) {
            let sample = source + start + i + (i32[2 * at] >>> 3);
            const endOfRun = i32[2 * at + 2] >>> 3;
            for (at += 2; at < endOfRun; at += 2, sample += step) {
              s0 += f64[at] * f64[sample];
              s1 += f64[at] * f64[sample + step];
              s2 += f64[at] * f64[sample + 2 * step];
              s3 += f64[at] * f64[sample + 3 * step];
            }
          }
          const output = target + start + i;
          f64[output] = s0;
          f64[output + step] = s1;
          f64[output + 2 * step] = s2;
          f64[output + 3 * step] = s3;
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

    indexRuns(buffer, size, index) {
      const { f64, i32 } = memory;
      const fours = Math.ceil(size / 4);
      let entry = -(2 ** 30);
      i32.fill(entry, 2 * index + fours, 2 * index + fours + 3);
      for (let four = fours - 1, at = buffer + 4 * four; four >= 0; four--, at -= 4) {
        const isEmpty = f64[at] === 0 && f64[at + 1] === 0 && f64[at + 2] === 0 && f64[at + 3] === 0;
        if (isEmpty !== entry < 0) entry = (isEmpty ? -4 : 4) * (four + 1);
        i32[2 * index + four] = entry;
      }
    },

    sumWindows(first, second, firstTarget, secondTarget, isAdded, index, list, count, kernel, rows, rowCount, width) {
      const { f64, i32 } = memory;
      for (let i = 0; i < count; i++) {
        const corner = i32[2 * list + i];
        let a = isAdded ? f64[firstTarget + corner] : 0;
        let b = isAdded ? f64[secondTarget + corner] : 0;
        for (let row = 0; row < rowCount; row++) {
          const start = corner + i32[2 * rows + row];
          const taps = kernel + (rowCount - row) * (width + 8) - 1 + start;
          for (let p = start; p < start + width; ) {
            const entry = i32[2 * index + (p >> 2)];
            if (entry < 0) p = -entry;
            for (const stop = Math.min(entry, start + width); p < stop; p++) {
              a += f64[first + p] * f64[taps - p];
              b += f64[second + p] * f64[taps - p];
            }
          }
        }
        f64[firstTarget + corner] = a;
        f64[secondTarget + corner] = b;
      }
    },

    splitBands(source, faint, bright, size, limit, largest) {
      const { f64 } = memory;
      let count = 0;
      f64[largest] = 0;
      for (let i = 0; i < size; i++) {
        const isBright = Math.abs(f64[source + i]) > limit;
        f64[faint + i] = isBright ? 0 : f64[source + i];
        f64[bright + i] = isBright ? f64[source + i] : 0;
        f64[largest] = Math.max(f64[largest], Math.abs(f64[faint + i]));
        if (isBright) count++;
      }
      return count;
    },

    sumTriples(a, aStep, b, bStep, c, cStep, count) {
      const { f64 } = memory;
      let sum = 0;
      for (let i = 0; i < count; i++) sum += f64[a + i * aStep] * (f64[b + i * bStep] * f64[c + i * cStep]);
      return sum;
    },

    multiplyLines(source, target, lines, lineCount, places, inputs, outputs, work, runs, runCount) {
      const { f64, i32 } = memory;
      for (let line = 0; line < lineCount; line++) {
        const start = i32[2 * lines + line] >>> 3;
        for (let i = 0; i < inputs; i++) f64[work + 8 * i] = f64[source + start + i32[2 * places + i]];
        for (let run = 2 * runs, a = 0, b = 0; run < 2 * runs + 4 * runCount; run += 4) {
          for (let at = i32[run] >>> 3, weights = i32[run + 1] >>> 3; weights < i32[run + 2] >>> 3; at += 8) {
            a += f64[weights++] * f64[at];
            b += f64[weights++] * f64[at];
          }
          const sums = i32[run + 3] >>> 3;
          if (sums !== 0) [f64[sums], f64[sums + 8], a, b] = [a, b, 0, 0];
        }
        for (let i = 0; i < outputs; i++) {
          const sum = f64[work + 8 * i];
          f64[target + start + i32[2 * places + inputs + i]] = Math.abs(sum) < 1e-315 ? 0 : sum;
        }
      }
    },

    packRows(source, target, starts, rows, rowCount, width) {
      const { f64, i32 } = memory;
      for (let row = 0; row < rowCount; row++) {
        const start = source + i32[2 * rows + row];
        f64.copyWithin(target + i32[2 * starts + row], start, start + width);
      }
    },

    divideRows(top, bottom, target, starts, rows, rowCount, width, total, empty, safe, list) {
      const { f64, i32 } = memory;
      let count = 0;
      for (let row = 0; row < rowCount; row++) {
        const start = i32[2 * rows + row];
        for (let p = start, output = target + i32[2 * starts + row]; p < start + width; p++, output++) {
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

// Plain numbers and ISO dates, straight from their bytes. NaN means any other spelling, which is then read as a string.
// Bytes are spelt as numbers, since a bundle makes variables of constants: 43 is +, 45 -, 46 ., 48 0, 58 :, 84 T, 90 Z and 101 e.
import { midnightOf, timeOfDay } from "@nanvolve/core/internal";

/** The powers of ten that a double holds exactly. */
const TENS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** The double nearest to the decimal from `start` to `end`, as `Number` gives it. `mark` is the decimal mark's byte. */
export function numberIn(bytes: Uint8Array, start: number, end: number, mark: number): number {
  const sign = bytes[start] === 45 ? -1 : 1;
  let at = sign < 0 || bytes[start] === 43 ? start + 1 : start;
  // The digits are head · 10^extra + tail, where head has at most 15 and so is exact.
  let head = 0;
  let tail = 0;
  let extra = 0;
  let digits = 0;
  let point = -1;
  for (; at < end; at++) {
    const digit = bytes[at] - 48;
    if (digit >= 0 && digit <= 9) {
      digits++;
      if (head < 1e14) head = 10 * head + digit;
      else {
        tail = 10 * tail + digit;
        extra++;
      }
    } else if (bytes[at] === mark && point < 0) point = digits;
    else break;
  }
  let power = point < 0 ? 0 : point - digits;
  if (at < end) {
    if ((bytes[at++] | 32) !== 101) return Number.NaN;
    const direction = bytes[at] === 45 ? -1 : 1;
    if (direction < 0 || bytes[at] === 43) at++;
    power += at < end ? direction * wholeIn(bytes, at, end - at) : Number.NaN;
  }
  if (digits === 0 || extra > 15 || !(Math.abs(power) <= 22)) return Number.NaN;
  if (extra === 0) return sign * (power < 0 ? head / TENS[-power] : head * TENS[power]);
  return power > 0 ? Number.NaN : sign * quotient(head, extra, tail, TENS[-power]);
}

/** (head · 10^extra + tail) / divisor, worked to about 100 bits. NaN if that leaves the rounding in doubt. */
function quotient(head: number, extra: number, tail: number, divisor: number): number {
  const high = head * TENS[extra];
  const first = (high + tail) / divisor;
  const product = first * divisor;
  const remainder = high - product + tail + (lostIn(head, TENS[extra]) - lostIn(first, divisor));
  const correction = remainder / divisor;
  const doubt = first * 2 ** -90;
  const result = first + (correction + doubt);
  return result === first + (correction - doubt) ? result : Number.NaN;
}

/** What rounding takes from a · b, by Dekker's splitting of each into two halves. */
function lostIn(a: number, b: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function wholeIn(bytes: Uint8Array, start: number, count: number): number {
  let value = 0;
  for (let at = start; at < start + count; at++) {
    const digit = bytes[at] - 48;
    if (digit < 0 || digit > 9) return Number.NaN;
    value = 10 * value + digit;
  }
  return value;
}

/** The last date, since rows that follow each other mostly share it. */
const last = { key: -1, midnight: 0 };

/** The time of YYYY-MM-DD, with or without hh:mm, seconds and Z. */
export function isoTimeIn(bytes: Uint8Array, start: number, end: number): number {
  const length = (bytes[end - 1] === 90 && end - start > 16 ? end - 1 : end) - start;
  if (length < 10 || bytes[start + 4] !== 45 || bytes[start + 7] !== 45) return Number.NaN;
  const year = wholeIn(bytes, start, 4);
  const number = wholeIn(bytes, start + 5, 2);
  const day = wholeIn(bytes, start + 8, 2);
  const key = 10_000 * year + 100 * number + day;
  if (Number.isNaN(key)) return key;
  if (key !== last.key) {
    last.key = key;
    last.midnight = midnightOf(year, number, day);
  }
  const { midnight } = last;
  if (length === 10) return midnight;
  const hasClock = (bytes[start + 10] === 84 || bytes[start + 10] === 32) && bytes[start + 13] === 58;
  const hasSeconds = bytes[start + 16] === 58 && (length === 19 || (length > 20 && bytes[start + 19] === 46));
  if (!hasClock || !(length === 16 || hasSeconds)) return Number.NaN;
  const hour = wholeIn(bytes, start + 11, 2);
  const minute = wholeIn(bytes, start + 14, 2);
  const second = length === 16 ? 0 : numberIn(bytes, start + 17, start + length, 46);
  return midnight + timeOfDay(hour, minute, second);
}

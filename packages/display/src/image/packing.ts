// A figure's values as text that a Vega expression can index: each is a decimal number in three or four letters.
import type { Range } from "../input/settings.js";
import type { Footprint } from "./plane.js";

/** The value of a panel's channel at a sample; NaN where it has none. */
export type Reader = (row: number, column: number) => number;

/** Numbers that go with the values, such as their errors. One that `isFine` needs six digits. */
export interface Other {
  read: Reader;
  isFine?: boolean;
}

/** The values of one sample from each square `block` of a region, row by row. */
export interface Packed {
  block: number;
  /** The blocks in a row. */
  across: number;
  /** Two letters for each block: its sample's column and row within it. */
  offsets: string;
  /** The letters for each value, and the greatest decimal exponent. */
  width: number;
  top: number;
  /** For each channel of each panel, its values. */
  texts: string[][];
  /** The same for each further reader, with a greatest exponent of its own. */
  others: { text: string; top: number }[];
}

/** Printable ASCII, less what JSON escapes. */
export const ALPHABET = Array.from({ length: 94 }, (_, i) => String.fromCharCode(33 + i))
  .join("")
  .replace(/["\\]/g, "");

const LETTERS = new TextEncoder().encode(ALPHABET);

/** Codes 0 to 3. The rest count signs, then mantissas, then exponents down from the top. */
const SPECIAL = ["gap", "0", "∞", "−∞"];

/** Three letters hold four digits, and four letters six, over this many decades. */
const DECADES = 39;
const digitsIn = (width: number) => (width === 3 ? 4 : 6);

/** Up to this many letters, more digits are worth their room. */
const CHEAP = 300_000;

/**
 * Packs every sample if `room` letters allow. If not, each block keeps the sample at which the first reader is farthest
 * from zero, so that peaks can be read, and each number is still that of a real sample.
 */
export function pack(panels: Reader[][], others: Other[], region: Footprint, ranges: Range[], room: number): Packed {
  const own = panels.flat();
  const readers = [...own, ...others.map(({ read }) => read)];
  const [rows, columns] = region.shape;
  const ends = ranges.flat().map(Math.abs);
  const largest = ends.every(Number.isFinite) ? Math.max(...ends, 1e-290) : largestOf(own, region);
  // Values such as temperatures in kelvins differ only in their later digits.
  const isNarrow =
    others.some(({ isFine }) => isFine) || ranges.some(([low, high]) => high - low < Math.max(-low, high) / 4);
  const width = isNarrow || 4 * readers.length * rows * columns <= Math.min(room, CHEAP) ? 4 : 3;
  const cost = (size: number) =>
    Math.ceil(rows / size) * Math.ceil(columns / size) * (width * readers.length + (size > 1 ? 2 : 0));
  let block = 1;
  while (cost(block) > room && block < Math.max(rows, columns)) block++;
  const [down, across] = [rows, columns].map((length) => Math.ceil(length / block));
  // Rounding may carry into the next decade.
  const top = Math.floor(Math.log10(largest)) + 1;
  const tops = readers.map((read, k) => (k < own.length ? top : Math.floor(Math.log10(largestOf([read], region))) + 1));
  const buffers = readers.map(() => new Uint8Array(width * down * across));
  const offsets = new Uint8Array(block > 1 ? 2 * down * across : 0);
  const stride = Math.ceil(block / ALPHABET.length);
  for (let i = 0; i < down * across; i++) {
    let row = region.start[0] + block * Math.floor(i / across);
    let column = region.start[1] + block * (i % across);
    if (block > 1) {
      const shape = [region.start[0] + rows - row, region.start[1] + columns - column].map((left) =>
        Math.min(left, block),
      );
      const [dy, dx] = standout(readers[0], { start: [row, column], shape }, stride);
      offsets.set([LETTERS[dx / stride], LETTERS[dy / stride]], 2 * i);
      row += dy;
      column += dx;
    }
    for (let k = 0; k < readers.length; k++) {
      let code = codeOf(readers[k](row, column), digitsIn(width), tops[k]);
      for (let at = width * i; at < width * (i + 1); at++) {
        buffers[k][at] = LETTERS[code % LETTERS.length];
        code = Math.floor(code / LETTERS.length);
      }
    }
  }
  const [places, ...texts] = [offsets, ...buffers].map((bytes) => new TextDecoder().decode(bytes));
  const further = texts.splice(own.length).map((text, k) => ({ text, top: tops[own.length + k] }));
  return {
    block,
    across,
    offsets: places,
    width,
    top,
    texts: panels.map(({ length }) => texts.splice(0, length)),
    others: further,
  };
}

/** The size of the largest finite value, for data whose range is infinite or empty. */
function largestOf(readers: Reader[], { start, shape }: Footprint): number {
  let largest = 1e-290;
  for (const read of readers) {
    for (let i = 0; i < shape[0] * shape[1]; i++) {
      const size = Math.abs(read(start[0] + Math.floor(i / shape[1]), start[1] + (i % shape[1])));
      if (size > largest && size < Infinity) largest = size;
    }
  }
  return largest;
}

/** The offset of the sample in a block that is farthest from zero. */
function standout(read: Reader, { start: [top, left], shape: [rows, columns] }: Footprint, stride: number): number[] {
  let [least, most, lowest, highest] = [Infinity, -Infinity, 0, 0];
  for (let row = 0; row < rows; row += stride) {
    for (let column = 0; column < columns; column += stride) {
      const value = read(top + row, left + column);
      if (value < least) {
        least = value;
        lowest = row * columns + column;
      }
      if (value > most) {
        most = value;
        highest = row * columns + column;
      }
    }
  }
  const at = most >= -least ? highest : lowest;
  return [Math.floor(at / columns), at % columns];
}

function codeOf(value: number, digits: number, top: number): number {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 0 : value > 0 ? 2 : 3;
  const size = Math.abs(value);
  const least = digits === 4 ? 1e3 : 1e5;
  let exponent = Math.floor(Math.log10(size));
  if (!(exponent > top - DECADES && exponent > -300)) return 1;
  let mantissa = Math.round((size / 10 ** exponent) * least);
  if (mantissa >= 10 * least) [mantissa, exponent] = [least, exponent + 1];
  if (exponent > top) return value > 0 ? 2 : 3;
  return SPECIAL.length + 2 * ((top - exponent) * 9 * least + mantissa - least) + Number(value < 0);
}

/** A Vega expression for the number whose code is in the signal `code`, if that is finite and no gap. */
export function unpackedNumber(code: string, width: number, top: number): string {
  const least = 10 ** (digitsIn(width) - 1);
  const count = `floor((${code} - ${SPECIAL.length}) / 2)`;
  const size = `(1 + ${count} % ${9 * least} / ${least}) * pow(10, ${top} - floor(${count} / ${9 * least}))`;
  return `(${code} < ${SPECIAL.length} ? 0 : (${code} % 2 ? -1 : 1) * ${size})`;
}

/** A Vega expression that spells it. */
export function unpacked(code: string, width: number, top: number, digits: number = digitsIn(width)): string {
  return `${code} < ${SPECIAL.length} ? ${JSON.stringify(SPECIAL)}[${code}] : format(${unpackedNumber(code, width, top)}, '.${digits}~g')`;
}

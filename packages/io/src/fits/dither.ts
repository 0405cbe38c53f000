/** How one tile's floats were turned into integers. */
export interface Quantization {
  /** ZQUANTIZ. */
  method: string;
  scale: number;
  zero: number;
  /** The tile's number from 0, plus ZDITHER0 - 1: where its dither starts. */
  seed: number;
}

const TABLE_LENGTH = 10_000;

/** SUBTRACTIVE_DITHER_2 keeps exact zeros, as this integer. */
const EXACT_ZERO = -2147483646;

let table: Float32Array | undefined;

/** The standard's random numbers: Park and Miller's generator from a seed of 1, rounded to float32. */
function randomTable(): Float32Array {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return Float32Array.from({ length: TABLE_LENGTH }, () => {
    state = (16807 * state) % modulus;
    return state / modulus;
  });
}

/** Turns a tile's integers back into floats, in place: (stored - random + 0.5) × scale + zero. */
export function dequantize(tile: Float64Array, { method, scale, zero, seed }: Quantization): void {
  if (!method.startsWith("SUBTRACTIVE_DITHER")) {
    for (let i = 0; i < tile.length; i++) tile[i] = tile[i] * scale + zero;
    return;
  }
  table ??= randomTable();
  const keepsZero = method === "SUBTRACTIVE_DITHER_2";
  for (let i = 0, pass = seed + TABLE_LENGTH; i < tile.length; pass++) {
    // Each pass through the table starts at a place that the table itself picks. Gaps use up a number too.
    const start = Math.floor(Math.fround(table[pass % TABLE_LENGTH] * 500));
    for (let next = start; next < TABLE_LENGTH && i < tile.length; next++, i++)
      tile[i] = keepsZero && tile[i] === EXACT_ZERO ? 0 : (tile[i] - table[next] + 0.5) * scale + zero;
  }
}

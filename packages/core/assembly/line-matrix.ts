// One sparse matrix, applied to many lines. Eight lines at a time are gathered side by side, so that the sums run along
// memory whichever axis the lines lie on.
import { bytes, multiplyAdd, storeEight } from "./vector";

/** Sums under this are within the round-off of numbers that have underflowed, and may have any sign. */
const LEAST: f64 = 1e-315;

export function multiplyLines(
  source: i32,
  target: i32,
  lines: i32,
  lineCount: i32,
  places: i32,
  inputs: i32,
  outputs: i32,
  work: i32,
  runs: i32,
  runCount: i32,
): void {
  for (let line = 0; line < lineCount; line += 8) {
    const starts = bytes(lines) + 4 * line;
    if (gather(bytes(source), starts, bytes(places), inputs, bytes(work)))
      multiply(bytes(runs), bytes(runs + 2 * runCount));
    scatter(bytes(target), starts, bytes(places) + 4 * inputs, outputs, bytes(work));
  }
}

/** Tells whether any sample is not zero. */
function gather(source: usize, starts: usize, places: usize, count: i32, work: usize): bool {
  let bits = f64x2.splat(0);
  for (let i = 0; i < count; i++, work += 64) {
    const at = source + bytes(load<i32>(places + 4 * i));
    const a = pairOf(at, starts);
    const b = pairOf(at, starts + 8);
    const c = pairOf(at, starts + 16);
    const d = pairOf(at, starts + 24);
    storeEight(work, a, b, c, d);
    bits = v128.or(bits, v128.or(v128.or(a, b), v128.or(c, d)));
  }
  return v128.any_true(bits);
}

// @inline
function pairOf(at: usize, starts: usize): v128 {
  return v128.load64_lane(at + load<u32>(starts, 4), v128.load64_zero(at + load<u32>(starts)), 1);
}

function scatter(target: usize, starts: usize, places: usize, count: i32, work: usize): void {
  for (let i = 0; i < count; i++, work += 64) {
    const at = target + bytes(load<i32>(places + 4 * i));
    storePair(at, starts, v128.load(work));
    storePair(at, starts + 8, v128.load(work, 16));
    storePair(at, starts + 16, v128.load(work, 32));
    storePair(at, starts + 24, v128.load(work, 48));
  }
}

// @inline
function storePair(at: usize, starts: usize, sums: v128): void {
  const pair = v128.andnot(sums, f64x2.lt(f64x2.abs(sums), f64x2.splat(LEAST)));
  v128.store64_lane(at + load<u32>(starts), pair, 0);
  v128.store64_lane(at + load<u32>(starts, 4), pair, 1);
}

function multiply(run: usize, end: usize): void {
  while (run < end) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let sums: usize;
    do {
      let at = load<u32>(run);
      let weights = load<u32>(run, 4);
      const last = load<u32>(run, 8);
      sums = load<u32>(run, 12);
      run += 16;
      do {
        const a = v128.load64_splat(weights);
        const b = v128.load64_splat(weights, 8);
        const x0 = v128.load(at);
        const x1 = v128.load(at, 16);
        const x2 = v128.load(at, 32);
        const x3 = v128.load(at, 48);
        a0 = multiplyAdd(a, x0, a0);
        b0 = multiplyAdd(b, x0, b0);
        a1 = multiplyAdd(a, x1, a1);
        b1 = multiplyAdd(b, x1, b1);
        a2 = multiplyAdd(a, x2, a2);
        b2 = multiplyAdd(b, x2, b2);
        a3 = multiplyAdd(a, x3, a3);
        b3 = multiplyAdd(b, x3, b3);
        at += 64;
        weights += 16;
      } while (weights < last);
    } while (sums === 0);
    storeEight(sums, a0, a1, a2, a3);
    storeEight(sums + 64, b0, b1, b2, b3);
  }
}

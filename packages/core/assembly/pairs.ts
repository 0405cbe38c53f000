// The direct sum of a symmetric line of taps. Two samples that share a weight are added before they are multiplied,
// which keeps the processor's adders as busy as its multipliers. Four weights stay in registers while the samples slide
// past them, so a longer line takes one sweep for each four pairs. `isFirst` is a constant wherever it is inlined.
import { bytes, entry, multiplyAdd } from "./vector";

/** Bytes of a row that all the sweeps cover before moving on, so that they stay in the first-level cache. */
const ALONG: usize = 8192;
const ACROSS: usize = 512;

export function sumPairs(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  height: i32,
  stepLength: i32,
  weights: i32,
  taps: i32,
): void {
  const step = bytes(stepLength);
  const part = stepLength === 1 ? ALONG : ACROSS;
  for (let row = 0; row < rowCount; row++) {
    for (let done: usize = 0; done < bytes(width); done += part) {
      const start = bytes(source + entry(rows, row)) + done;
      const output = bytes(target + entry(rows, row)) + done;
      const length = min(part, bytes(width) - done);
      const centre = start + (taps >> 1) * step;
      for (let pair = 0; pair < taps >> 1; pair += 4) {
        const left = start + pair * step;
        const right = start + (taps - 4 - pair) * step;
        const at = bytes(weights + 1 + pair);
        if (stepLength === 1) {
          if (pair === 0) firstAlong(left, right, centre, output, length, at);
          else nextAlong(left, right, output, length, at);
        } else if (pair === 0) firstAcross(left, right, centre, output, length, at, step, height * step);
        else nextAcross(left, right, output, length, at, step, height * step);
      }
    }
  }
}

function firstAlong(left: usize, right: usize, centre: usize, output: usize, length: usize, weights: usize): void {
  along(left, right, centre, output, length, weights, true);
}

function nextAlong(left: usize, right: usize, output: usize, length: usize, weights: usize): void {
  along(left, right, output, output, length, weights, false);
}

function firstAcross(
  left: usize,
  right: usize,
  centre: usize,
  output: usize,
  length: usize,
  weights: usize,
  step: usize,
  depth: usize,
): void {
  across(left, right, centre, output, length, weights, step, depth, true);
}

function nextAcross(
  left: usize,
  right: usize,
  output: usize,
  length: usize,
  weights: usize,
  step: usize,
  depth: usize,
): void {
  across(left, right, output, output, length, weights, step, depth, false);
}

/** The first sweep starts from the central tap, and the others from the sum so far. */
// @inline
function startOf(at: usize, central: v128, isFirst: bool): v128 {
  return isFirst ? f64x2.mul(v128.load(at), central) : v128.load(at);
}

// @inline
function withPair(sum: v128, weight: v128, x: v128, y: v128): v128 {
  return multiplyAdd(f64x2.add(x, y), weight, sum);
}

// @inline
function along(
  left: usize,
  right: usize,
  start: usize,
  output: usize,
  length: usize,
  weights: usize,
  isFirst: bool,
): void {
  const central = v128.load64_splat(weights - 8);
  const a = v128.load64_splat(weights);
  const b = v128.load64_splat(weights, 8);
  const c = v128.load64_splat(weights, 16);
  const d = v128.load64_splat(weights, 24);
  let l0 = v128.load(left);
  let l1 = v128.load(left, 8);
  let r0 = v128.load(right);
  let r1 = v128.load(right, 8);
  const end = output + length;
  do {
    const l2 = v128.load(left, 16);
    const l3 = v128.load(left, 24);
    const r2 = v128.load(right, 16);
    const r3 = v128.load(right, 24);
    let sum = startOf(isFirst ? start : output, central, isFirst);
    v128.store(output, withPair(withPair(withPair(withPair(sum, a, l0, r3), b, l1, r2), c, l2, r1), d, l3, r0));
    left += 32;
    right += 32;
    l0 = v128.load(left);
    l1 = v128.load(left, 8);
    r0 = v128.load(right);
    r1 = v128.load(right, 8);
    sum = startOf((isFirst ? start : output) + 16, central, isFirst);
    v128.store(output, withPair(withPair(withPair(withPair(sum, a, l2, r1), b, l3, r0), c, l0, r3), d, l1, r2), 16);
    start += 32;
    output += 32;
  } while (output < end);
}

// @inline
function across(
  left: usize,
  right: usize,
  start: usize,
  output: usize,
  length: usize,
  weights: usize,
  step: usize,
  depth: usize,
  isFirst: bool,
): void {
  const central = v128.load64_splat(weights - 8);
  const a = v128.load64_splat(weights);
  const b = v128.load64_splat(weights, 8);
  const c = v128.load64_splat(weights, 16);
  const d = v128.load64_splat(weights, 24);
  const toRight = right - left;
  const toOutput = output - left - 3 * step;
  const toStart = start - left - 3 * step;
  const end = left + length;
  do {
    let at = left;
    let l0 = v128.load(at);
    let r0 = v128.load(at + toRight);
    at += step;
    let l1 = v128.load(at);
    let r1 = v128.load(at + toRight);
    at += step;
    let l2 = v128.load(at);
    let r2 = v128.load(at + toRight);
    const last = at + depth;
    do {
      at += step;
      const l3 = v128.load(at);
      const r3 = v128.load(at + toRight);
      let sum = startOf(at + toStart, central, isFirst);
      v128.store(
        at + toOutput,
        withPair(withPair(withPair(withPair(sum, a, l0, r3), b, l1, r2), c, l2, r1), d, l3, r0),
      );
      at += step;
      l0 = v128.load(at);
      r0 = v128.load(at + toRight);
      sum = startOf(at + toStart, central, isFirst);
      v128.store(
        at + toOutput,
        withPair(withPair(withPair(withPair(sum, a, l1, r0), b, l2, r3), c, l3, r2), d, l0, r1),
      );
      at += step;
      l1 = v128.load(at);
      r1 = v128.load(at + toRight);
      sum = startOf(at + toStart, central, isFirst);
      v128.store(
        at + toOutput,
        withPair(withPair(withPair(withPair(sum, a, l2, r1), b, l3, r0), c, l0, r3), d, l1, r2),
      );
      at += step;
      l2 = v128.load(at);
      r2 = v128.load(at + toRight);
      sum = startOf(at + toStart, central, isFirst);
      v128.store(
        at + toOutput,
        withPair(withPair(withPair(withPair(sum, a, l3, r2), b, l0, r1), c, l1, r0), d, l2, r3),
      );
    } while (at < last);
    left += 16;
  } while (left < end);
}

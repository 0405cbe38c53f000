// Sums of a line of taps that are equal but for its two ends, at a cost that does not grow with its length. The outputs are
// cut into blocks, and each window's inner samples are the end of one block and the start of the next (van Herk; Gil and
// Werman). Nothing is subtracted, so a sum holds no round-off from outside its window.
import { bytes, entry, multiplyAdd, storeEight } from "./vector";

export function sumFlatLines(
  source: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  height: i32,
  step: i32,
  weights: i32,
  taps: i32,
): void {
  const block = taps - 3;
  const toTarget = bytes(target) - bytes(source);
  for (let row = 0; row < rowCount; row++) {
    const start = source + entry(rows, row);
    if (step === 1) {
      for (let i = 0; i < width; i += block)
        sumAlong(bytes(start + i), toTarget, bytes(min(block, width - i)), bytes(block), bytes(weights));
      continue;
    }
    for (let i = 0; i < height; i += block) {
      const outputs = bytes(min(block, height - i) * step);
      for (let column = 0; column < width; column += 8)
        sumAcross(
          bytes(start + i * step + column),
          toTarget,
          outputs,
          bytes(block * step),
          bytes(step),
          bytes(weights),
        );
    }
  }
}

/** One block along a row. Distances are in bytes. */
function sumAlong(start: usize, toTarget: usize, outputs: usize, block: usize, weights: usize): void {
  const zero = f64x2.splat(0);
  const paired = start + (outputs & ~15);
  let rest: f64 = 0;
  for (let at = paired; at < start + block; at += 8) rest += load<f64>(at, 8);
  let sum = f64x2.splat(rest);
  for (let at = paired; at > start; ) {
    at -= 16;
    const pair = f64x2.add(v128.load(at, 8), v128.load64_zero(at, 16));
    v128.store(at + toTarget, f64x2.add(sum, pair));
    sum = f64x2.add(sum, v128.shuffle<f64>(pair, pair, 0, 0));
  }
  const first = v128.load64_splat(weights);
  const inner = v128.load64_splat(weights, 8);
  const last = v128.load64_splat(weights, 16);
  sum = zero;
  for (let at = start; at < paired; at += 16) {
    const next = v128.load(at + block, 8);
    const pair = f64x2.add(next, v128.shuffle<f64>(zero, next, 0, 2));
    const ends = multiplyAdd(first, v128.load(at), f64x2.mul(last, v128.load(at + block, 16)));
    v128.store(at + toTarget, multiplyAdd(inner, f64x2.add(v128.load(at + toTarget), f64x2.add(sum, pair)), ends));
    sum = f64x2.add(sum, v128.shuffle<f64>(pair, pair, 1, 1));
  }
  if (paired === start + outputs) return;
  const all = rest + f64x2.extract_lane(sum, 0) + load<f64>(paired + block, 8);
  const ends = load<f64>(weights) * load<f64>(paired) + load<f64>(weights, 16) * load<f64>(paired + block, 16);
  store<f64>(paired + toTarget, load<f64>(weights, 8) * all + ends);
}

/** One block of rows, eight columns wide. */
function sumAcross(start: usize, toTarget: usize, outputs: usize, block: usize, step: usize, weights: usize): void {
  const end = start + outputs;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at = start + block; at > start; ) {
    a = f64x2.add(a, v128.load(at));
    b = f64x2.add(b, v128.load(at, 16));
    c = f64x2.add(c, v128.load(at, 32));
    d = f64x2.add(d, v128.load(at, 48));
    at -= step;
    if (at < end) storeEight(at + toTarget, a, b, c, d);
  }
  a = b = c = d = f64x2.splat(0);
  const first = v128.load64_splat(weights);
  const inner = v128.load64_splat(weights, 8);
  const last = v128.load64_splat(weights, 16);
  for (let at = start; at < end; at += step) {
    const next = at + block + step;
    a = f64x2.add(a, v128.load(next));
    b = f64x2.add(b, v128.load(next, 16));
    finish(at, next + step, at + toTarget, a, first, inner, last);
    finish(at + 16, next + step + 16, at + toTarget + 16, b, first, inner, last);
    c = f64x2.add(c, v128.load(next, 32));
    d = f64x2.add(d, v128.load(next, 48));
    finish(at + 32, next + step + 32, at + toTarget + 32, c, first, inner, last);
    finish(at + 48, next + step + 48, at + toTarget + 48, d, first, inner, last);
  }
}

// @inline
function finish(near: usize, far: usize, output: usize, sum: v128, first: v128, inner: v128, last: v128): void {
  const ends = multiplyAdd(first, v128.load(near), f64x2.mul(last, v128.load(far)));
  v128.store(output, multiplyAdd(inner, f64x2.add(v128.load(output), sum), ends));
}

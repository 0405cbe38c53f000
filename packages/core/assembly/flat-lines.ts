// Sums of a line of taps that are equal but for its two ends, at a cost that does not grow with its length. The outputs are
// cut into blocks, and each window's inner samples are the end of one block and the start of the next (van Herk; Gil and
// Werman). Nothing is subtracted, so a sum holds no round-off from outside its window.
import { bytes, entry, multiplyAdd } from "./vector";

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
  sums: i32,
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
      const first = bytes(start + i * step);
      sumAcross(first, toTarget, outputs, bytes(block * step), bytes(step), bytes(width), bytes(weights), bytes(sums));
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

/** One block of rows, which are taken whole so that memory is read in order. `sums` has room for one. */
function sumAcross(
  start: usize,
  toTarget: usize,
  outputs: usize,
  block: usize,
  step: usize,
  width: usize,
  weights: usize,
  sums: usize,
): void {
  const end = start + outputs;
  const paired = width & ~15;
  memory.fill(sums, 0, width);
  // Each row's sums build on those of the row below, which are in the target once that row is an output.
  for (let at = start + block, below = sums; at > start; at -= step) {
    const row = at - step < end ? at - step + toTarget : sums;
    for (let i: usize = 0; i < paired; i += 16) v128.store(row + i, f64x2.add(v128.load(below + i), v128.load(at + i)));
    if (paired < width) store<f64>(row + paired, load<f64>(below + paired) + load<f64>(at + paired));
    below = row;
  }
  memory.fill(sums, 0, width);
  for (let at = start; at < end; at += step)
    finishRow(at, at + block + step, step, at + toTarget, width, weights, sums);
}

/** Adds the row at `next` to `sums`, and those and the ends of each window to the `output`. */
function finishRow(
  near: usize,
  next: usize,
  step: usize,
  output: usize,
  width: usize,
  weights: usize,
  sums: usize,
): void {
  const first = v128.load64_splat(weights);
  const inner = v128.load64_splat(weights, 8);
  const last = v128.load64_splat(weights, 16);
  const far = next + step;
  for (let i: usize = 0; i < width; i += 16) {
    const sum = f64x2.add(v128.load(sums + i), v128.load(next + i));
    v128.store(sums + i, sum);
    const ends = multiplyAdd(first, v128.load(near + i), f64x2.mul(last, v128.load(far + i)));
    const pair = multiplyAdd(inner, f64x2.add(v128.load(output + i), sum), ends);
    if (i + 8 < width) v128.store(output + i, pair);
    else v128.store64_lane(output + i, pair, 0);
  }
}

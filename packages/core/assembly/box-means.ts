// A box's sums past gaps, in one sweep down a tile's rows. Each row of outputs is summed across rows, and then along itself as
// pairs of a value and its weight. Sums of values are put together from blocks, as in flat-lines.ts, so none is a difference.
// Only the counts of valid samples, which are exact, are kept up by subtracting.
import { bytes, entry, multiplyAdd, twoAt } from "./vector";

/** The fields are in the order in which wasm/box-means.ts stores them. Addresses are in bytes. */
class Box {
  // V8 moves arithmetic on constants into the loops that use it, and leaves loads where they are. So all are stored ready.
  /** Twice each, for inner taps of 1: the first and last taps across rows, for a weight and for a value; and 1. */
  top!: v128;
  bottom!: v128;
  scaledTop!: v128;
  ownBottom!: v128;
  one!: v128;
  /** Twice each: the factor for each sample, and the sum of the weights' taps. */
  scale!: v128;
  total!: v128;
  /** Pairs for a value and its weight: the first and last taps along rows, and a column of padding. */
  first!: v128;
  last!: v128;
  padding!: v128;
  tapsAcross!: i32;
  tapsAlong!: i32;
  planes!: i32;
  height!: i32;
  width!: i32;
  keepsGaps!: i32;
  /** Rows of doubles: one for each inner tap across, a running sum and a count. Then pairs: a padded row, and a block. */
  ends!: usize;
  sums!: usize;
  counts!: usize;
  pairs!: usize;
  block!: usize;
}

/** Where a tile's variances lie, and its first value, for a sweep that sums those. The values still tell the gaps. */
let variances: usize = 0;
let origin: usize = 0;

export function sumBoxTile(
  settings: i32,
  source: usize,
  isFloat32: bool,
  spreads: usize,
  areFloat32: bool,
  target: i32,
  left: i32,
  packed: i32,
  columns: i32,
): void {
  const box = changetype<Box>(bytes(settings));
  variances = spreads;
  origin = source;
  if (!spreads && isFloat32) sweep<f32, bool>(box, source, bytes(target), left, packed, columns);
  else if (!spreads) sweep<f64, bool>(box, source, bytes(target), left, packed, columns);
  else if (isFloat32 && areFloat32) sweep<f32, f32>(box, source, bytes(target), left, packed, columns);
  else if (isFloat32) sweep<f32, f64>(box, source, bytes(target), left, packed, columns);
  else if (areFloat32) sweep<f64, f32>(box, source, bytes(target), left, packed, columns);
  else sweep<f64, f64>(box, source, bytes(target), left, packed, columns);
}

/** The row that is summed for a row of values. `Spread` is the type of the variances, or else no float. */
// @inline
function summedRow<Sample, Spread>(row: usize): usize {
  return isFloat<Spread>() ? variances + ((row - origin) / sizeof<Sample>()) * sizeof<Spread>() : row;
}

/** What is summed for `two` values, with 0 at their gaps. */
// @inline
function summed<Spread>(two: v128, row: usize, i: usize): v128 {
  return v128.and(isFloat<Spread>() ? twoAt<Spread>(row, i) : two, f64x2.eq(two, two));
}

function sweep<Sample, Spread>(box: Box, source: usize, target: usize, left: i32, packed: i32, columns: i32): void {
  const step = packed * sizeof<Sample>();
  const pitch = bytes((packed + 1) & ~1);
  const taps = box.tapsAcross;
  const own = box.pairs + 16 * left;
  const toCentre = ((taps - 1) >> 1) * step + (((box.tapsAlong - 1) >> 1) - left) * sizeof<Sample>();
  for (let plane = 0; plane < box.planes; plane++, source += (taps - 1) * step) {
    if (taps > 1) countRows<Sample>(box, source, step, pitch);
    for (let row = 0, inBlock = 0; row < box.height; row++, source += step, target += bytes(box.width)) {
      if (taps === 1) pairUp<Sample, Spread>(box, source, pitch, own);
      else {
        if (inBlock === 0) sumEnds<Sample, Spread>(box, source, step, pitch, min(taps - 2, box.height - row));
        sumAcross<Sample, Spread>(box, source, source + (taps - 1) * step, box.ends + inBlock * pitch, pitch, own);
        if (++inBlock === taps - 2) inBlock = 0;
      }
      const padding = box.padding;
      for (let i = 0, margins = box.width + box.tapsAlong - 1 - packed; i < margins; i++) {
        const column = entry(columns, i);
        v128.store(box.pairs + 16 * (i < left ? i : i + packed), column < 0 ? padding : v128.load(own + 16 * column));
      }
      sumAlong<Sample, Spread>(box, target, box.keepsGaps ? source + toCentre : 0);
    }
  }
}

/** Counts the valid samples in all but the last row of the first window. */
function countRows<Sample>(box: Box, row: usize, step: usize, pitch: usize): void {
  const counts = box.counts;
  const one = box.one;
  memory.fill(counts, 0, pitch);
  for (const end = row + (box.tapsAcross - 1) * step; row < end; row += step) {
    for (let i: usize = 0; i < pitch; i += 16) {
      const two = twoAt<Sample>(row, i);
      v128.store(counts + i, f64x2.add(v128.load(counts + i), v128.and(one, f64x2.eq(two, two))));
    }
  }
}

/** For each of a block's `outputs`, sums the inner rows of its window that the first window has too. */
function sumEnds<Sample, Spread>(box: Box, first: usize, step: usize, pitch: usize, outputs: i32): void {
  const scale = box.scale;
  let below = box.sums;
  memory.fill(below, 0, pitch);
  for (let inner = box.tapsAcross - 2; inner > 0; inner--) {
    const row = first + inner * step;
    const own = summedRow<Sample, Spread>(row);
    const sums = box.ends + (min(inner, outputs) - 1) * pitch;
    for (let i: usize = 0; i < pitch; i += 16) {
      const two = twoAt<Sample>(row, i);
      v128.store(sums + i, multiplyAdd(summed<Spread>(two, own, i), scale, v128.load(below + i)));
    }
    below = sums;
  }
}

function sumAcross<Sample, Spread>(box: Box, near: usize, far: usize, ends: usize, pitch: usize, pairs: usize): void {
  const scale = box.scale;
  const top = box.top;
  const bottom = box.bottom;
  const scaledTop = box.scaledTop;
  const ownBottom = box.ownBottom;
  const ownNear = summedRow<Sample, Spread>(near);
  const ownFar = summedRow<Sample, Spread>(far);
  const one = box.one;
  const sums = box.sums;
  const counts = box.counts;
  for (let i: usize = 0; i < pitch; i += 16, pairs += 32) {
    const a = twoAt<Sample>(near, i);
    const b = twoAt<Sample>(far, i);
    const hasA = f64x2.eq(a, a);
    const hasB = f64x2.eq(b, b);
    const next = f64x2.mul(summed<Spread>(b, ownFar, i), scale);
    const run = v128.load(sums + i);
    const value = multiplyAdd(
      next,
      ownBottom,
      multiplyAdd(summed<Spread>(a, ownNear, i), scaledTop, f64x2.add(run, v128.load(ends + i))),
    );
    v128.store(sums + i, f64x2.add(run, next));
    const inner = f64x2.sub(v128.load(counts + i), v128.and(one, hasA));
    const weight = f64x2.add(f64x2.add(inner, v128.and(top, hasA)), v128.and(bottom, hasB));
    v128.store(counts + i, f64x2.add(inner, v128.and(one, hasB)));
    v128.store(pairs, f64x2.shuffle(value, weight, 0, 2));
    v128.store(pairs, f64x2.shuffle(value, weight, 1, 3), 16);
  }
}

function pairUp<Sample, Spread>(box: Box, row: usize, pitch: usize, pairs: usize): void {
  const scale = box.scale;
  const one = box.one;
  const own = summedRow<Sample, Spread>(row);
  for (let i: usize = 0; i < pitch; i += 16, pairs += 32) {
    const two = twoAt<Sample>(row, i);
    const isValid = f64x2.eq(two, two);
    const value = f64x2.mul(summed<Spread>(two, own, i), scale);
    const weight = v128.and(one, isValid);
    v128.store(pairs, f64x2.shuffle(value, weight, 0, 2));
    v128.store(pairs, f64x2.shuffle(value, weight, 1, 3), 16);
  }
}

/** Writes a row of outputs, and perhaps one more. They are NaN where the samples at `centres` are, if those are given. */
function sumAlong<Sample, Spread>(box: Box, target: usize, centres: usize): void {
  const total = box.total;
  const width = bytes((box.width + 1) & ~1);
  const pairs = box.pairs;
  if (box.tapsAlong === 1) {
    for (let i: usize = 0; i < width; i += 16)
      divide<Sample, Spread>(v128.load(pairs + 2 * i), v128.load(pairs + 2 * i, 16), total, target, centres, i);
    return;
  }
  const first = box.first;
  const last = box.last;
  const inner = 16 * (box.tapsAlong - 2);
  const block = box.block;
  for (let i: usize = 0; i < width; ) {
    const start = pairs + 2 * i;
    let run = f64x2.splat(0);
    v128.store(block + inner, run);
    let at: usize = inner;
    // Two at a time, so that each addition to the run waits for only half as many.
    for (; at >= 32; at -= 32) {
      const after = v128.load(start + at);
      v128.store(block + at - 16, f64x2.add(run, after));
      run = f64x2.add(run, f64x2.add(after, v128.load(start + at - 16)));
      v128.store(block + at - 32, run);
    }
    if (at > 0) v128.store(block, f64x2.add(run, v128.load(start, 16)));
    run = f64x2.splat(0);
    const end = min<usize>(width, i + (((inner + 16) >> 1) & ~15));
    for (let near = start, ends = block; i < end; i += 16, near += 32, ends += 32) {
      const a = v128.load(near + inner, 16);
      const b = v128.load(near + inner, 32);
      const left = multiplyAdd(a, last, multiplyAdd(v128.load(near), first, f64x2.add(run, v128.load(ends))));
      const right = multiplyAdd(v128.load(near, 16), first, f64x2.add(f64x2.add(run, a), v128.load(ends, 16)));
      run = f64x2.add(run, f64x2.add(a, b));
      divide<Sample, Spread>(left, multiplyAdd(b, last, right), total, target, centres, i);
    }
  }
}

// @inline
function divide<Sample, Spread>(left: v128, right: v128, total: v128, target: usize, centres: usize, i: usize): void {
  const gain = f64x2.div(total, f64x2.shuffle(left, right, 1, 3));
  let means = f64x2.mul(f64x2.shuffle(left, right, 0, 2), gain);
  if (isFloat<Spread>()) means = f64x2.mul(means, gain);
  if (centres) {
    const two = twoAt<Sample>(centres, i);
    means = v128.or(means, f64x2.ne(two, two));
  }
  v128.store(target + i, means);
}

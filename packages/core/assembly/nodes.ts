// Scattered samples go onto an even grid of nodes, and come back. src/engine/backends/common/surface-loops.ts has the contracts.
import { bytes, multiplyAdd, storeEight } from "./vector";

// @inline
function low(pair: v128): v128 {
  return f64x2.shuffle(pair, pair, 0, 0);
}

// @inline
function high(pair: v128): v128 {
  return f64x2.shuffle(pair, pair, 1, 1);
}

/** The cubic B-spline's outer weight at a distance of 2 − t. It is never 0, which would make Infinity into NaN. */
// @inline
function outer(t: v128): v128 {
  return multiplyAdd(f64x2.mul(t, t), f64x2.mul(t, f64x2.splat(1 / 6)), f64x2.splat(1e-30));
}

/** Its inner weight at a distance of t. */
// @inline
function inner(t: v128): v128 {
  return multiplyAdd(f64x2.mul(t, t), multiplyAdd(t, f64x2.splat(0.5), f64x2.splat(-1)), f64x2.splat(2 / 3));
}

/** The byte address of the first of the 4 × 4 nodes about a point, from the whole parts of its x and y. */
// @inline
function cornerOf(whole: v128, nodes: usize, pitch: usize): usize {
  // Adding 2⁵² − 1 leaves each, less 1, in the low bits.
  const bits = f64x2.add(whole, f64x2.splat(4503599627370495));
  return nodes + ((i32x4.extract_lane(bits, 0) as usize) << 4) + (i32x4.extract_lane(bits, 2) as usize) * pitch;
}

// @inline
function addToRow(at: usize, weight: v128, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, multiplyAdd(weight, a, v128.load(at)));
  v128.store(at, multiplyAdd(weight, b, v128.load(at, 16)), 16);
  v128.store(at, multiplyAdd(weight, c, v128.load(at, 32)), 32);
  v128.store(at, multiplyAdd(weight, d, v128.load(at, 48)), 48);
}

// @inline
function sumOfRow(at: usize, a: v128, b: v128, c: v128, d: v128): v128 {
  const first = multiplyAdd(b, v128.load(at, 16), f64x2.mul(a, v128.load(at)));
  return multiplyAdd(d, v128.load(at, 48), multiplyAdd(c, v128.load(at, 32), first));
}

/** The place on a tile of a cell, whose latitude is `size` bytes after its longitude. */
// @inline
function placeOf(cell: usize, size: usize, scale: v128, origin: v128): v128 {
  return f64x2.sub(f64x2.mul(v128.load64_lane(cell + size, v128.load64_zero(cell), 1), scale), origin);
}

export function spreadCells(cells: i32, capacity: i32, count: i32, frame: i32, nodes: i32, pitch: i32): f64 {
  const row = bytes(pitch);
  const size = bytes(capacity);
  const scale = v128.load(bytes(frame));
  const limits = v128.load(bytes(frame), 32);
  const turn = load<f64>(bytes(frame), 48);
  const one = f64x2.splat(1);
  let origin = v128.load(bytes(frame), 16);
  let lightest = f64.POSITIVE_INFINITY;
  for (let cell = bytes(cells), end = bytes(cells + count); cell < end; cell += 8) {
    const value = load<f64>(cell + 2 * size);
    const weight = load<f64>(cell + 3 * size);
    // biome-ignore lint/suspicious/noSelfCompare: this finds NaN
    if (!(weight > 0) || value !== value) continue;
    let place = placeOf(cell, size, scale, origin);
    const x = f64x2.extract_lane(place, 0);
    if (x < 1 || x >= turn + 1) {
      // The next cells are likely to need the same number of turns.
      origin = f64x2.add(origin, f64x2(turn * Math.floor((x - 1) / turn), 0));
      place = f64x2.pmax(placeOf(cell, size, scale, origin), f64x2(1, 0));
    }
    if (!i64x2.all_true(v128.and(f64x2.ge(place, one), f64x2.lt(place, limits)))) continue;
    if (weight < lightest) lightest = weight;
    const whole = f64x2.floor(place);
    const t = f64x2.sub(place, whole);
    const s = f64x2.sub(f64x2.splat(1), t);
    const w0 = outer(s);
    const w1 = inner(t);
    const w2 = inner(s);
    const w3 = outer(t);
    const pair = f64x2(weight * value, weight);
    const a = f64x2.mul(pair, low(w0));
    const b = f64x2.mul(pair, low(w1));
    const c = f64x2.mul(pair, low(w2));
    const d = f64x2.mul(pair, low(w3));
    const at = cornerOf(whole, bytes(nodes), row);
    addToRow(at, high(w0), a, b, c, d);
    addToRow(at + row, high(w1), a, b, c, d);
    addToRow(at + 2 * row, high(w2), a, b, c, d);
    addToRow(at + 3 * row, high(w3), a, b, c, d);
  }
  return lightest;
}

export function readCells(cells: i32, capacity: i32, count: i32, frame: i32, nodes: i32, pitch: i32): void {
  const row = bytes(pitch);
  const size = bytes(capacity);
  const scale = v128.load(bytes(frame));
  const turn = load<f64>(bytes(frame), 48);
  const west = load<f64>(bytes(frame), 56);
  const least = v128.load(bytes(frame), 64);
  const most = v128.load(bytes(frame), 80);
  const origin = f64x2.sub(v128.load(bytes(frame), 16), f64x2(west, 0));
  const unscaled = f64x2.replace_lane(scale, 1, 1);
  for (let cell = bytes(cells), end = bytes(cells + count); cell < end; cell += 8) {
    // Each tile of the band works this out alike, so that exactly one of them has the cell.
    let own = placeOf(cell, size, unscaled, f64x2(west, 0));
    const x = f64x2.extract_lane(own, 0);
    if (x < 0 || x >= turn) own = f64x2.replace_lane(own, 0, Math.max(0, x - turn * Math.floor(x / turn)));
    if (!i64x2.all_true(v128.and(f64x2.ge(own, least), f64x2.lt(own, most)))) {
      store<f64>(cell + size, 0);
      continue;
    }
    const place = f64x2.sub(f64x2.mul(own, f64x2.replace_lane(scale, 0, 1)), origin);
    const whole = f64x2.floor(place);
    const t = f64x2.sub(place, whole);
    const s = f64x2.sub(f64x2.splat(1), t);
    const w0 = outer(s);
    const w1 = inner(t);
    const w2 = inner(s);
    const w3 = outer(t);
    const a = low(w0);
    const b = low(w1);
    const c = low(w2);
    const d = low(w3);
    const at = cornerOf(whole, bytes(nodes), row);
    let sum = f64x2.mul(high(w0), sumOfRow(at, a, b, c, d));
    sum = multiplyAdd(high(w1), sumOfRow(at + row, a, b, c, d), sum);
    sum = multiplyAdd(high(w2), sumOfRow(at + 2 * row, a, b, c, d), sum);
    sum = multiplyAdd(high(w3), sumOfRow(at + 3 * row, a, b, c, d), sum);
    store<f64>(cell, f64x2.extract_lane(sum, 0) / f64x2.extract_lane(sum, 1));
    v128.store64_lane(cell + size, sum, 1);
  }
}

export function filterNodes(jobs: i32, jobCount: i32, from: i32, to: i32, count: i32, stride: i32): void {
  const step = bytes(stride);
  for (let job = bytes(jobs), last = job + 20 * (jobCount as usize); job < last; job += 20) {
    const taps = bytes(load<i32>(job, 8));
    const lastTap = taps + bytes(load<i32>(job, 12));
    const adds = load<i32>(job, 16) !== 0;
    let source = bytes(from + load<i32>(job));
    for (let out = bytes(to + load<i32>(job, 4)), end = out + bytes(2 * count); out < end; out += 128, source += 128) {
      let a = adds ? v128.load(out, 0) : f64x2.splat(0);
      let b = adds ? v128.load(out, 16) : f64x2.splat(0);
      let c = adds ? v128.load(out, 32) : f64x2.splat(0);
      let d = adds ? v128.load(out, 48) : f64x2.splat(0);
      let e = adds ? v128.load(out, 64) : f64x2.splat(0);
      let f = adds ? v128.load(out, 80) : f64x2.splat(0);
      let g = adds ? v128.load(out, 96) : f64x2.splat(0);
      let h = adds ? v128.load(out, 112) : f64x2.splat(0);
      for (let tap = taps, at = source; tap < lastTap; tap += 8, at += step) {
        const weight = v128.load64_splat(tap);
        a = multiplyAdd(weight, v128.load(at, 0), a);
        b = multiplyAdd(weight, v128.load(at, 16), b);
        c = multiplyAdd(weight, v128.load(at, 32), c);
        d = multiplyAdd(weight, v128.load(at, 48), d);
        e = multiplyAdd(weight, v128.load(at, 64), e);
        f = multiplyAdd(weight, v128.load(at, 80), f);
        g = multiplyAdd(weight, v128.load(at, 96), g);
        h = multiplyAdd(weight, v128.load(at, 112), h);
      }
      storeEight(out, a, b, c, d);
      storeEight(out + 64, e, f, g, h);
    }
  }
}

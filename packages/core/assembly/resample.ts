// varconvolve's resampling, two samples at a time. src/varconvolve/interpolation.ts has the contracts and, in its plain
// JavaScript, the same formulas. The loops test at their ends, or V8 would rebuild each constant in every turn.
import { bytes, multiplyAdd, multiplySubtract, setEntry } from "./vector";

/** 2^52. Adding it to a whole number leaves that number in the double's low 32 bits, which is faster than converting. */
const TO_INTEGER: f64 = 4503599627370496;

// Steps are taken a block at a time, in several short passes: as one loop, they would wait on a long chain of results.
// `work` has a row of ROW bytes for the divided differences of each order, 1 to 5, and one for the plan of the writes.
// A row's entry j is the difference that ends on the block's sample j − 1.
const BLOCK: i32 = 256;
const ROW: usize = 8 * (BLOCK + 8);

/** `target` needs room for 2 · `count` + 1 doubles, and `work` for 2048. Returns the number of steps that it put in `list`. */
export function interpolateOnto(
  target: i32,
  start: f64,
  count: i32,
  samples: i32,
  places: i32,
  sampleCount: i32,
  rough: f64,
  work: i32,
  list: i32,
): i32 {
  const rows = bytes(work);
  let listed = 0;
  for (let first = 6; first < sampleCount - 4; first += BLOCK) {
    const steps = min(BLOCK, sampleCount - 4 - first);
    const u = bytes(places + first);
    const y = bytes(samples + first);
    findSlopes(rows, y - 24, u - 24, bytes(steps + 4), rough);
    divideTwice(rows, u - 8, bytes(steps + 4), 2);
    divideTwice(rows + 2 * ROW, u - 8, bytes(steps + 4), 4);
    planWrites(rows + 5 * ROW, u, bytes(steps), target, start, count);
    if (evaluate(rows, y, u, bytes(steps), start - target)) continue;
    for (let i = 0; i < steps; i++) {
      if (!areFinite(v128.load64_splat(rows + 4 * ROW + bytes(i + 4)))) setEntry(list, listed++, first + i);
    }
  }
  return listed;
}

/** The first differences, from sample 2 of `y` and `u` on. A rough step gets a mask of all ones, which is a NaN. */
function findSlopes(row: usize, y: usize, u: usize, size: usize, rough: f64): void {
  const limit = f64x2.splat(rough);
  let at: usize = 0;
  do {
    const before = f64x2.sub(v128.load(u + at, 8), v128.load(u + at));
    const step = f64x2.sub(v128.load(u + at, 16), v128.load(u + at, 8));
    const isRough = v128.or(f64x2.gt(step, f64x2.mul(limit, before)), f64x2.gt(before, f64x2.mul(limit, step)));
    v128.store(row + at, v128.or(f64x2.div(f64x2.sub(v128.load(y + at, 16), v128.load(y + at, 8)), step), isRough));
    at += 16;
  } while (at < size);
}

/** Fills the two rows after `row`, of this order and the next. Division is slow, so they share one. */
function divideTwice(row: usize, u: usize, size: usize, order: i32): void {
  const one = f64x2.splat(1);
  const earlier = u - bytes(order + 1);
  let source = one;
  let lower = one;
  let at: usize = 0;
  do {
    const near = f64x2.sub(v128.load(u + at), v128.load(earlier + at, 8));
    const far = f64x2.sub(v128.load(u + at), v128.load(earlier + at));
    const overBoth = f64x2.div(one, f64x2.mul(near, far));
    const nextSource = v128.load(row + at);
    const nextLower = f64x2.mul(f64x2.mul(riseOf(source, nextSource), far), overBoth);
    v128.store(row + at, nextLower, ROW);
    v128.store(row + at, f64x2.mul(riseOf(lower, nextLower), f64x2.mul(overBoth, near)), 2 * ROW);
    source = nextSource;
    lower = nextLower;
    at += 16;
  } while (at < size);
}

/** Each lane of `pair` less the sample before it, given the pair `before`. */
// @inline
function riseOf(before: v128, pair: v128): v128 {
  return f64x2.sub(pair, f64x2.shuffle(before, pair, 1, 2));
}

/**
 * Stores three integers for each pair of steps: where the writes of each end, and how many pairs of values each writes. That is
 * as many as the longer could hold, a number that changes too slowly to be mispredicted.
 */
function planWrites(plan: usize, u: usize, size: usize, target: i32, start: f64, count: i32): void {
  const one = f64x2.splat(1);
  const half = f64x2.splat(0.5);
  const room = f64x2.splat(count);
  const lowest = f64x2.splat(start);
  const highest = f64x2.splat(start + count);
  const toInteger = f64x2.splat(TO_INTEGER);
  const toAddress = f64x2.splat(target - start);
  let at: usize = 0;
  do {
    const from = v128.load(u + at);
    const steps = f64x2.sub(v128.load(u + at, 8), from);
    const first = f64x2.add(f64x2.pmin(f64x2.pmax(f64x2.ceil(from), lowest), highest), toAddress);
    const longer = f64x2.pmax(f64x2.pmax(steps, f64x2.shuffle(steps, steps, 1, 0)), one);
    const pairs = f64x2.ceil(f64x2.mul(f64x2.pmin(longer, room), half));
    const writes = f64x2.add(pairs, toInteger);
    v128.store(plan + at, i32x4.shuffle(f64x2.add(f64x2.add(first, pairs), writes), writes, 0, 2, 4, 6));
    at += 16;
  } while (at < size);
}

/**
 * Newton's form at the integers in each step; address 0 stands for the place `origin`. The writes go downwards, so that
 * whatever a step writes past its end is overwritten by the steps after it. Returns true only if all are finite.
 */
function evaluate(rows: usize, y: usize, places: usize, size: usize, origin: f64): bool {
  const one = f64x2.splat(1);
  const toPlace = f64x2.splat(origin);
  let probe = one;
  let at: usize = 0;
  do {
    const row = rows + at;
    const nodes = places + at - 8;
    let low = bytes(load<i32>(row, 5 * ROW));
    let high = bytes(load<i32>(row, 5 * ROW + 4));
    let writes = load<i32>(row, 5 * ROW + 8);
    let u = f64x2.add(f64x2.convert_low_i32x4_s(v128.load(row, 5 * ROW)), toPlace);
    probe = f64x2.add(probe, v128.load(row, 4 * ROW + 32));
    do {
      // Two neighbouring values of each step share their loads and their store.
      low -= 16;
      high -= 16;
      const upper = f64x2.sub(u, one);
      u = f64x2.sub(upper, one);
      const highest = v128.load(row, 4 * ROW + 32);
      let first = horner(u, v128.load(nodes), highest, v128.load(row, 3 * ROW + 32));
      let second = horner(upper, v128.load(nodes), highest, v128.load(row, 3 * ROW + 32));
      first = horner(u, v128.load(nodes, 32), first, v128.load(row, 2 * ROW + 32));
      second = horner(upper, v128.load(nodes, 32), second, v128.load(row, 2 * ROW + 32));
      first = horner(u, v128.load(nodes, 24), first, v128.load(row, ROW + 24));
      second = horner(upper, v128.load(nodes, 24), second, v128.load(row, ROW + 24));
      first = horner(u, v128.load(nodes, 16), first, v128.load(row, 16));
      second = horner(upper, v128.load(nodes, 16), second, v128.load(row, 16));
      first = horner(u, v128.load(nodes, 8), first, v128.load(y + at));
      second = horner(upper, v128.load(nodes, 8), second, v128.load(y + at));
      v128.store(low, f64x2.shuffle(first, second, 0, 2));
      v128.store(high, f64x2.shuffle(first, second, 1, 3));
    } while (--writes > 0);
    at += 16;
  } while (at < size);
  return areFinite(probe);
}

// @inline
function horner(u: v128, node: v128, higher: v128, coefficient: v128): v128 {
  return multiplyAdd(f64x2.sub(u, node), higher, coefficient);
}

// @inline
function areFinite(pair: v128): bool {
  return !v128.any_true(f64x2.sub(pair, pair));
}

/** Replaces each place by the value there. If `count` is odd, the double after them must be a place too. */
export function interpolateBack(places: i32, count: i32, values: i32, start: f64): bool {
  const one = f64x2.splat(1);
  const two = f64x2.splat(2);
  const six = f64x2.splat(6);
  const eight = f64x2.splat(8);
  const half = f64x2.splat(0.5);
  const tenth = f64x2.splat(0.1);
  const twelfth = f64x2.splat(1.0 / 12);
  const toIndex = f64x2.splat(TO_INTEGER - start + (values - 2));
  const end = bytes(places + count);
  let at = bytes(places);
  let probe = one;
  // Each pair's addresses are found a turn ahead, so that its loads need not wait for them.
  let whole = f64x2.floor(v128.load(at));
  let low = bytes(i32x4.extract_lane(f64x2.add(whole, toIndex), 0));
  let high = bytes(i32x4.extract_lane(f64x2.add(whole, toIndex), 2));
  do {
    const t = f64x2.sub(v128.load(at), whole);
    const s = f64x2.sub(one, t);
    const z = f64x2.mul(t, s);
    const below2 = f64x2.shuffle(v128.load(low), v128.load(high), 0, 2);
    const below1 = f64x2.shuffle(v128.load(low), v128.load(high), 1, 3);
    const own = f64x2.shuffle(v128.load(low, 16), v128.load(high, 16), 0, 2);
    const above1 = f64x2.shuffle(v128.load(low, 16), v128.load(high, 16), 1, 3);
    const above2 = f64x2.shuffle(v128.load(low, 32), v128.load(high, 32), 0, 2);
    const above3 = f64x2.shuffle(v128.load(low, 32), v128.load(high, 32), 1, 3);
    whole = f64x2.floor(v128.load(at, 16));
    low = bytes(i32x4.extract_lane(f64x2.add(whole, toIndex), 0));
    high = bytes(i32x4.extract_lane(f64x2.add(whole, toIndex), 2));
    const inner = multiplyAdd(s, own, f64x2.mul(t, above1));
    const middle = multiplyAdd(f64x2.add(s, one), below1, f64x2.mul(f64x2.add(t, one), above2));
    const outer = multiplyAdd(f64x2.add(s, two), below2, f64x2.mul(f64x2.add(t, two), above3));
    let bend = f64x2.mul(f64x2.add(z, eight), inner);
    bend = multiplySubtract(f64x2.mul(f64x2.add(z, six), half), middle, bend);
    bend = multiplyAdd(f64x2.mul(f64x2.add(z, two), tenth), outer, bend);
    const value = multiplyAdd(f64x2.mul(z, twelfth), bend, inner);
    v128.store(at, value);
    probe = f64x2.add(probe, value);
    at += 16;
  } while (at < end);
  return areFinite(probe);
}

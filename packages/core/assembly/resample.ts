// varconvolve's resampling, two samples at a time. src/varconvolve/interpolation.ts has the contracts and, in its plain
// JavaScript, the same formulas. The loops test at their ends, or V8 would rebuild each constant in every turn.
import { bytes, multiplyAdd, multiplySubtract, setEntry } from "./vector";

/** 2^52. Adding it to a whole number leaves that number in the double's low 32 bits, which is faster than converting. */
const TO_INTEGER: f64 = 4503599627370496;

/** The pair that starts one sample earlier than `pair`, given the pair `before` it. */
// @inline
function lagged(before: v128, pair: v128): v128 {
  return f64x2.shuffle(before, pair, 1, 2);
}

/** Whether either lane is NaN or infinite. */
// @inline
function isSpoilt(pair: v128): bool {
  return v128.any_true(f64x2.sub(pair, pair));
}

/**
 * Says where each pair of steps writes, in 16 bytes: the index at which each of the two ends, and how many values each
 * writes. That is as many as the longer could hold, a number that changes too slowly to be mispredicted.
 * It is a pass of its own because loads may have to wait until the address of every earlier store is known.
 */
// @inline
function planWrites(plan: i32, start: f64, count: i32, places: i32, sampleCount: i32): void {
  const one = f64x2.splat(1);
  const lowest = f64x2.splat(start);
  const room = f64x2.splat(count);
  const toInteger = f64x2.splat(TO_INTEGER);
  let i = 0;
  do {
    const from = v128.load(bytes(places + i), 16);
    const steps = f64x2.sub(v128.load(bytes(places + i), 24), from);
    const first = f64x2.pmin(f64x2.pmax(f64x2.sub(f64x2.ceil(from), lowest), f64x2.splat(0)), room);
    const longer = f64x2.pmax(f64x2.pmax(steps, lagged(steps, steps)), one);
    const writes = f64x2.add(f64x2.pmin(f64x2.ceil(longer), room), toInteger);
    v128.store(bytes(plan + i), i32x4.shuffle(f64x2.add(first, writes), writes, 0, 2, 4, 6));
    i += 2;
  } while (i < sampleCount - 6);
}

/** `target` needs room for 2 · `count` doubles, and `plan` for `sampleCount`. Returns the number of steps that it put in `list`. */
export function interpolateOnto(
  target: i32,
  start: f64,
  count: i32,
  samples: i32,
  places: i32,
  sampleCount: i32,
  rough: f64,
  plan: i32,
  list: i32,
): i32 {
  planWrites(plan, start, count, places, sampleCount);
  const one = f64x2.splat(1);
  const limit = f64x2.splat(rough);
  const lowest = f64x2.splat(start);
  let listed = 0;
  let d1 = f64x2.splat(0);
  let d2 = d1;
  let d3 = d1;
  let d4 = d1;
  let i = 0;
  do {
    const at = bytes(places + i);
    const y = bytes(samples + i);
    const u1 = v128.load(at, 8);
    const u2 = v128.load(at, 16);
    const u3 = v128.load(at, 24);
    const u4 = v128.load(at, 32);
    const u5 = v128.load(at, 40);
    const h0 = f64x2.sub(u4, u3);
    const h1 = f64x2.sub(u5, u4);
    const h2 = f64x2.sub(u5, u3);
    const h3 = f64x2.sub(u5, u2);
    const h4 = f64x2.sub(u5, u1);
    const h5 = f64x2.sub(u5, v128.load(at));
    // Division is slow, so two reciprocals share one.
    const over23 = f64x2.div(one, f64x2.mul(h2, h3));
    const over45 = f64x2.div(one, f64x2.mul(h4, h5));
    // A mask of all ones is a NaN.
    const isRough = v128.or(f64x2.gt(h1, f64x2.mul(limit, h0)), f64x2.gt(h0, f64x2.mul(limit, h1)));
    const e1 = v128.or(f64x2.div(f64x2.sub(v128.load(y, 40), v128.load(y, 32)), h1), isRough);
    const e2 = f64x2.mul(f64x2.sub(e1, lagged(d1, e1)), f64x2.mul(over23, h3));
    const curvature = lagged(d2, e2);
    const e3 = f64x2.mul(f64x2.sub(e2, curvature), f64x2.mul(over23, h2));
    const e4 = f64x2.mul(f64x2.sub(e3, lagged(d3, e3)), f64x2.mul(over45, h5));
    const e5 = f64x2.mul(f64x2.sub(e4, lagged(d4, e4)), f64x2.mul(over45, h4));

    // The writes go downwards, so that whatever a step writes past its end is overwritten by the steps after it.
    const ends = bytes(plan + i);
    let low = bytes(target + load<i32>(ends));
    let high = bytes(target + load<i32>(ends, 4));
    let writes = load<i32>(ends, 8);
    let u = f64x2.add(f64x2.convert_low_i32x4_s(v128.load(ends)), lowest);
    let probe = e5;
    do {
      low -= 8;
      high -= 8;
      u = f64x2.sub(u, one);
      let value = multiplyAdd(f64x2.sub(u, u1), e5, e4);
      value = multiplyAdd(f64x2.sub(u, u5), value, e3);
      value = multiplyAdd(f64x2.sub(u, u4), value, curvature);
      value = multiplyAdd(f64x2.sub(u, u3), value, d1);
      value = multiplyAdd(f64x2.sub(u, u2), value, v128.load(y, 16));
      v128.store64_lane(low, value, 0);
      v128.store64_lane(high, value, 1);
      probe = f64x2.add(probe, value);
    } while (--writes > 0);
    if (isSpoilt(probe)) {
      setEntry(list, listed++, i + 2);
      setEntry(list, listed++, i + 3);
    }
    d1 = e1;
    d2 = e2;
    d3 = e3;
    d4 = e4;
    i += 2;
  } while (i < sampleCount - 6);
  return listed;
}

/** Replaces each place by the value there. If `count` is odd, the double after them must be a place too. */
export function interpolateBack(places: i32, count: i32, values: i32, start: f64): bool {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const two = f64x2.splat(2);
  const six = f64x2.splat(6);
  const half = f64x2.splat(0.5);
  const tenth = f64x2.splat(0.1);
  const twelfth = f64x2.splat(1.0 / 12);
  const toIndex = f64x2.splat(TO_INTEGER - start + (values - 2));
  let probe = zero;
  const end = bytes(places + count);
  let at = bytes(places);
  do {
    const place = v128.load(at);
    const whole = f64x2.floor(place);
    const index = f64x2.add(whole, toIndex);
    const low = bytes(i32x4.extract_lane(index, 0));
    const high = bytes(i32x4.extract_lane(index, 2));
    const t = f64x2.sub(place, whole);
    const s = f64x2.sub(one, t);
    const z = f64x2.mul(t, s);
    const z2 = f64x2.add(z, two);
    const z6 = f64x2.add(z, six);
    const below2 = f64x2.shuffle(v128.load(low), v128.load(high), 0, 2);
    const below1 = f64x2.shuffle(v128.load(low), v128.load(high), 1, 3);
    const own = f64x2.shuffle(v128.load(low, 16), v128.load(high, 16), 0, 2);
    const above1 = f64x2.shuffle(v128.load(low, 16), v128.load(high, 16), 1, 3);
    const above2 = f64x2.shuffle(v128.load(low, 32), v128.load(high, 32), 0, 2);
    const above3 = f64x2.shuffle(v128.load(low, 32), v128.load(high, 32), 1, 3);
    const inner = multiplyAdd(s, own, f64x2.mul(t, above1));
    const middle = multiplyAdd(f64x2.add(s, one), below1, f64x2.mul(f64x2.add(t, one), above2));
    const outer = multiplyAdd(f64x2.add(s, two), below2, f64x2.mul(f64x2.add(t, two), above3));
    const wings = multiplySubtract(f64x2.mul(z2, tenth), outer, f64x2.mul(f64x2.mul(z6, half), middle));
    const value = f64x2.mul(multiplySubtract(z, wings, f64x2.mul(f64x2.mul(z2, z6), inner)), twelfth);
    v128.store(at, v128.bitselect(own, value, f64x2.eq(t, zero)));
    probe = f64x2.add(probe, value);
    at += 16;
  } while (at < end);
  return !isSpoilt(probe);
}

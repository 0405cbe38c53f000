// The passes that build varconvolve's warped axis. src/varconvolve/axis-loops.ts has their contracts.
import { bytes } from "./vector";

export function rescale(values: i32, count: i32, factor: f64, divisor: f64): void {
  const top = f64x2.splat(factor);
  const bottom = f64x2.splat(divisor);
  const end = bytes(values + count);
  let at = bytes(values);
  do {
    const product = f64x2.mul(v128.load(at), top);
    if (divisor === 1) v128.store(at, product);
    else v128.store(at, f64x2.div(product, bottom));
    at += 16;
  } while (at < end);
}

/** Replaces x[i] by the place of sample i + 1, for an even number of `steps`. Updates the three `extremes`. */
export function sumSteps(x: i32, widths: i32, steps: i32, origin: f64, extremes: i32): void {
  const zero = f64x2.splat(0);
  const found = bytes(extremes);
  let shortest = v128.load64_splat(found);
  let longest = v128.load64_splat(found, 8);
  let narrowest = v128.load64_splat(found, 16);
  let place = f64x2.splat(origin);
  const toWidths = bytes(widths) - bytes(x);
  for (let at = bytes(x), end = bytes(x + steps); at < end; at += 16) {
    const width = v128.load(at + toWidths, 8);
    const spacing = f64x2.sub(v128.load(at, 8), v128.load(at));
    const step = f64x2.div(f64x2.add(spacing, spacing), f64x2.add(v128.load(at + toWidths), width));
    const sums = f64x2.add(step, f64x2.shuffle(zero, step, 0, 2));
    v128.store(at, f64x2.add(place, sums));
    place = f64x2.add(place, f64x2.shuffle(sums, sums, 1, 1));
    shortest = f64x2.pmin(shortest, step);
    longest = f64x2.pmax(longest, step);
    narrowest = f64x2.pmin(narrowest, width);
  }
  store<f64>(found, min(f64x2.extract_lane(shortest, 0), f64x2.extract_lane(shortest, 1)));
  store<f64>(found, max(f64x2.extract_lane(longest, 0), f64x2.extract_lane(longest, 1)), 8);
  store<f64>(found, min(f64x2.extract_lane(narrowest, 0), f64x2.extract_lane(narrowest, 1)), 16);
}

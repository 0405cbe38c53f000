// Along a single line, most of a Gaussian's time goes on its taps. Two kinds of narrow window can do with far fewer of them.
import { at, hasValidity, type Piece, put, sizeAt } from "./line-piece";
import { writeMeans } from "./line-rows";
import { exponential, gaussianTaps, toExponent } from "./line-sums";
import { bytes, multiplyAdd } from "./vector";

/** With more nodes than this on one side of an output, proxies are quicker. */
const FARTHEST = 128;

/** Writes the means from `start` up to `end` of the line that is in the rows, if it is of such a kind. */
export function meanNarrowly(piece: Piece, start: i32, end: i32): bool {
  if (hasValidity(piece)) return false;
  if (piece.isEven) {
    for (let node = start; node < end; node++) if (at(piece.reaches, node & piece.varies) > FARTHEST) return false;
    if (piece.variances) byRatios<f64>(piece, start, end);
    else byRatios<bool>(piece, start, end);
    return true;
  }
  if (piece.varies) return false;
  for (let node = FARTHEST; node < piece.count; node += 16)
    if (at(piece.x, node) - at(piece.x, node - FARTHEST) < load<f64>(piece.reaches)) return false;
  if (piece.variances) byPairs<f64>(piece, start, end);
  else byPairs<bool>(piece, start, end);
  return true;
}

/** On an even axis each tap is the last times a ratio, and so is each ratio. `Spread` is a float if there are variances. */
function byRatios<Spread>(piece: Piece, start: i32, end: i32): void {
  const width: usize = isFloat<Spread>() ? 32 : 16;
  const firsts = piece.taps;
  const sums = piece.moments;
  const zero = f64x2.splat(0);
  for (let node = start; node < end; node++) put(firsts, node - start, toExponent(sizeAt(piece, node)));
  gaussianTaps(firsts, end - start, piece.terms);
  for (let node = start; node < end; node++) {
    const radius = (ceil(at(piece.reaches, node & piece.varies)) as i32) - 1;
    const own = piece.rows + node * width;
    const before = width * min(radius, node);
    const after = width * min(radius, piece.count - 1 - node);
    let tap = v128.load64_splat(firsts + bytes(node - start));
    const change = f64x2.mul(tap, tap);
    let ratio = f64x2.mul(tap, change);
    let sum = v128.load(own);
    let spread = isFloat<Spread>() ? v128.load(own, 16) : zero;
    let apart = width;
    for (const both = min(before, after); apart <= both; apart += width) {
      sum = multiplyAdd(tap, f64x2.add(v128.load(own - apart), v128.load(own + apart)), sum);
      if (isFloat<Spread>()) {
        const two = f64x2.add(v128.load(own - apart, 16), v128.load(own + apart, 16));
        spread = multiplyAdd(f64x2.mul(tap, tap), two, spread);
      }
      tap = f64x2.mul(tap, ratio);
      ratio = f64x2.mul(ratio, change);
    }
    for (const either = max(before, after); apart <= either; apart += width) {
      const row = before > after ? own - apart : own + apart;
      sum = multiplyAdd(tap, v128.load(row), sum);
      if (isFloat<Spread>()) spread = multiplyAdd(f64x2.mul(tap, tap), v128.load(row, 16), spread);
      tap = f64x2.mul(tap, ratio);
      ratio = f64x2.mul(ratio, change);
    }
    v128.store(sums, sum);
    if (isFloat<Spread>()) v128.store(sums, spread, 16);
    writeMeans(piece, node, 0, own, sums);
  }
}

/** Under one width, two nodes have the same tap in each other's windows. */
function byPairs<Spread>(piece: Piece, start: i32, end: i32): void {
  const width: usize = isFloat<Spread>() ? 32 : 16;
  const x = piece.x;
  const rows = piece.rows;
  const taps = piece.taps;
  const reach = load<f64>(piece.reaches);
  const scale = f64x2.splat(toExponent(load<f64>(piece.sizes)));
  // Each node's sums lie after the rows, where the proxies would. They start as its own row.
  const toSums = (piece.count + 1) * width;
  memory.fill(rows + toSums - width, 0, width);
  memory.copy(rows + toSums, rows, toSums);
  for (let node = 0; node < end; node++) {
    const centre = at(x, node);
    const own = rows + node * width;
    let last = taps;
    for (let next = x + bytes(node + 1); load<f64>(next) - centre < reach; next += 16, last += 16) {
      const distance = f64x2.sub(v128.load(next), f64x2.splat(centre));
      const z = f64x2.mul(distance, scale);
      v128.store(last, v128.and(exponential(f64x2.mul(z, z), piece.terms), f64x2.lt(distance, f64x2.splat(reach))));
    }
    exchange<bool>(own, toSums, width, taps, last);
    if (isFloat<Spread>()) exchange<f64>(own + 16, toSums, width, taps, last);
    if (node >= start) writeMeans(piece, node, 0, own, own + toSums);
  }
}

/** Adds a row to the sums of those that follow it, and those rows to its own, each times a tap or its square. */
// @inline
function exchange<Spread>(own: usize, toSums: usize, width: usize, taps: usize, end: usize): void {
  const given = v128.load(own);
  let even = v128.load(own + toSums);
  let odd = f64x2.splat(0);
  for (let row = own + width; taps < end; taps += 16, row += 2 * width) {
    let first = v128.load64_splat(taps);
    let second = v128.load64_splat(taps, 8);
    // The second row may lie out of reach, and a variance of NaN must not pass its tap of 0.
    const isNear = f64x2.gt(second, f64x2.splat(0));
    const near = isFloat<Spread>() ? v128.and(given, isNear) : given;
    const other = isFloat<Spread>() ? v128.and(v128.load(row + width), isNear) : v128.load(row + width);
    if (isFloat<Spread>()) {
      first = f64x2.mul(first, first);
      second = f64x2.mul(second, second);
    }
    even = multiplyAdd(first, v128.load(row), even);
    odd = multiplyAdd(second, other, odd);
    v128.store(row + toSums, multiplyAdd(first, given, v128.load(row + toSums)));
    v128.store(row + width + toSums, multiplyAdd(second, near, v128.load(row + width + toSums)));
  }
  v128.store(own + toSums, f64x2.add(even, odd));
}

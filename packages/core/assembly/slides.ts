// Extremes, sums and moments of each window along lines, two lines at a time. Its contract is in window-routines.ts.
// A window is the end of a table that runs back from a pivot, joined to a total that runs on from it (van Herk; Gil and
// Werman). Nothing is subtracted, so a result holds no trace of samples outside its window.
import {
  DEVIATION,
  firstValid,
  GREATEST,
  ifValid,
  joined,
  LEAST,
  MEAN,
  MOMENTS,
  nothing,
  pairAt,
  SAMPLES,
  SUMS,
  shiftedSquares,
  shiftedSum,
  squaresOf,
  storePair,
  sumOf,
  weightOf,
} from "./totals";
import { bytes, entry } from "./vector";
import { slideBlock } from "./whole-slides";

/** `job` is a list of integers, in the order of `SlideJob`'s fields. */
// @inline
function slidePair(kind: i32, isEven: bool, job: i32, line: i32, lanes: i32, endShare: f64): bool {
  const source = bytes(entry(job, 0) + line * entry(job, 2));
  const step = bytes(entry(job, 1));
  const lane = bytes(lanes * entry(job, 2));
  const plane = bytes(entry(job, 3));
  const targetStep = bytes(entry(job, 5));
  const targetLane = bytes(lanes * entry(job, 6));
  const count = entry(job, 8);
  const ends = (endShare > 0) as i32;
  const size = entry(job, 9) - ends;
  const table = bytes(entry(job, 15));
  const result = entry(job, 16);
  const entryBytes: usize = kind < SAMPLES ? 32 : 80;
  const zero = f64x2.splat(0);
  const gap = f64x2.splat(NaN);
  let undefinedSums = zero;
  let to = bytes(entry(job, 4) + line * entry(job, 6));
  for (let i = 0; i < count; ) {
    const back = isEven ? i + ends : entry(entry(job, 10), i);
    const pivot = isEven ? i + size : entry(entry(job, 11), i);
    if (isEven && kind !== MOMENTS && (kind < SUMS || (!ends && result <= DEVIATION))) {
      const shared = pairAt(source + (pivot - 1) * step, lane);
      if (kind < SAMPLES || !v128.any_true(f64x2.ne(shared, shared))) {
        const outputs = min(size, count - i);
        const found = slideBlock(
          kind,
          result,
          source + i * step,
          step,
          lane,
          size,
          outputs,
          to,
          targetStep,
          targetLane,
          table,
        );
        undefinedSums = v128.or(undefinedSums, found);
        i += outputs;
        to += outputs * targetStep;
        continue;
      }
    }
    let n = zero;
    let s = nothing(kind);
    let c = gap;
    let q = zero;
    let w = zero;
    let row = table;
    for (let at = source + pivot * step, first = source + back * step; ; row += entryBytes) {
      v128.store(row, n);
      v128.store(row, s, 16);
      if (kind >= SAMPLES) v128.store(row, c, 32);
      if (kind >= SAMPLES) v128.store(row, q, 48);
      if (kind === MOMENTS) v128.store(row, w, 64);
      if (at === first) break;
      at -= step;
      const x = pairAt(at, lane);
      if (kind >= SAMPLES) c = firstValid(c, x);
      n = f64x2.add(n, weightOf(kind, x, at, lane, plane));
      s = joined(kind, s, sumOf(kind, x, c, at, lane, plane));
      if (kind >= SAMPLES) q = f64x2.add(q, squaresOf(kind, x, c, at, lane, plane));
      if (kind === MOMENTS) w = f64x2.add(w, pairAt(at + 4 * plane, lane));
    }
    n = q = w = zero;
    s = nothing(kind);
    c = gap;
    let next = source + pivot * step;
    for (let high = next, stop = isEven ? min(count, i + pivot - back + 1) : count; i < stop; i++, to += targetStep) {
      if (!isEven) {
        const low = entry(entry(job, 10), i);
        high = source + entry(entry(job, 11), i) * step;
        if (low > pivot || low < back || high < next) break;
        row = table + (pivot - low) * entryBytes;
      }
      for (; next < high; next += step) {
        const x = pairAt(next, lane);
        if (kind >= SAMPLES) c = firstValid(c, x);
        n = f64x2.add(n, weightOf(kind, x, next, lane, plane));
        s = joined(kind, s, sumOf(kind, x, c, next, lane, plane));
        if (kind >= SAMPLES) q = f64x2.add(q, squaresOf(kind, x, c, next, lane, plane));
        if (kind === MOMENTS) w = f64x2.add(w, pairAt(next + 4 * plane, lane));
      }
      let weight = f64x2.add(v128.load(row), n);
      let centre = kind >= SAMPLES ? firstValid(v128.load(row, 32), c) : zero;
      const d = ifValid(c, f64x2.sub(c, centre));
      let sum = joined(kind, v128.load(row, 16), kind >= SAMPLES ? shiftedSum(n, s, d) : s);
      let squares = kind >= SAMPLES ? f64x2.add(v128.load(row, 48), shiftedSquares(n, s, q, d)) : zero;
      let squaredWeights = kind === MOMENTS ? f64x2.add(v128.load(row, 64), w) : weight;
      if (isEven) row -= entryBytes;
      if (isEven) high += step;

      // The samples that count in part.
      if (kind >= SUMS && (isEven ? ends : entry(job, 12))) {
        const last = isEven ? 2 : entry(entry(job, 12), i + 1);
        for (let part = isEven ? 0 : entry(entry(job, 12), i); part < last; part++) {
          const at = source + (isEven ? i + part * size : entry(entry(job, 13), part)) * step;
          const share = isEven ? f64x2.splat(endShare) : v128.load64_splat(bytes(entry(job, 14) + part));
          const x = pairAt(at, lane);
          const own = weightOf(kind, x, at, lane, plane);
          if (kind >= SAMPLES) centre = firstValid(centre, x);
          weight = f64x2.add(weight, f64x2.mul(share, own));
          sum = f64x2.add(sum, f64x2.mul(share, sumOf(kind, x, centre, at, lane, plane)));
          if (kind < SAMPLES) continue;
          squares = f64x2.add(squares, f64x2.mul(share, squaresOf(kind, x, centre, at, lane, plane)));
          const squared = kind === MOMENTS ? pairAt(at + 4 * plane, lane) : own;
          squaredWeights = f64x2.add(squaredWeights, f64x2.mul(f64x2.mul(share, share), squared));
        }
      }

      if (kind < SAMPLES) {
        if (kind === SUMS) undefinedSums = v128.or(undefinedSums, f64x2.ne(sum, sum));
        if (kind === SUMS && result === MEAN) sum = f64x2.div(sum, weight);
        storePair(to, targetLane, v128.or(sum, v128.and(gap, f64x2.eq(weight, zero))));
      } else if (result === DEVIATION) {
        const spread = f64x2.pmax(f64x2.sub(f64x2.mul(weight, squares), f64x2.mul(sum, sum)), zero);
        const whole = f64x2.mul(weight, weight);
        let divisor = f64x2.sub(whole, squaredWeights);
        // One sample alone has no deviation, however its shares were rounded.
        if (kind === MOMENTS) divisor = v128.and(divisor, f64x2.gt(divisor, f64x2.mul(whole, f64x2.splat(1e-14))));
        storePair(to, targetLane, f64x2.sqrt(f64x2.div(spread, divisor)));
      } else {
        const targetPlane = bytes(entry(job, 7));
        storePair(to, targetLane, centre);
        storePair(to + targetPlane, targetLane, weight);
        storePair(to + 2 * targetPlane, targetLane, sum);
        storePair(to + 3 * targetPlane, targetLane, squares);
        storePair(to + 4 * targetPlane, targetLane, squaredWeights);
      }
    }
  }
  return v128.any_true(undefinedSums);
}

// @inline
function slideKind(isEven: bool, kind: i32, job: i32, line: i32, lanes: i32, endShare: f64): bool {
  if (kind === LEAST) return slidePair(LEAST, isEven, job, line, lanes, endShare);
  if (kind === GREATEST) return slidePair(GREATEST, isEven, job, line, lanes, endShare);
  if (kind === SUMS) return slidePair(SUMS, isEven, job, line, lanes, endShare);
  if (kind === SAMPLES) return slidePair(SAMPLES, isEven, job, line, lanes, endShare);
  return slidePair(MOMENTS, isEven, job, line, lanes, endShare);
}

export function slideLines(kind: i32, job: i32, lines: i32, endShare: f64): bool {
  let hasUndefined = false;
  for (let line = 0; line < lines; line += 2) {
    const lanes = min(1, lines - 1 - line);
    const isUndefined = entry(job, 10)
      ? slideKind(false, kind, job, line, lanes, 0)
      : slideKind(true, kind, job, line, lanes, endShare);
    if (isUndefined) hasUndefined = true;
  }
  return hasUndefined;
}

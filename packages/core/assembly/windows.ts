// Sums at a few outputs, over the samples that are not zero. Eight neighbouring outputs share each sample, and two
// sources share each tap.
import { bytes, entry, multiplyAdd, setEntry, storeEight } from "./vector";

/** Beyond every position. */
const NEVER: i32 = 1 << 30;

export function indexRuns(buffer: i32, size: i32, index: i32): void {
  const fours = (size + 3) >> 2;
  let found = -NEVER;
  for (let i = 0; i < 3; i++) setEntry(index, fours + i, found);
  for (let four = fours - 1; four >= 0; four--) {
    const at = bytes(buffer + 4 * four);
    const isEmpty = !v128.any_true(i64x2.shl(v128.or(v128.load(at), v128.load(at, 16)), 1));
    found = select(found, select(-4, 4, isEmpty) * (four + 1), isEmpty === found < 0);
    setEntry(index, four, found);
  }
}

export function sumWindows(
  first: i32,
  second: i32,
  firstTarget: i32,
  secondTarget: i32,
  isAdded: bool,
  index: i32,
  list: i32,
  count: i32,
  kernel: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
): void {
  const toSecond = bytes(second) - bytes(first);
  const kept = i64x2.splat(isAdded ? -1 : 0);
  // Windows that start before `emptyUntil` are known to hold nothing.
  let emptyUntil = 0;
  for (let i = 0, done = 0; i < count; i++) {
    const corner = entry(list, i);
    if (corner < done) continue;
    done = corner + 8;
    const a = bytes(firstTarget + corner);
    const b = bytes(secondTarget + corner);
    let a0 = v128.and(v128.load(a), kept);
    let a1 = v128.and(v128.load(a, 16), kept);
    let a2 = v128.and(v128.load(a, 32), kept);
    let a3 = v128.and(v128.load(a, 48), kept);
    let b0 = v128.and(v128.load(b), kept);
    let b1 = v128.and(v128.load(b, 16), kept);
    let b2 = v128.and(v128.load(b, 32), kept);
    let b3 = v128.and(v128.load(b, 48), kept);
    if (corner >= emptyUntil) {
      let clearance = NEVER;
      for (let row = 0; row < rowCount; row++) {
        let position = corner + entry(rows, row);
        const end = position + width + 7;
        let run = entry(index, position >> 2);
        clearance = min(clearance, -run - end);
        if (-run >= end) continue;
        const taps = kernel + (rowCount - row) * (width + 8) - 1 + position;
        while (true) {
          if (run < 0) position = -run;
          else {
            let tap = bytes(taps - position);
            let sample = bytes(first + position);
            position = min(run, end);
            const stop = bytes(first + position);
            do {
              const x = v128.load64_splat(sample);
              const y = v128.load64_splat(sample + toSecond);
              const t0 = v128.load(tap);
              const t1 = v128.load(tap, 16);
              const t2 = v128.load(tap, 32);
              const t3 = v128.load(tap, 48);
              a0 = multiplyAdd(x, t0, a0);
              a1 = multiplyAdd(x, t1, a1);
              a2 = multiplyAdd(x, t2, a2);
              a3 = multiplyAdd(x, t3, a3);
              b0 = multiplyAdd(y, t0, b0);
              b1 = multiplyAdd(y, t1, b1);
              b2 = multiplyAdd(y, t2, b2);
              b3 = multiplyAdd(y, t3, b3);
              tap -= 8;
              sample += 8;
            } while (sample < stop);
          }
          if (position >= end) break;
          run = entry(index, position >> 2);
        }
      }
      emptyUntil = corner + clearance;
    }
    storeEight(a, a0, a1, a2, a3);
    storeEight(b, b0, b1, b2, b3);
  }
}

export function splitBands(source: i32, faint: i32, bright: i32, size: i32, limit: f64, largest: i32): i32 {
  const limits = f64x2.splat(limit);
  const toFaint = bytes(faint) - bytes(source);
  const toBright = bytes(bright) - bytes(source);
  let peak = f64x2.splat(0);
  let counts = i64x2.splat(0);
  for (let at = bytes(source); at < bytes(source + size); at += 16) {
    const pair = v128.load(at);
    const isBright = f64x2.gt(f64x2.abs(pair), limits);
    const rest = v128.andnot(pair, isBright);
    v128.store(at + toFaint, rest);
    v128.store(at + toBright, v128.and(pair, isBright));
    peak = f64x2.pmax(peak, f64x2.abs(rest));
    counts = i64x2.sub(counts, isBright);
  }
  store<f64>(bytes(largest), max(f64x2.extract_lane(peak, 0), f64x2.extract_lane(peak, 1)));
  return (i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1)) as i32;
}

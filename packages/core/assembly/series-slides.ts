// The commonest case of slides.ts: even windows along consecutive samples, whose gaps stay gaps. Every other window holds its
// own sample, so only a mean needs a count. Each half of the line has a lane, and is read and written two samples at a time.
// Its contract is in window-routines.ts. Each kind is a function of its own, which keeps its loops in registers.
import { GREATEST, ifValid, joined, LEAST, nothing, pairAt, SUMS } from "./totals";
import { bytes } from "./vector";

// @inline
function firsts(near: v128, far: v128): v128 {
  return f64x2.shuffle(near, far, 0, 2);
}

// @inline
function seconds(near: v128, far: v128): v128 {
  return f64x2.shuffle(near, far, 1, 3);
}

// @inline
function termOf(kind: i32, isMean: bool, x: v128, unit: v128): v128 {
  if (isMean) return ifValid(x, f64x2.mul(x, unit));
  return kind === SUMS ? ifValid(x, x) : joined(kind, nothing(kind), x);
}

// @inline
function storeKept(to: usize, value: v128, own: v128): void {
  v128.store(to, v128.or(value, f64x2.ne(own, own)));
}

/**
 * A table has a row for each two samples of a block. It gets their terms as they enter the windows, which a pass backwards turns
 * into the totals up to the block's end. For a mean it has the count of valid samples before each too, which is exact.
 */
// @inline
function slideSeries(
  kind: i32,
  isMean: bool,
  source: i32,
  target: i32,
  count: i32,
  size: i32,
  centre: i32,
  room: i32,
): void {
  const half = ((count + 3) >> 2) << 1;
  const lane = bytes(count - half);
  const block = bytes(size & ~1);
  // An odd window holds the sample a block past its first.
  const isOdd = (size & 1) === 1;
  const own = bytes(centre);
  const toTarget = bytes(target) - bytes(source);
  const table = bytes(room);
  const rowBytes: usize = isMean ? 64 : 32;
  const tableEnd = table + (block >> 4) * rowBytes;
  // A mean counts samples in this power of two, so that the sum of the largest doubles is in range.
  const unit = f64x2.splat(reinterpret<f64>(((1023 - 32 + clz(size)) as u64) << 52));
  let n = f64x2.splat(0);
  for (let at = bytes(source), row = table; row < tableEnd; at += 16, row += rowBytes) {
    const x = pairAt(at, lane);
    const y = pairAt(at + 8, lane);
    v128.store(row, termOf(kind, isMean, x, unit));
    v128.store(row, termOf(kind, isMean, y, unit), 16);
    if (!isMean) continue;
    v128.store(row, n, 32);
    n = f64x2.add(n, ifValid(x, unit));
    v128.store(row, n, 48);
    n = f64x2.add(n, ifValid(y, unit));
  }
  for (let at = bytes(source), end = bytes(source + half); at < end; ) {
    let s = nothing(kind);
    let row = tableEnd;
    do {
      row -= rowBytes;
      const x = v128.load(row);
      const y = v128.load(row, 16);
      const later = joined(kind, s, y);
      // Two terms are joined first, so that the next row waits for one step only.
      s = joined(kind, s, joined(kind, x, y));
      v128.store(row, s);
      v128.store(row, later, 16);
    } while (row > table);
    s = nothing(kind);
    for (const stop = min(end, at + block); at < stop; at += 16, row += rowBytes) {
      const other = at + lane;
      const near = v128.load(at + block);
      const far = v128.load(other + block);
      const x = firsts(near, far);
      const y = seconds(near, far);
      const withX = joined(kind, s, termOf(kind, isMean, x, unit));
      const withY = joined(kind, s, joined(kind, termOf(kind, isMean, x, unit), termOf(kind, isMean, y, unit)));
      let first = joined(kind, v128.load(row), isOdd ? withX : s);
      let second = joined(kind, v128.load(row, 16), isOdd ? withY : withX);
      s = withY;
      v128.store(row, termOf(kind, isMean, x, unit));
      v128.store(row, termOf(kind, isMean, y, unit), 16);
      if (isMean) {
        const afterX = f64x2.add(n, ifValid(x, unit));
        const afterY = f64x2.add(afterX, ifValid(y, unit));
        first = f64x2.div(first, f64x2.sub(isOdd ? afterX : n, v128.load(row, 32)));
        second = f64x2.div(second, f64x2.sub(isOdd ? afterY : afterX, v128.load(row, 48)));
        v128.store(row, n, 32);
        v128.store(row, afterX, 48);
        n = afterY;
      }
      const nearOwn = v128.load(at + own);
      const farOwn = v128.load(other + own);
      storeKept(at + toTarget, firsts(first, second), nearOwn);
      storeKept(other + toTarget, seconds(first, second), farOwn);
    }
  }
}

export function slideLeast(source: i32, target: i32, count: i32, size: i32, centre: i32, room: i32): void {
  slideSeries(LEAST, false, source, target, count, size, centre, room);
}

export function slideGreatest(source: i32, target: i32, count: i32, size: i32, centre: i32, room: i32): void {
  slideSeries(GREATEST, false, source, target, count, size, centre, room);
}

export function slideSums(source: i32, target: i32, count: i32, size: i32, centre: i32, room: i32): void {
  slideSeries(SUMS, false, source, target, count, size, centre, room);
}

export function slideMeans(source: i32, target: i32, count: i32, size: i32, centre: i32, room: i32): void {
  slideSeries(SUMS, true, source, target, count, size, centre, room);
}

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
function termOf(kind: i32, x: v128): v128 {
  return kind === SUMS ? ifValid(x, x) : x;
}

// @inline
function storeKept(to: usize, value: v128, own: v128): void {
  v128.store(to, v128.or(value, f64x2.ne(own, own)));
}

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
  const ahead = bytes(size);
  const own = bytes(centre);
  const toTarget = bytes(target) - bytes(source);
  const rowBytes: usize = isMean ? 64 : 32;
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  for (let start = bytes(source), end = bytes(source + half); start < end; start += block) {
    let s = nothing(kind);
    let n = zero;
    if (size & 1) {
      const x = pairAt(start + block, lane);
      s = joined(kind, s, termOf(kind, x));
      n = ifValid(x, one);
    }
    let row = bytes(room);
    for (let at = start + block; at > start; row += rowBytes) {
      at -= 16;
      const near = v128.load(at);
      const far = v128.load(at + lane);
      const x = seconds(near, far);
      const y = firsts(near, far);
      s = joined(kind, s, termOf(kind, x));
      v128.store(row, s, 16);
      s = joined(kind, s, termOf(kind, y));
      v128.store(row, s);
      if (!isMean) continue;
      n = f64x2.add(n, ifValid(x, one));
      v128.store(row, n, 48);
      n = f64x2.add(n, ifValid(y, one));
      v128.store(row, n, 32);
    }
    s = nothing(kind);
    n = zero;
    for (let at = start, stop = min(end, start + block); at < stop; at += 16) {
      row -= rowBytes;
      const other = at + lane;
      const near = v128.load(at + ahead);
      const far = v128.load(other + ahead);
      const x = firsts(near, far);
      const y = seconds(near, far);
      let first = joined(kind, v128.load(row), s);
      s = joined(kind, s, termOf(kind, x));
      let second = joined(kind, v128.load(row, 16), s);
      s = joined(kind, s, termOf(kind, y));
      if (isMean) {
        first = f64x2.div(first, f64x2.add(v128.load(row, 32), n));
        n = f64x2.add(n, ifValid(x, one));
        second = f64x2.div(second, f64x2.add(v128.load(row, 48), n));
        n = f64x2.add(n, ifValid(y, one));
      }
      storeKept(at + toTarget, firsts(first, second), v128.load(at + own));
      storeKept(other + toTarget, seconds(first, second), v128.load(other + own));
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

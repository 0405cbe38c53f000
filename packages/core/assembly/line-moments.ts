// A box's moments along one line. A block of outputs share the middle of their windows and an origin, so each window is one
// entry of a table that runs back from that middle and one of a table that runs on. No sum is a difference.
import { LIST, newFit, powersOf } from "./line-fits";
import { at, type Piece, sampleAt } from "./line-piece";
import { shareCovered, windowAt } from "./line-windows";
import { multiplyAdd, storeEight } from "./vector";

/** Leaves a fit for each output from `start` up to `end`, of the line that is in the rows. */
export function fitBoxes(piece: Piece, line: i32, start: i32, end: i32, step: f64, rate: f64): void {
  const most = piece.tableNodes - 1;
  while (start < end) {
    const first = windowAt(piece, start);
    // The higher the order, the nearer to a window's middle its origin must be.
    const limit = min(end, start + 1 + ((first.end - first.start) >> max(0, min(piece.order - 2, 4))));
    let back = first.start;
    let from = back;
    let to = first.end;
    let ahead = to;
    let stop = start + 1;
    for (; stop < limit; stop++) {
      const next = windowAt(piece, stop);
      const left = max(from, next.start);
      const right = min(to, next.end);
      const lowest = min(back, next.start);
      const highest = max(ahead, next.end);
      if (left > right || left - lowest > most || highest - right > most) break;
      from = left;
      to = right;
      back = lowest;
      ahead = highest;
    }
    fitBlock(piece, line, start, stop, back, from, to, ahead, step, rate);
    start = stop;
  }
}

/** The windows' whole nodes start from `back` to `from`, and end from `to` to `ahead`. */
function fitBlock(
  piece: Piece,
  line: i32,
  start: i32,
  end: i32,
  back: i32,
  from: i32,
  to: i32,
  ahead: i32,
  step: f64,
  rate: f64,
): void {
  const width = piece.width;
  const rows = piece.rows;
  const variable = piece.variable;
  const powers = powersOf(piece);
  const pitch = powers * width;
  let low = min(back, windowAt(piece, start).low);
  let high = max(ahead, windowAt(piece, end - 1).high) - 1;
  while (low < high && load<f64>(rows + low * width, 8) === 0) low++;
  while (low < high && load<f64>(rows + high * width, 8) === 0) high--;
  const origin = (at(variable, low) + at(variable, high)) / 2;
  const unit = 1 / abs(at(variable, high) - at(variable, low));

  const before = piece.tables;
  const after = before + piece.tableNodes * pitch;
  for (let column: usize = 0, entry: usize = 0; column < width; column += 16) {
    for (let power = 0; power < powers; power += 5, entry += 80) {
      for (let i: usize = 0; i < 80; i += 16) {
        v128.store(before + entry + i, f64x2.splat(0));
        v128.store(after + entry + i, f64x2.splat(0));
      }
      scan(piece, column, power, from, to, 1, origin, unit, after + entry, 0);
      scan(piece, column, power, to, ahead, 1, origin, unit, after + entry, pitch);
      scan(piece, column, power, from - 1, back - 1, -1, origin, unit, before + entry, pitch);
    }
  }

  const kind = powers * LIST;
  for (let node = start; node < end; node++) {
    const window = windowAt(piece, node);
    const place = (at(variable, node) - origin) * unit;
    const slot = newFit(piece, sampleAt(piece, node, line), load<f64>(rows + node * width, 8), place, unit, 0, rate);
    let left = before + (from - window.start) * pitch;
    let right = after + (window.end - to) * pitch;
    for (let target = slot, last = left + pitch; left < last; target += kind) {
      for (const stop = target + kind; target < stop; target += 5 * LIST, left += 80, right += 80) {
        split(target, kind, f64x2.add(v128.load(left), v128.load(right)));
        split(target + LIST, kind, f64x2.add(v128.load(left, 16), v128.load(right, 16)));
        split(target + 2 * LIST, kind, f64x2.add(v128.load(left, 32), v128.load(right, 32)));
        split(target + 3 * LIST, kind, f64x2.add(v128.load(left, 48), v128.load(right, 48)));
        split(target + 4 * LIST, kind, f64x2.add(v128.load(left, 64), v128.load(right, 64)));
      }
    }
    for (let other = window.low; other < window.start; other++) addShare(piece, slot, node, other, origin, unit, step);
    for (let other = window.end; other < window.high; other++) addShare(piece, slot, node, other, origin, unit, step);
  }
}

// @inline
function split(target: usize, kind: usize, pair: v128): void {
  v128.store64_lane(target, pair, 0);
  v128.store64_lane(target + kind, pair, 1);
}

/** Adds five moments of a column, node by node, to those at `table`. Each new sum is stored `pitch` after the last. */
function scan(
  piece: Piece,
  column: usize,
  power: i32,
  from: i32,
  to: i32,
  direction: i32,
  origin: f64,
  unit: f64,
  table: usize,
  pitch: usize,
): void {
  const centre = f64x2.splat(origin);
  const scale = f64x2.splat(unit);
  const rowStep = direction * piece.width;
  let row = piece.rows + from * piece.width + column;
  let a = v128.load(table);
  let b = v128.load(table, 16);
  let c = v128.load(table, 32);
  let d = v128.load(table, 48);
  let e = v128.load(table, 64);
  for (let next = piece.variable + 8 * from, end = piece.variable + 8 * to; next !== end; next += 8 * direction) {
    const distance = f64x2.mul(f64x2.sub(v128.load64_splat(next), centre), scale);
    const square = f64x2.mul(distance, distance);
    let term = v128.load(row);
    for (let p = power; p > 0; p -= 5) term = f64x2.mul(f64x2.mul(term, distance), f64x2.mul(square, square));
    const second = f64x2.mul(term, square);
    row += rowStep;
    table += pitch;
    a = f64x2.add(a, term);
    b = multiplyAdd(term, distance, b);
    c = f64x2.add(c, second);
    d = multiplyAdd(second, distance, d);
    e = multiplyAdd(second, square, e);
    storeEight(table, a, b, c, d);
    v128.store(table, e, 64);
  }
}

/** Adds a node that straddles an end of the box to a fit's moments. */
function addShare(piece: Piece, slot: usize, node: i32, other: i32, origin: f64, unit: f64, step: f64): void {
  const share = shareCovered(piece, node, other, step);
  if (share === 0) return;
  const distance = (at(piece.variable, other) - origin) * unit;
  const kind = powersOf(piece) * LIST;
  const used = (2 * piece.order + 1) * LIST;
  for (let column: usize = 0; column < piece.width; column += 8, slot += kind) {
    let term = load<f64>(piece.rows + other * piece.width + column) * (column < piece.linear ? share : share * share);
    for (let moment = slot; moment < slot + used; moment += LIST, term *= distance)
      store<f64>(moment, load<f64>(moment) + term);
  }
}

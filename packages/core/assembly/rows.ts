// Copies between a padded tile and packed rows, which are what travels to and from the caller's arrays.
import { bytes, copyBytes, entry } from "./vector";

export function spreadRows(
  buffer: i32,
  isFloat32: bool,
  rowCount: i32,
  width: i32,
  left: i32,
  packed: i32,
  columns: i32,
  padding: f64,
): void {
  const rowBytes = (packed as usize) << (isFloat32 ? 2 : 3);
  const end = buffer + rowCount * width;
  let source = bytes(end) - rowBytes * rowCount;
  let isPlain = true;
  for (let i = 0; i < width - packed; i++) isPlain = isPlain && entry(columns, i) < 0;
  for (let start = buffer; start < end; start += width, source += rowBytes) {
    const run = bytes(start + left);
    if (isFloat32) widen(source, run, packed);
    else copyBytes(run, source, rowBytes);
    if (isPlain) {
      fillDoubles(bytes(start), run, padding);
      fillDoubles(run + bytes(packed), bytes(start + width), padding);
      continue;
    }
    for (let i = 0; i < width - packed; i++) {
      const column = entry(columns, i);
      store<f64>(bytes(start + (i < left ? i : i + packed)), column < 0 ? padding : load<f64>(run + bytes(column)));
    }
  }
}

// @inline
function fillDoubles(at: usize, end: usize, value: f64): void {
  for (; at + 16 <= end; at += 16) v128.store(at, f64x2.splat(value));
  if (at < end) store<f64>(at, value);
}

function widen(from: usize, to: usize, count: i32): void {
  const end = to + bytes(count);
  for (; to + 64 <= end; from += 32, to += 64) {
    const a = v128.load(from);
    const b = v128.load(from, 16);
    v128.store(to, f64x2.promote_low_f32x4(a));
    v128.store(to, f64x2.promote_low_f32x4(v128.shuffle<f64>(a, a, 1, 1)), 16);
    v128.store(to, f64x2.promote_low_f32x4(b), 32);
    v128.store(to, f64x2.promote_low_f32x4(v128.shuffle<f64>(b, b, 1, 1)), 48);
  }
  for (; to < end; from += 4, to += 8) store<f64>(to, load<f32>(from));
}

export function packRows(source: i32, target: i32, starts: i32, rows: i32, rowCount: i32, width: i32): void {
  for (let row = 0; row < rowCount; row++) {
    copyBytes(bytes(target + entry(starts, row)), bytes(source + entry(rows, row)), bytes(width));
  }
}

export function scale(source: i32, target: i32, count: i32, factor: f64, isWhole: bool): void {
  const toTarget = bytes(target) - bytes(source);
  const factors = f64x2.splat(factor);
  for (let at = bytes(source); at < bytes(source + count); at += 16) {
    const pair = f64x2.mul(v128.load(at), factors);
    // Adding 0 turns −0 into 0.
    v128.store(at + toTarget, isWhole ? f64x2.add(f64x2.nearest(pair), f64x2.splat(0)) : pair);
  }
}

export function areWhole(values: i32, count: i32): bool {
  for (let at = bytes(values); at < bytes(values + count); at += 32) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    if (v128.any_true(v128.or(f64x2.ne(f64x2.floor(a), a), f64x2.ne(f64x2.floor(b), b)))) return false;
  }
  return true;
}

export function narrow(values: i32, count: i32): void {
  let to = bytes(values);
  for (let from = to; from < bytes(values + count); from += 32, to += 16) {
    const low = f32x4.demote_f64x2_zero(v128.load(from));
    const high = f32x4.demote_f64x2_zero(v128.load(from, 16));
    v128.store(to, v128.shuffle<f64>(low, high, 0, 2));
  }
}

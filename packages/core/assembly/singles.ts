// The steps around sums in float32. A buffer's address still counts doubles, but its positions count floats.
import { listBits } from "./gaps";
import { bytes, copyBytes, entry, storeEight } from "./vector";

// @inline
function floatAt(buffer: i32, position: i32): usize {
  return bytes(buffer) + ((position as usize) << 2);
}

export function spreadSingles(
  buffer: i32,
  target: i32,
  rowCount: i32,
  width: i32,
  left: i32,
  packed: i32,
  columns: i32,
  padding: f32,
): void {
  const rowBytes = (packed as usize) << 2;
  let source = bytes(buffer + rowCount * width) - rowBytes * rowCount;
  for (let start = 0; start < rowCount * width; start += width, source += rowBytes) {
    copyBytes(floatAt(target, start + left), source, rowBytes);
    for (let i = 0; i < width - packed; i++) {
      const column = entry(columns, i);
      store<f32>(
        floatAt(target, start + (i < left ? i : i + packed)),
        column < 0 ? padding : load<f32>(source + 4 * column),
      );
    }
  }
}

export function extractSingles(buffer: i32, size: i32, list: i32, largest: i32): i32 {
  // At least one zero must follow, since the FFT reads rows of an odd length in pairs.
  memory.fill(floatAt(buffer, size), 0, 4 * (64 - (size & 63)));
  let next = bytes(list);
  let peak = f32x4.splat(0);
  for (let position = 0, at = bytes(buffer); position < size; position += 64) {
    let gaps: u64 = 0;
    for (let shift: u64 = 0; shift < 64; shift += 16, at += 64) {
      const a = v128.load(at);
      const b = v128.load(at, 16);
      const c = v128.load(at, 32);
      const d = v128.load(at, 48);
      const isA = f32x4.eq(a, a);
      const isB = f32x4.eq(b, b);
      const isC = f32x4.eq(c, c);
      const isD = f32x4.eq(d, d);
      const first = i32x4.max_s(keep(at, a, isA), keep(at + 16, b, isB));
      peak = i32x4.max_s(peak, i32x4.max_s(first, i32x4.max_s(keep(at + 32, c, isC), keep(at + 48, d, isD))));
      const valid = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(isA, isB), i16x8.narrow_i32x4_s(isC, isD));
      gaps |= (i8x16.bitmask(valid) as u32 as u64) << shift;
    }
    next = listBits(~gaps, position, next);
  }
  const pair = i32x4.max_s(peak, i32x4.shuffle(peak, peak, 2, 3, 0, 1));
  store<f64>(bytes(largest), max(f32x4.extract_lane(pair, 0), f32x4.extract_lane(pair, 1)));
  return ((next - bytes(list)) >> 2) as i32;
}

/** Stores the valid samples, with zeros for the rest, and gives their magnitudes. Those are in the same order as integers. */
// @inline
function keep(at: usize, samples: v128, isValid: v128): v128 {
  const kept = v128.and(samples, isValid);
  v128.store(at, kept);
  return f32x4.abs(kept);
}

export function markSingles(buffer: i32, size: i32, elsewhere: f32, list: i32, count: i32, atGaps: f32): void {
  const four = f32x4.splat(elsewhere);
  for (let at = bytes(buffer); at < floatAt(buffer, size); at += 64) storeEight(at, four, four, four, four);
  for (let i = 0; i < count; i++) store<f32>(floatAt(buffer, entry(list, i)), atGaps);
}

export function packSingles(source: i32, target: i32, rows: i32, rowCount: i32, width: i32): void {
  for (let row = 0; row < rowCount; row++)
    copyBytes(floatAt(target, row * width), floatAt(source, entry(rows, row)), (width as usize) << 2);
}

export function divideSingles(
  top: i32,
  bottom: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f32,
  base: f32,
): f32 {
  const totals = f32x4.splat(total);
  const bases = f32x4.splat(base);
  const toBottom = bytes(bottom) - bytes(top);
  let least = totals;
  for (let row = 0; row < rowCount; row++) {
    const start = floatAt(top, entry(rows, row));
    const toOutput = floatAt(target, row * width) - start;
    // The last eight repeat some of those before.
    const last = start + ((width as usize) << 2) - 32;
    for (let at = start; ; at = min(at + 32, last)) {
      const a = f32x4.add(bases, v128.load(at + toBottom));
      const b = f32x4.add(bases, v128.load(at + toBottom, 16));
      least = f32x4.pmin(least, f32x4.pmin(a, b));
      v128.store(at + toOutput, f32x4.mul(v128.load(at), f32x4.div(totals, a)));
      v128.store(at + toOutput, f32x4.mul(v128.load(at, 16), f32x4.div(totals, b)), 16);
      if (at === last) break;
    }
  }
  const pair = f32x4.pmin(least, f32x4.shuffle(least, least, 2, 3, 0, 1));
  return min(f32x4.extract_lane(pair, 0), f32x4.extract_lane(pair, 1));
}

export function measureSingles(
  buffer: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  scale: f32,
  level: f32,
  found: i32,
): f64 {
  const levels = f32x4.splat(level);
  let excess = f32x4.splat(0);
  const scales = f32x4.splat(scale);
  let peak = f32x4.splat(0);
  let squares: f64 = 0;
  for (let row = 0; row < rowCount; row++) {
    const start = floatAt(buffer, entry(rows, row));
    const last = start + ((width as usize) << 2) - 32;
    let sums = f32x4.splat(0);
    for (let at = start; ; at = min(at + 32, last)) {
      const a = f32x4.abs(v128.load(at));
      const b = f32x4.abs(v128.load(at, 16));
      peak = i32x4.max_s(peak, i32x4.max_s(a, b));
      excess = f32x4.add(
        excess,
        f32x4.add(f32x4.sub(i32x4.max_s(a, levels), levels), f32x4.sub(i32x4.max_s(b, levels), levels)),
      );
      const c = f32x4.mul(a, scales);
      const d = f32x4.mul(b, scales);
      sums = f32x4.add(sums, f32x4.add(f32x4.mul(c, c), f32x4.mul(d, d)));
      if (at === last) break;
    }
    sums = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
    squares += f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
  }
  const pair = i32x4.max_s(peak, i32x4.shuffle(peak, peak, 2, 3, 0, 1));
  store<f64>(bytes(found), max(f32x4.extract_lane(pair, 0), f32x4.extract_lane(pair, 1)));
  excess = f32x4.add(excess, f32x4.shuffle(excess, excess, 2, 3, 0, 1));
  store<f64>(bytes(found + 1), f32x4.extract_lane(excess, 0) + f32x4.extract_lane(excess, 1));
  return squares;
}

export function flushSingles(buffer: i32, size: i32, limit: f32): void {
  const limits = f32x4.splat(limit);
  for (let at = bytes(buffer); at < floatAt(buffer, size); at += 16) {
    const four = v128.load(at);
    v128.store(at, v128.and(four, f32x4.gt(f32x4.abs(four), limits)));
  }
}

export function scaleSingles(
  squares: i32,
  bottom: i32,
  values: i32,
  target: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  total: f32,
  base: f32,
): void {
  const totals = f32x4.splat(total);
  const bases = f32x4.splat(base);
  const last = ((width as usize) << 2) - 16;
  for (let row = 0; row < rowCount; row++) {
    const position = entry(rows, row);
    for (let i: usize = 0; ; i = min(i + 16, last)) {
      const gain = f32x4.div(totals, f32x4.add(bases, v128.load(floatAt(bottom, position) + i)));
      const variance = f32x4.mul(f32x4.mul(gain, v128.load(floatAt(squares, position) + i)), gain);
      const value = v128.load(floatAt(values, row * width) + i);
      v128.store(floatAt(target, row * width) + i, v128.or(variance, f32x4.ne(value, value)));
      if (i === last) break;
    }
  }
}

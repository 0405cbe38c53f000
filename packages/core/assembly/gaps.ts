import { bytes, entry } from "./vector";

/** The high halves of magnitudes are in the same order as they are. With this added, only finite ones stay positive. */
const BIAS: i32 = 0x00100000;
/** Bytes that are scanned at a time, so that their gaps are still in the first-level cache when they are zeroed. */
const PART: usize = 16384;

export function extractGaps(buffer: i32, size: i32, list: i32, listed: i32, largest: i32): i32 {
  const start = bytes(buffer);
  const end = bytes(buffer + size);
  let next = bytes(list) + 4 * listed;
  let peak = i32x4.splat(BIAS);
  let hasInfinity = false;
  for (let at = start; at < end; ) {
    const first = next;
    const endOfPart = min(at + PART, end);
    do {
      const position = ((at - start) >> 3) as i32;
      const stop = min(at + 512, end);
      let unusual: u64 = 0;
      let shift: u64 = 0;
      do {
        const a = biasedHighs(v128.load(at), v128.load(at, 16));
        const b = biasedHighs(v128.load(at, 32), v128.load(at, 48));
        const c = biasedHighs(v128.load(at, 64), v128.load(at, 80));
        const d = biasedHighs(v128.load(at, 96), v128.load(at, 112));
        peak = i32x4.max_s(peak, i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d)));
        const signs = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
        unusual |= (i8x16.bitmask(signs) as u32 as u64) << shift;
        shift += 16;
        at += 128;
      } while (at < stop);
      next = listBits(unusual, position, next);
    } while (at < endOfPart);
    const endOfListed = next;
    next = first;
    for (let from = first; from < endOfListed; from += 4) {
      const position = load<i32>(from);
      if (isGap(load<f64>(start + bytes(position)))) {
        store<u64>(start + bytes(position), 0);
        store<i32>(next, position);
        next += 4;
      } else hasInfinity = true;
    }
  }
  store<f64>(bytes(largest), hasInfinity ? Infinity : boundOf(peak, start, end));
  return ((next - bytes(list)) >> 2) as i32;
}

// @inline
function isGap(sample: f64): bool {
  return !(abs(sample) <= Infinity);
}

/** For four samples. */
// @inline
function biasedHighs(first: v128, second: v128): v128 {
  const highs = i32x4.shuffle(first, second, 1, 3, 5, 7);
  return i32x4.add(v128.and(highs, i32x4.splat(0x7fffffff)), i32x4.splat(BIAS));
}

/** Appends the places of the set bits. Two are written whether or not they exist, since random gaps cannot be predicted. */
// @inline
export function listBits(bits: u64, position: i32, next: usize): usize {
  const end = next + 4 * (popcnt(bits) as usize);
  let rest = bits;
  let at = next;
  do {
    store<i32>(at, position + (ctz(rest) as i32));
    rest &= rest - 1;
    store<i32>(at, position + (ctz(rest) as i32), 4);
    rest &= rest - 1;
    at += 8;
  } while (at < end);
  return end;
}

/** The low half is taken at its most, unless the high half alone cannot tell the samples from zero. */
// @inline
function boundOf(peaks: v128, start: usize, end: usize): f64 {
  const pair = i32x4.max_s(peaks, i32x4.shuffle(peaks, peaks, 2, 3, 0, 1));
  const highest = max(i32x4.extract_lane(pair, 0), i32x4.extract_lane(pair, 1)) - BIAS;
  let bits = ((highest as u64) << 32) | (highest === 0 ? 0 : 0xffffffff);
  if (highest === 0) for (let at = start; at < end; at += 8) bits |= load<u32>(at) as u64;
  return reinterpret<f64>(bits);
}

export function markGaps(buffer: i32, size: i32, elsewhere: f64, list: i32, count: i32, atGaps: f64): void {
  const pair = f64x2.splat(elsewhere);
  const end = bytes(buffer + size);
  let at = bytes(buffer);
  for (; at + 64 <= end; at += 64) {
    v128.store(at, pair);
    v128.store(at, pair, 16);
    v128.store(at, pair, 32);
    v128.store(at, pair, 48);
  }
  for (; at < end; at += 8) store<f64>(at, elsewhere);
  for (let i = 0; i < count; i++) store<f64>(bytes(buffer + entry(list, i)), atGaps);
}

export function flagGaps(flags: i32, size: i32, elsewhere: i32, list: i32, count: i32): void {
  memory.fill(bytes(flags), elsewhere as u8, size);
  for (let i = 0; i < count; i++) store<u8>(bytes(flags) + entry(list, i), 0);
}

import { bytes, entry, setEntry } from "./vector";

/** The high half of the largest finite double. The high halves of magnitudes are in the same order as they are. */
const HIGHEST_FINITE: i32 = 0x7fefffff;

export function extractGaps(plane: i32, size: i32, list: i32, listed: i32, largest: i32): i32 {
  const magnitude = i32x4.splat(0x7fffffff);
  const finite = i32x4.splat(HIGHEST_FINITE);
  const start = bytes(plane);
  const end = bytes(plane + size);
  let count = listed;
  let peak = i32x4.splat(0);
  let at = start;
  do {
    let high = highestOfEight(at, magnitude);
    if (v128.any_true(i32x4.gt_s(high, finite))) {
      const position = ((at - start) >> 3) as i32;
      count = clearPair(at, position, list, count);
      count = clearPair(at + 16, position + 2, list, count);
      count = clearPair(at + 32, position + 4, list, count);
      count = clearPair(at + 48, position + 6, list, count);
      high = highestOfEight(at, magnitude);
    }
    peak = i32x4.max_s(peak, high);
    at += 64;
  } while (at < end);
  peak = i32x4.max_s(peak, i32x4.shuffle(peak, peak, 2, 3, 0, 1));
  const highest = max(i32x4.extract_lane(peak, 0), i32x4.extract_lane(peak, 1));
  // The low half is taken at its most, unless the high half alone cannot tell the samples from zero.
  let bits = ((highest as u64) << 32) | (highest === 0 || highest > HIGHEST_FINITE ? 0 : 0xffffffff);
  if (highest === 0) for (at = start; at < end; at += 8) bits |= load<u32>(at) as u64;
  store<u64>(bytes(largest), bits);
  return count;
}

// @inline
function highestOfEight(at: usize, magnitude: v128): v128 {
  const first = i32x4.shuffle(v128.load(at), v128.load(at, 16), 1, 3, 5, 7);
  const second = i32x4.shuffle(v128.load(at, 32), v128.load(at, 48), 1, 3, 5, 7);
  return i32x4.max_s(v128.and(first, magnitude), v128.and(second, magnitude));
}

/** Zeroes and lists the gaps among two samples. It has no branch, since random gaps cannot be predicted. */
// @inline
function clearPair(at: usize, position: i32, list: i32, count: i32): i32 {
  const samples = v128.load(at);
  const gaps = f64x2.ne(samples, samples);
  v128.store(at, v128.andnot(samples, gaps));
  const lanes = i64x2.bitmask(gaps);
  const second = count + (lanes & 1);
  setEntry(list, count, position);
  setEntry(list, second, position + 1);
  return second + (lanes >> 1);
}

export function markGaps(plane: i32, size: i32, elsewhere: f64, list: i32, count: i32, atGaps: f64): void {
  const pair = f64x2.splat(elsewhere);
  const end = bytes(plane + size);
  let at = bytes(plane);
  for (; at + 64 <= end; at += 64) {
    v128.store(at, pair);
    v128.store(at, pair, 16);
    v128.store(at, pair, 32);
    v128.store(at, pair, 48);
  }
  for (; at < end; at += 8) store<f64>(at, elsewhere);
  for (let i = 0; i < count; i++) store<f64>(bytes(plane + entry(list, i)), atGaps);
}

export function flagGaps(flags: i32, size: i32, elsewhere: i32, list: i32, count: i32): void {
  memory.fill(bytes(flags), elsewhere as u8, size);
  for (let i = 0; i < count; i++) store<u8>(bytes(flags) + entry(list, i), 0);
}

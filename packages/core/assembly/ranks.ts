// Sorts a box of samples, and gives each its rank. Its contract is in window-routines.ts.
// An entry is a key in its upper half and a sample's position in its lower. Two radix passes order the keys, and the few
// samples whose keys are equal but whose values are not are then sorted again.
import { bytes, entry, isGap, setEntry } from "./vector";

const MOST_DIGIT_BITS = 11;
/** Entries that share a key are sorted by insertion, up to this many. */
const MOST_INSERTED = 24;

// @inline
function sampleOf(samples: usize, at: usize): f64 {
  return load<f64>(samples + bytes(load<i32>(at)));
}

/** An integer that is ordered as the value is. */
// @inline
function ordinalOf(value: f64): u64 {
  const bits = reinterpret<i64>(value);
  return (bits ^ ((bits >> 63) | i64.MIN_VALUE)) as u64;
}

// @inline
function digitBitsFor(count: i32): i32 {
  return min(31 - clz(count | 16), MOST_DIGIT_BITS);
}

/** Sets an entry's key, and counts both of its digits. `counts` has the two tallies of each digit side by side. */
// @inline
function setKey(at: usize, key: u32, position: i32, bits: i32, counts: usize): void {
  store<u64>(at, ((key as u64) << 32) | (position as u64));
  const low = counts + bytes(key & ((1 << bits) - 1));
  const high = counts + bytes(key >> bits);
  store<i32>(low, load<i32>(low) + 8);
  store<i32>(high, load<i32>(high, 4) + 8, 4);
}

function sortKeys(first: usize, end: usize, bits: i32, spare: usize, counts: usize): void {
  let sums = ((first as u64) << 32) | (spare as u64);
  for (let at = counts, stop = counts + bytes(1 << bits); at < stop; at += 8) {
    const pair = load<u64>(at);
    store<u64>(at, sums);
    sums += pair;
  }
  const mask = (1 << bits) - 1;
  for (let at = first; at < end; at += 8) {
    const tally = counts + bytes(load<i32>(at, 4) & mask);
    const to = load<u32>(tally);
    store<u32>(tally, to + 8);
    store<u64>(to, load<u64>(at));
  }
  for (let at = spare, stop = spare + end - first; at < stop; at += 8) {
    const tally = counts + bytes(load<i32>(at, 4) >> bits);
    const to = load<u32>(tally, 4);
    store<u32>(tally, to + 8, 4);
    store<u64>(to, load<u64>(at));
  }
}

/** Sorts entries by value, with keys from the values' bits, which tell any range apart in a few rounds. */
function sortAgain(samples: usize, first: usize, end: usize, spare: usize, counts: usize): void {
  const count = ((end - first) >> 3) as i32;
  if (count <= MOST_INSERTED) {
    for (let at = first + 8; at < end; at += 8) {
      const held = load<u64>(at);
      const value = sampleOf(samples, at);
      let to = at;
      for (; to > first && sampleOf(samples, to - 8) > value; to -= 8) store<u64>(to, load<u64>(to - 8));
      store<u64>(to, held);
    }
    return;
  }
  let least = u64.MAX_VALUE;
  let most: u64 = 0;
  for (let at = first; at < end; at += 8) {
    const ordinal = ordinalOf(sampleOf(samples, at));
    least = min(least, ordinal);
    most = max(most, ordinal);
  }
  const bits = digitBitsFor(count);
  const shift = max(64 - (clz(most - least) as i32) - 2 * bits, 0) as u64;
  memory.fill(counts, 0, bytes(1 << bits));
  for (let at = first; at < end; at += 8)
    setKey(at, ((ordinalOf(sampleOf(samples, at)) - least) >> shift) as u32, load<i32>(at), bits, counts);
  sortKeys(first, end, bits, spare, counts);
  for (let at = first + 8; at < end; at += 8)
    if (sampleOf(samples, at) < sampleOf(samples, at - 8))
      at = sortTies(samples, startOfTies(first, at), end, spare, counts) - 8;
}

// @inline
function startOfTies(first: usize, at: usize): usize {
  let from = at;
  while (from > first && load<i32>(from - 4) === load<i32>(at, 4)) from -= 8;
  return from;
}

/** Sorts the entries that have the key of the one at `from`, and returns their end. */
function sortTies(samples: usize, from: usize, end: usize, spare: usize, counts: usize): usize {
  let to = from + 8;
  while (to < end && load<i32>(to, 4) === load<i32>(from, 4)) to += 8;
  sortAgain(samples, from, to, spare, counts);
  return to;
}

export function rankSamples(
  source: i32,
  start: i32,
  rows: i32,
  rowCount: i32,
  width: i32,
  ranks: i32,
  sorted: i32,
  entries: i32,
  tallies: i32,
): i32 {
  const samples = bytes(source);
  const first = bytes(entries);
  const spare = bytes(sorted);
  const counts = bytes(tallies);
  let lows = f64x2.splat(Infinity);
  let highs = f64x2.splat(-Infinity);
  for (let row = 0; row < rowCount; row++) {
    let at = samples + bytes(start + entry(rows, row));
    for (const last = at + bytes(width - 1); at <= last; at += 16) {
      const pair = at < last ? v128.load(at) : v128.load64_splat(at);
      lows = f64x2.pmin(lows, pair);
      highs = f64x2.pmax(highs, pair);
    }
  }
  const low = min(f64x2.extract_lane(lows, 0), f64x2.extract_lane(lows, 1));
  const range = max(f64x2.extract_lane(highs, 0), f64x2.extract_lane(highs, 1)) - low;

  // Keys are linear in the value. An infinite range leaves them all 0, and gaps get the highest.
  const bits = digitBitsFor(rowCount * width);
  const gapKey = (1 << (2 * bits)) - 1;
  const scale = ((gapKey - 2) as f64) / range;
  const isSpread = scale > 0 && scale < Infinity;
  memory.fill(counts, 0, bytes(1 << bits));
  let end = first;
  let valid = 0;
  for (let row = 0; row < rowCount; row++) {
    for (let position = start + entry(rows, row), stop = position + width; position < stop; position++, end += 8) {
      const value = load<f64>(samples + bytes(position));
      // Adding 2^52 leaves the nearest whole number in the low bits.
      const key = isSpread ? (reinterpret<i64>((value - low) * scale + 4503599627370496.0) as i32) : 0;
      setKey(end, select<i32>(gapKey, key, isGap(value)), position, bits, counts);
      valid += !isGap(value) as i32;
    }
  }
  sortKeys(first, end, bits, spare, counts);

  const validEnd = first + bytes(valid);
  let previous = -Infinity;
  for (let at = first; at < end; at += 8) {
    let value = sampleOf(samples, at);
    if (value < previous) {
      at = startOfTies(first, at);
      sortTies(samples, at, validEnd, at - first + spare, counts);
      value = sampleOf(samples, at);
    }
    store<f64>(at - first + spare, value);
    setEntry(ranks, load<i32>(at), ((at - first) >> 3) as i32);
    previous = value;
  }
  return valid;
}

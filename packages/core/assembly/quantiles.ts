// The quantile of each window along a line. Its contracts are in window-routines.ts.
import { bytes, entry, isGap } from "./vector";

/** The point `share` of the way from one value to the next. It is right for infinities too. */
// @inline
function between(low: f64, high: f64, share: f64): f64 {
  return low === high ? low : low * (1 - share) + high * share;
}

/** The quantile of the first `valid` of some sorted values, which lie `step` bytes apart. */
// @inline
export function quantileIn(sorted: usize, step: usize, valid: i32, quantile: f64): f64 {
  const place = quantile * (max(valid - 1, 0) as f64);
  const share = place - floor(place);
  const at = sorted + (place as i32 as usize) * step;
  const value = between(load<f64>(at), load<f64>(at + ((share > 0) as usize) * step), share);
  return valid > 0 ? value : NaN;
}

/** The place of a word's set bit that has `rank` others below it. `places` has the answers for each byte. */
// @inline
function placeOfBit(word: u64, rank: i32, places: usize): i32 {
  const ones = u64.MAX_VALUE / 255;
  const pairs = word - ((word >> 1) & (ones * 0x55));
  const nibbles = (pairs & (ones * 0x33)) + ((pairs >> 2) & (ones * 0x33));
  const upTo = ((nibbles + (nibbles >> 4)) & (ones * 0x0f)) * ones;
  const shift = popcnt(((rank as u64) * ones + (ones << 7) - upTo) & (ones << 7)) << 3;
  const rest = rank - ((((upTo << 8) >>> shift) as i32) & 255);
  return (shift as i32) + load<u8>(places + bytes(((word >> shift) as i32) & 255) + (rest as usize));
}

// @inline
function flip(set: usize, rank: i32): void {
  const at = set + bytes(rank >> 6);
  store<u64>(at, load<u64>(at) ^ ((1 as u64) << (rank as u64)));
}

/**
 * A window is the set of its samples' ranks, a bit for each. A cursor stays at the word that holds the quantile, and
 * `below` counts the members before that word, so a step costs as much as the samples that enter and leave.
 */
// @inline
function slide(
  isSeries: bool,
  ranks: i32,
  start: i32,
  step: i32,
  runs: i32,
  runCount: i32,
  lows: i32,
  highs: i32,
  first: i32,
  count: i32,
  sorted: i32,
  valid: i32,
  total: i32,
  members: i32,
  places: i32,
  quantile: f64,
  target: i32,
  targetStep: i32,
): void {
  const set = bytes(members);
  const origin = bytes(ranks) + ((start as usize) << 2);
  const stride = (step as usize) << 2;
  const firstRun = bytes(runs);
  const endOfRuns = firstRun + bytes(runCount);
  let low = entry(lows, first);
  let high = entry(highs, first);
  let cursor = valid >> 7;
  let below = 0;
  let size = 0;
  memory.fill(set, 0, bytes((total >> 6) + 1));
  for (let run = firstRun; run < endOfRuns; run += 8) {
    const stop = origin + high * stride + load<i32>(run, 4);
    for (let at = origin + low * stride + load<i32>(run); at < stop; at += stride) {
      const rank = load<i32>(at);
      flip(set, rank);
      below += (rank < cursor << 6) as i32;
      size += (rank < valid) as i32;
    }
  }
  let tail = origin + low * stride + load<i32>(firstRun);
  const span = load<i32>(firstRun, 4) - load<i32>(firstRun);
  let sized = -1;
  let wanted = 0;
  let share = 0.0;
  for (let i = first, to = bytes(target); i < first + count; i++, to += bytes(targetStep)) {
    const limit = cursor << 6;
    if (isSeries && i > first) {
      const left = load<i32>(tail);
      const entered = load<i32>(tail + span);
      tail += stride;
      flip(set, left);
      flip(set, entered);
      below += ((entered < limit) as i32) - ((left < limit) as i32);
      size += ((entered < valid) as i32) - ((left < valid) as i32);
    }
    const nextLow = isSeries ? low : entry(lows, i);
    const nextHigh = isSeries ? high : entry(highs, i);
    for (; !isSeries && low < nextLow && high < nextHigh; low++, high++) {
      const leaving = origin + low * stride;
      const entering = origin + high * stride;
      let run = firstRun;
      do {
        const left = load<i32>(leaving + load<i32>(run));
        const entered = load<i32>(entering + load<i32>(run, 4));
        flip(set, left);
        flip(set, entered);
        below += ((entered < limit) as i32) - ((left < limit) as i32);
        size += ((entered < valid) as i32) - ((left < valid) as i32);
        run += 8;
      } while (run < endOfRuns);
    }
    // On an uneven axis either end may move alone, in either direction.
    while (!isSeries && (low !== nextLow || high !== nextHigh)) {
      const isLow = low !== nextLow;
      const sign = isLow ? (low < nextLow ? -1 : 1) : high < nextHigh ? 1 : -1;
      const column = origin + (isLow ? (sign < 0 ? low++ : --low) : sign > 0 ? high++ : --high) * stride;
      for (let run = firstRun; run < endOfRuns; run += 8) {
        const rank = load<i32>(column + load<i32>(run));
        flip(set, rank);
        below += sign * ((rank < limit) as i32);
        size += sign * ((rank < valid) as i32);
      }
    }
    if (size === 0) {
      store<f64>(to, NaN);
      continue;
    }
    if (size !== sized) {
      const place = quantile * ((size - 1) as f64);
      wanted = place as i32;
      share = place - (wanted as f64);
      sized = size;
    }
    let word = load<u64>(set + bytes(cursor));
    while (below > wanted) {
      word = load<u64>(set + bytes(--cursor));
      below -= popcnt(word) as i32;
    }
    while (below + (popcnt(word) as i32) <= wanted) {
      below += popcnt(word) as i32;
      word = load<u64>(set + bytes(++cursor));
    }
    const bit = placeOfBit(word, wanted - below, bytes(places));
    let value = load<f64>(bytes(sorted + (cursor << 6) + bit));
    if (share > 0) {
      let next = cursor;
      for (word &= ~(1 as u64) << (bit as u64); word === 0; ) word = load<u64>(set + bytes(++next));
      value = between(value, load<f64>(bytes(sorted + (next << 6) + (ctz(word) as i32))), share);
    }
    store<f64>(to, value);
  }
}

export function slideRanks(
  ranks: i32,
  start: i32,
  step: i32,
  runs: i32,
  runCount: i32,
  lows: i32,
  highs: i32,
  first: i32,
  count: i32,
  sorted: i32,
  valid: i32,
  total: i32,
  members: i32,
  places: i32,
  quantile: f64,
  target: i32,
  targetStep: i32,
): void {
  // One run on an even axis gets a loop of its own.
  // biome-ignore format: the same arguments twice
  if (runCount === 1 && lows === highs) slide(true, ranks, start, step, runs, runCount, lows, highs, first, count, sorted, valid, total, members, places, quantile, target, targetStep);
  else slide(false, ranks, start, step, runs, runCount, lows, highs, first, count, sorted, valid, total, members, places, quantile, target, targetStep);
}

/** The outputs that a sorting network takes at a time. */
const STRIP = 16;
const STRIP_BYTES: usize = 8 * STRIP;

// @inline
function exchange(low: usize, high: usize, offset: usize): void {
  const a = v128.load(low + offset);
  const b = v128.load(high + offset);
  v128.store(low + offset, f64x2.pmin(a, b));
  v128.store(high + offset, f64x2.pmax(a, b));
}

/** Each window is sorted whole, with its gaps as Infinity, by exchanges that all lanes share. */
export function sortWindows(
  source: i32,
  count: i32,
  offsets: i32,
  size: i32,
  network: i32,
  exchanges: i32,
  quantile: f64,
  strips: i32,
  target: i32,
): void {
  const counts = bytes(strips);
  const wires = counts + STRIP_BYTES;
  const infinity = f64x2.splat(Infinity);
  const full = quantile * ((size - 1) as f64);
  for (let first = 0; first < count; first += STRIP) {
    let gaps = i64x2.splat(0);
    for (let lane: usize = 0; lane < STRIP_BYTES; lane += 32) {
      let near = i64x2.splat(0);
      let far = near;
      for (let tap = 0, to = wires + lane; tap < size; tap++, to += STRIP_BYTES) {
        const at = bytes(source + first + entry(offsets, tap)) + lane;
        const a = v128.load(at);
        const b = v128.load(at, 16);
        near = i64x2.sub(near, f64x2.ne(a, a));
        far = i64x2.sub(far, f64x2.ne(b, b));
        v128.store(to, f64x2.pmin(infinity, a));
        v128.store(to, f64x2.pmin(infinity, b), 16);
      }
      v128.store(counts + lane, near);
      v128.store(counts + lane, far, 16);
      gaps = v128.or(gaps, v128.or(near, far));
    }
    for (let at = bytes(network), end = at + bytes(exchanges); at < end; at += 8) {
      const low = wires + load<i32>(at);
      const high = wires + load<i32>(at, 4);
      exchange(low, high, 0);
      exchange(low, high, 16);
      exchange(low, high, 32);
      exchange(low, high, 48);
      exchange(low, high, 64);
      exchange(low, high, 80);
      exchange(low, high, 96);
      exchange(low, high, 112);
    }
    const to = bytes(target + first);
    if (!v128.any_true(gaps) && full === floor(full) && first + STRIP <= count) {
      const from = wires + (full as usize) * STRIP_BYTES;
      for (let lane: usize = 0; lane < STRIP_BYTES; lane += 16) v128.store(to + lane, v128.load(from + lane));
      continue;
    }
    for (let lane: usize = 0; lane < bytes(min(STRIP, count - first)); lane += 8) {
      store<f64>(to + lane, quantileIn(wires + lane, STRIP_BYTES, size - load<i32>(counts + lane), quantile));
    }
  }
}

// @inline
function keepPair(at: usize, pair: v128): void {
  v128.store(at, v128.or(v128.load(at), f64x2.ne(pair, pair)));
}

export function keepGaps(source: i32, target: i32, count: i32): void {
  let from = bytes(source);
  let to = bytes(target);
  const end = to + bytes(count);
  for (; to + 64 <= end; from += 64, to += 64) {
    keepPair(to, v128.load(from));
    keepPair(to + 16, v128.load(from, 16));
    keepPair(to + 32, v128.load(from, 32));
    keepPair(to + 48, v128.load(from, 48));
  }
  for (; to < end; from += 8, to += 8) if (isGap(load<f64>(from))) store<f64>(to, NaN);
}

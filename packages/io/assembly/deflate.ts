// Deflate (RFC 1951) for arrays of numbers. Their repeats are whole samples, so it looks for them only at every fourth byte.
import { add, at, makeCodes, put, reversed } from "./huffman";

const END_OF_BLOCK: i32 = 256;
const SYMBOLS: i32 = 286;
const DISTANCES: i32 = 30;
const WINDOW: usize = 32768;
const LONGEST_MATCH: usize = 256;
const HASH_BITS: i32 = 12;

/** Where each hash of a word was last seen. */
const SEEN = memory.data(4 << HASH_BITS, 4);
/** Counts, and then codes. The codes of distances follow those of bytes and lengths. */
const CODES = memory.data(4 * (SYMBOLS + DISTANCES), 4);
const DISTANCE_CODES = CODES + 4 * SYMBOLS;
/** The counts of the bytes at each place in a word, so that equal neighbours do not wait for each other. */
const LANES = memory.data(4 * 1024, 4);
/** The same for each length of match, by its words. A code here holds its extra bits too. */
const LENGTHS = memory.data(4 * 65, 4);

/** The output: its next byte, and the bits that wait for it. */
let next: usize = 0;
let held: u64 = 0;
let heldBits: u64 = 0;

export function deflateBlock(start: usize, length: usize, matches: usize, out: usize, isLast: bool): usize {
  const end = start + (length & ~3);
  memory.fill(CODES, 0, 4 * (SYMBOLS + DISTANCES));
  findMatches(start, end, matches);
  for (let byte = end; byte < start + length; byte++) add(CODES, load<u8>(byte), 1);
  put(CODES, END_OF_BLOCK, 1);
  settleCodes();
  next = out;
  held = heldBits = 0;
  writeHeader(isLast);
  writeWords(start, end, matches);
  for (let byte = end; byte < start + length; byte++) writeCode(at(CODES, load<u8>(byte)));
  writeCode(at(CODES, END_OF_BLOCK));
  // An empty stored block lets the next one start on a byte.
  if (!isLast) write(0, 3);
  write(0, -heldBits & 7);
  if (!isLast) write(0xffff0000, 32);
  return next - out;
}

/** Notes, at each word that starts a step, 0 for a literal or else a match's length above its distance. It counts the symbols. */
function findMatches(start: usize, end: usize, matches: usize): void {
  memory.fill(SEEN, 0, 4 << HASH_BITS);
  memory.fill(LANES, 0, 4 * 1024);
  memory.fill(LENGTHS, 0, 4 * 65);
  for (let here = start; here < end; ) {
    const word = load<u32>(here);
    const slot = ((word * 0x9e3779b1) >> (32 - HASH_BITS)) << 2;
    const earlier = load<u32>(slot, SEEN) as usize;
    store<u32>(slot, here, SEEN);
    if (load<u32>(earlier) === word && here - earlier <= WINDOW) {
      const most = min(LONGEST_MATCH, end - here);
      let length: usize = 4;
      while (length < most && load<u32>(here + length) === load<u32>(earlier + length)) length += 4;
      // Within a run of one value, the word before is the cheapest to point at.
      if (length > 4 && load<u32>(here + length - 4) === word) store<u32>(slot, here + length - 4, SEEN);
      add(LENGTHS, (length >> 2) as i32, 1);
      add(DISTANCE_CODES, symbolOf((here - earlier - 1) as i32, 1), 1);
      store<u32>(matches + (here - start), (length << 16) | (here - earlier));
      here += length;
    } else {
      add(LANES, word & 255, 1);
      add(LANES + 1024, (word >> 8) & 255, 1);
      add(LANES + 2048, (word >> 16) & 255, 1);
      add(LANES + 3072, word >> 24, 1);
      store<u32>(matches + (here - start), 0);
      here += 4;
    }
  }
}

/** A distance less 1, or a length less 3, has a symbol for its leading bit and the `kept` after it. The rest are extra bits. */
// @inline
function extraBitsOf(value: i32, kept: i32): i32 {
  return max(0, 31 - kept - clz(value));
}

// @inline
function symbolOf(value: i32, kept: i32): i32 {
  const extra = extraBitsOf(value, kept);
  return (extra << kept) + (value >> extra);
}

/** A symbol's code, with the value's extra bits after it. */
// @inline
function withExtraBits(code: i32, value: i32, kept: i32): u64 {
  const extra = extraBitsOf(value, kept);
  return ((code + extra) as u64) | (((value & ((1 << extra) - 1)) as u64) << ((8 + (code & 255)) as u64));
}

function settleCodes(): void {
  for (let i = 0; i < 1024; i++) add(CODES, i & 255, at(LANES, i));
  for (let words = 1; words <= 64; words++) add(CODES, 257 + symbolOf(4 * words - 3, 2), at(LENGTHS, words));
  makeCodes(CODES, SYMBOLS);
  makeCodes(DISTANCE_CODES, DISTANCES);
  for (let words = 1; words <= 64; words++)
    put(LENGTHS, words, withExtraBits(at(CODES, 257 + symbolOf(4 * words - 3, 2)), 4 * words - 3, 2) as i32);
}

/** A dynamic block's header, in which each code's length takes four bits. */
function writeHeader(isLast: bool): void {
  write(isLast ? 5 : 4, 3);
  write((SYMBOLS - 257) | ((DISTANCES - 1) << 5) | (15 << 10), 14);
  // The three symbols for repeats come first, and are not used.
  for (let i = 0; i < 19; i++) write(i < 3 ? 0 : 4, 3);
  for (let symbol = 0; symbol < SYMBOLS + DISTANCES; symbol++) write(reversed(at(CODES, symbol) & 255, 4), 4);
}

/** As `write` for each step, with the output in registers. */
function writeWords(start: usize, end: usize, matches: usize): void {
  let out = next;
  let bits = held;
  let count = heldBits;
  for (let here = start; here < end; ) {
    const match = load<u32>(matches + (here - start));
    let first: u64;
    let second: u64;
    if (match === 0) {
      first = joined(codeOf(load<u8>(here)), codeOf(load<u8>(here, 1)));
      second = joined(codeOf(load<u8>(here, 2)), codeOf(load<u8>(here, 3)));
      here += 4;
    } else {
      const distance = ((match & 0xffff) - 1) as i32;
      first = load<u32>(match >> 16, LENGTHS) as u64;
      second = withExtraBits(at(DISTANCE_CODES, symbolOf(distance, 1)), distance, 1);
      here += match >> 16;
    }
    // A shift heeds only the low six bits of its count.
    bits |= ((first >> 8) | ((second >> 8) << first)) << count;
    count += (first + second) & 255;
    store<u64>(out, bits);
    out += (count >> 3) as usize;
    bits >>= count & 56;
    count &= 7;
  }
  next = out;
  held = bits;
  heldBits = count;
}

// @inline
function codeOf(byte: u32): u64 {
  return load<u32>(byte << 2, CODES) as u64;
}

// @inline
function joined(first: u64, second: u64): u64 {
  return (first + (second & 255)) | ((second & ~255) << first);
}

function writeCode(code: i32): void {
  write(code >> 8, code & 255);
}

function write(bits: u64, count: u64): void {
  held |= bits << heldBits;
  heldBits += count;
  store<u64>(next, held);
  next += (heldBits >> 3) as usize;
  held >>= heldBits & 56;
  heldBits &= 7;
}

export function adler32(start: usize, length: usize, before: u32): u32 {
  let low = (before & 0xffff) as u64;
  let high = (before >> 16) as u64;
  const end = start + length;
  let here = start;
  while (here + 16 <= end) {
    const stop = min(here + 4096, end - 15);
    const first = here;
    let sums = i32x4.splat(0);
    let earlier = sums;
    let weighted = sums;
    for (; here < stop; here += 16) {
      const bytes = v128.load(here);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
      const front = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(bytes), i16x8(16, 15, 14, 13, 12, 11, 10, 9));
      const back = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(bytes), i16x8(8, 7, 6, 5, 4, 3, 2, 1));
      weighted = i32x4.add(weighted, i32x4.add(front, back));
    }
    high = (high + low * (here - first) + 16 * totalOf(earlier) + totalOf(weighted)) % 65521;
    low = (low + totalOf(sums)) % 65521;
  }
  for (; here < end; here++) {
    low += load<u8>(here);
    high += low;
  }
  return (((high % 65521) << 16) | (low % 65521)) as u32;
}

function totalOf(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

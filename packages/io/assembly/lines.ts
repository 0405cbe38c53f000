// Notes where the plain lines of a text start, and what they hold. The bits are those of HAS, in src/text/parsing/lines.ts.
import { lastBytes, repeated } from "./vectors";

const INK: i32 = 1;
const DIGIT: i32 = 2;
const JOINER: i32 = 8;
const LEADING_NUMBER: i32 = 32;

/** What a line's first byte after any blanks tells. Numbers start with + - . or a digit. */
const BY_FIRST = memory.data(256);
for (let byte = 0; byte < 256; byte++) {
  const startsNumber = byte >= 43 && byte <= 57 && byte !== 44 && byte !== 47;
  store<u8>(BY_FIRST + byte, byte === 10 || byte === 13 ? 0 : startsNumber ? INK | LEADING_NUMBER : INK);
}

/**
 * A byte's classes are the bits that its two halves share in these tables: 128 for a digit and 64 for a colon. The others are for
 * what ends a run of plain lines: 1 for ! " # % ( and /, 2 for [, 4 for ` and zero, and 8 for all beyond ASCII.
 */
const BY_LOW = memory.data<u8>([140, 137, 137, 137, 136, 137, 136, 136, 137, 136, 72, 10, 8, 8, 8, 9]);
const BY_HIGH = memory.data<u8>([4, 0, 1, 192, 0, 2, 4, 0, 8, 8, 8, 8, 8, 8, 8, 8]);

// @inline
function classesOf(bytes: v128): v128 {
  const low = i8x16.swizzle(v128.load(BY_LOW), v128.and(bytes, repeated(15)));
  return v128.and(low, i8x16.swizzle(v128.load(BY_HIGH), v128.and(i16x8.shr_u(bytes, 4), repeated(15))));
}

// @inline
function endsIn(bytes: v128): i32 {
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, repeated(10)), i8x16.eq(bytes, repeated(13))));
}

export function noteLines(text: usize, from: usize, limit: usize, offset: u32, starts: usize, bits: usize): i32 {
  const end = text + limit;
  let count = 0;
  let some = 0;
  let start = text + from;
  for (; ; count++) {
    let at = start;
    let classes = i8x16.splat(0);
    let ends = endsIn(v128.load(at));
    for (; ends === 0 && at < end; ends = endsIn(v128.load(at))) {
      classes = v128.or(classes, classesOf(v128.load(at)));
      at += 16;
    }
    classes = v128.or(classes, v128.andnot(classesOf(v128.load(at)), lastBytes(16 - ctz(ends))));
    at += ctz(ends);
    if (at >= end || v128.any_true(v128.and(classes, repeated(15)))) break;
    if (load<u8>(at) === 13) {
      at++;
      if (at === end || load<u8>(at) !== 10) break;
    }
    let first = load<u8>(start) as i32;
    for (let next = start + 1; first === 32 || first === 9; next++) first = load<u8>(next);
    const own =
      load<u8>(first as usize, BY_FIRST) |
      (DIGIT * ((i8x16.bitmask(classes) !== 0) as i32)) |
      (JOINER * ((i8x16.bitmask(i16x8.shl(classes, 1)) !== 0) as i32));
    store<u32>(starts + 4 * count, offset + (start - text));
    store<u8>(bits + count, own);
    some |= own;
    start = at + 1;
  }
  store<u32>(starts + 4 * count, offset + (start - text));
  store<u8>(bits + count, some);
  return count;
}

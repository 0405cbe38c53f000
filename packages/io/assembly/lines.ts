// Notes where the plain lines of a text start, and what they hold. The bits are those of HAS, in src/text/parsing/lines.ts.

const INK: i32 = 1;
const DIGIT: i32 = 2;
const JOINER: i32 = 8;
const LEADING_NUMBER: i32 = 32;

/**
 * A byte's classes are the bits that its two halves share in these tables: 128 for a digit and 64 for a colon. The others are for
 * what ends a run of plain lines: 1 for ! " # % ( and /, 2 for [, 4 for ` and zero, and 8 for all beyond ASCII.
 */
// @inline
function classesOf(bytes: v128): v128 {
  const byLow = i8x16(-116, -119, -119, -119, -120, -119, -120, -120, -119, -120, 72, 10, 8, 8, 8, 9);
  const byHigh = i8x16(4, 0, 1, -64, 0, 2, 4, 0, 8, 8, 8, 8, 8, 8, 8, 8);
  const low = v128.and(bytes, i8x16.splat(15));
  return v128.and(i8x16.swizzle(byLow, low), i8x16.swizzle(byHigh, i8x16.shr_u(bytes, 4)));
}

// @inline
function endsIn(bytes: v128): i32 {
  return i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(10)), i8x16.eq(bytes, i8x16.splat(13))));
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
    const isBefore = i8x16.lt_s(
      i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
      i8x16.splat(ctz(ends) as i8),
    );
    classes = v128.or(classes, v128.and(classesOf(v128.load(at)), isBefore));
    at += ctz(ends);
    if (at >= end || v128.any_true(v128.and(classes, i8x16.splat(15)))) break;
    if (load<u8>(at) === 13) {
      at++;
      if (at === end || load<u8>(at) !== 10) break;
    }
    let first = load<u8>(start) as i32;
    for (let next = start + 1; first === 32 || first === 9; next++) first = load<u8>(next);
    const isNumber = ((first - 43) as u32) < 15 && ((0x7fed >> (first - 43)) & 1) !== 0;
    const own =
      select(INK, 0, first !== 10 && first !== 13) |
      select(LEADING_NUMBER, 0, isNumber) |
      select(DIGIT, 0, i8x16.bitmask(classes) !== 0) |
      select(JOINER, 0, i8x16.bitmask(i16x8.shl(classes, 1)) !== 0);
    store<u32>(starts + 4 * count, offset + (start - text));
    store<u8>(bits + count, own);
    some |= own;
    start = at + 1;
  }
  store<u32>(starts + 4 * count, offset + (start - text));
  store<u8>(bits + count, some);
  return count;
}

// Rows of plain numbers and ISO dates, straight from their bytes. Bytes are spelt as numbers: 43 is +, 45 -, 48 0 and 58 :.
import { lastBytes, repeated } from "./vectors";

const SPACE: i32 = 32;
const QUOTE: i32 = 34;
const SKIPPED: i32 = -1;
/** The table of powers runs from 10 to the minus this, to 10 to this. */
const MOST_POWER: i32 = 100;

/** What a cell's reader gives for the cell's end, if it is not plain. Only zeros lie there, so it stays so. */
const NOT_PLAIN: usize = 0;

/** What joins digits into pairs, those into fours, and those into eights. */
const FACTORS = memory.data<u16>([
  2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561, 100, 1, 100, 1, 100, 1, 100, 1, 10000, 1, 10000, 1, 0, 0, 0, 0,
]);

/** Rows are taken a column at a time, so that the processor works on several at once: as many as the first-level cache holds. */
const GROUP_BYTES: usize = 4 * 128;

export function parseRows(
  text: usize,
  starts: usize,
  rows: i32,
  columns: usize,
  width: i32,
  delimiter: i32,
  mark: i32,
  powers: usize,
  rowBytes: usize,
  left: usize,
): i32 {
  let count = 0;
  for (let first = starts; first < starts + 4 * rows; first += GROUP_BYTES) {
    // Each row's start becomes the address of its next cell, or NOT_PLAIN.
    const end = min(first + GROUP_BYTES, starts + 4 * rows);
    for (let row = first; row < end; row += 4) store<usize>(row, text + load<usize>(row));
    for (let column = 0; column < width; column++) {
      const place = load<i32>(columns + 4 * column);
      const out = ((place & ~1) as usize) + ((first - starts) >> 2) * rowBytes;
      if (delimiter === SPACE) passBlanks(first, end);
      const usual = column + 1 < width ? delimiter : 10;
      if (place === SKIPPED) skipCells(first, end, delimiter, usual);
      else if (place & 1) readTimes(first, end, delimiter, usual, powers, out, rowBytes);
      else readNumbers(first, end, delimiter, usual, mark, powers, out, rowBytes);
    }
    for (let row = first; row < end; row += 4)
      if (load<usize>(row) === NOT_PLAIN) store<i32>(left + 4 * count++, (row - starts) >> 2);
  }
  return count;
}

/** Where blanks are the delimiter, no cell is empty. */
function passBlanks(first: usize, end: usize): void {
  for (let row = first; row < end; row += 4) {
    let at = load<usize>(row);
    while (load<u8>(at) === SPACE || load<u8>(at) === 9) at++;
    store<usize>(row, load<u8>(at) === 10 || load<u8>(at) === 13 ? NOT_PLAIN : at);
  }
}

function skipCells(first: usize, end: usize, delimiter: i32, usual: i32): void {
  for (let row = first; row < end; row += 4)
    if (load<usize>(row) !== NOT_PLAIN)
      store<usize>(row, after(skipCell(load<usize>(row), delimiter), delimiter, usual));
}

function readTimes(first: usize, end: usize, delimiter: i32, usual: i32, powers: usize, out: usize, step: usize): void {
  for (let row = first, to = out; row < end; row += 4, to += step)
    store<usize>(row, after(readTime(load<usize>(row), powers, to), delimiter, usual));
}

function readNumbers(
  first: usize,
  end: usize,
  delimiter: i32,
  usual: i32,
  mark: i32,
  powers: usize,
  out: usize,
  step: usize,
): void {
  for (let row = first, to = out; row < end; row += 4, to += step) {
    let at = load<usize>(row);
    while (load<u8>(at) === SPACE) at++;
    store<usize>(row, after(readNumber(at, mark, powers, to), delimiter, usual));
  }
}

/** What follows a cell that ends here. The `usual` byte there is the delimiter, or for the last column a line feed. */
// @inline
function after(end: usize, delimiter: i32, usual: i32): usize {
  if (load<u8>(end) === usual) return end + 1;
  if (usual !== 10) return delimiter === SPACE && load<u8>(end) === 9 ? end + 1 : NOT_PLAIN;
  let at = end;
  while (delimiter === SPACE && (load<u8>(at) === SPACE || load<u8>(at) === 9)) at++;
  return load<u8>(at) === 10 || load<u8>(at) === 13 ? at : NOT_PLAIN;
}

// @inline
function skipCell(start: usize, delimiter: i32): usize {
  let at = start;
  for (let byte = load<u8>(at) as i32; byte !== delimiter && byte !== 10 && byte !== 13; byte = load<u8>(++at)) {
    if (byte === QUOTE) return NOT_PLAIN;
    if (delimiter !== SPACE) continue;
    if (byte === 9) break;
    // Between spaces, these join words or end the row.
    if (byte === 58 || byte === 35 || byte === 40 || byte === 91) return NOT_PLAIN;
  }
  return at;
}

// @inline
function digitAt(at: usize): u32 {
  return (load<u8>(at) as u32) - 48;
}

// @inline
function digitsAmong(at: usize): i32 {
  return i8x16.bitmask(i8x16.lt_s(i8x16.add(v128.load(at), repeated(80)), repeated(138)));
}

/** The number that up to 16 digits spell, which end before `end`. Only the last `pastMark` of them follow the decimal mark. */
// @inline
function sixteenBefore(end: usize, count: i32, pastMark: i32): u64 {
  const bytes = v128.bitselect(v128.load(end - 16), v128.load(end - 17), lastBytes(pastMark));
  const digits = v128.and(v128.and(bytes, repeated(15)), lastBytes(count));
  const twos = i16x8.shr_u(i16x8.mul(digits, v128.load(FACTORS)), 8);
  const fours = i32x4.dot_i16x8_s(twos, v128.load(FACTORS, 16));
  const eights = i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), v128.load(FACTORS, 32)), 0);
  return (eights & 0xffffffff) * 100_000_000 + (eights >> 32);
}

/** Stores the double nearest to a decimal, or NaN for a usual gap, and gives the cell's end. */
// @inline
function readNumber(start: usize, mark: i32, powers: usize, out: usize): usize {
  const lead = load<u8>(start) as i32;
  const first = start + ((((lead - 43) & ~2) === 0) as usize);
  const others = ~(digitsAmong(first) | (digitsAmong(first + 16) << 16));
  const marks = (load<u8>(first + ctz(others)) === mark) as i32;
  const length = ctz(others & (others - marks));
  const digits = length - marks;
  if (digits === 0) return readGap(start, out);
  if (length === 32) return NOT_PLAIN;
  let end = first + length;
  const fraction = digits - ctz(others);
  const pastMark = fraction + 32 - 32 * marks;
  let whole = sixteenBefore(end, digits, pastMark);
  if (digits > 15) {
    const high = sixteenBefore(end - 16, digits - 16, pastMark - 16);
    if (high >= 1000) return NOT_PLAIN;
    whole += high * 100_000_000 * 100_000_000;
  }
  let power = -fraction;
  if ((load<u8>(end) | 32) === 101) {
    const sign = load<u8>(++end) as i32;
    if (sign === 43 || sign === 45) end++;
    if (digitAt(end) > 9) return NOT_PLAIN;
    let exponent = 0;
    for (; digitAt(end) <= 9 && exponent < 1000; end++) exponent = 10 * exponent + digitAt(end);
    power += sign === 45 ? -exponent : exponent;
    if (abs(power) > MOST_POWER) return NOT_PLAIN;
  }
  let bits: u64 = 0;
  // Where both numbers are exact, one operation rounds rightly.
  if (digits <= 15 && ((power + 22) as u32) <= 22)
    bits = reinterpret<u64>((whole as i64 as f64) / tenTo(-power, powers));
  else if (whole !== 0) {
    bits = productOf(whole, entryOf(power, powers));
    if (bits === 0) return NOT_PLAIN;
  }
  store<u64>(out, bits | (((lead === 45) as u64) << 63));
  return end;
}

/** An empty cell, NA or NaN. */
// @inline
function readGap(start: usize, out: usize): usize {
  store<f64>(out, NaN);
  if ((load<u16>(start) | 0x2020) !== 0x616e) return start;
  return start + ((load<u8>(start, 2) | 32) === 110 ? 3 : 2);
}

// @inline
function entryOf(power: i32, powers: usize): usize {
  return powers + 24 * (power + MOST_POWER);
}

// @inline
function tenTo(power: i32, powers: usize): f64 {
  return load<f64>(entryOf(power, powers), 16);
}

/** The bits of the double nearest to a whole number times a power of ten, from 96 bits of each. 0 if that leaves it in doubt. */
// @inline
function productOf(whole: u64, entry: usize): u64 {
  const zeros = clz(whole);
  const high = (whole << zeros) >> 32;
  const low = (whole << zeros) & 0xffffffff;
  const top = load<u32>(entry, 8) as u64;
  const middle = load<u32>(entry, 4) as u64;
  const across = high * middle;
  const back = low * top;
  const second =
    (across & 0xffffffff) + (back & 0xffffffff) + ((high * load<u32>(entry)) >> 32) + ((low * middle) >> 32);
  const first = high * top + (across >> 32) + (back >> 32) + (second >> 32);
  const shift = 10 + (first >> 63);
  // What was dropped adds less than 4 to the part that is rounded away.
  const rest = ((first & ((1 << shift) - 1)) << 32) | (second & 0xffffffff);
  const half = (1 as u64) << (shift + 31);
  if (half - rest < 4) return 0;
  return (((load<u32>(entry, 12) as u64) + shift - zeros) << 52) + (first >> shift) + ((half - rest) >> 63);
}

// @inline
function pairAt(at: usize): u32 {
  return 10 * digitAt(at) + digitAt(at + 1);
}

/** Stores the time of YYYY-MM-DD, with or without hh:mm, seconds and Z, and gives the cell's end. */
// @inline
function readTime(start: usize, powers: usize, out: usize): usize {
  const digits = digitsAmong(start);
  if ((digits & 0x3ff) !== 0x36f || load<u8>(start, 4) !== 45 || load<u8>(start, 7) !== 45) return NOT_PLAIN;
  const year = 100 * pairAt(start) + pairAt(start + 2);
  const month = pairAt(start + 5);
  const day = pairAt(start + 8);
  if (month - 1 > 11 || day === 0) return NOT_PLAIN;
  const days = daysBefore(year, month) + day - 1;
  if (day > 28 && days >= daysBefore(year, month + 1)) return NOT_PLAIN;
  let end = start + 10;
  let time: f64 = 0;
  if (digits === 0xdb6f && (load<u8>(end) === 84 || load<u8>(end) === SPACE) && load<u8>(start, 13) === 58) {
    const hour = pairAt(start + 11);
    const minute = pairAt(start + 14);
    let second: f64 = 0;
    end += 6;
    if (load<u8>(end) === 58) {
      if (digitAt(end + 1) > 9 || digitAt(end + 2) > 9) return NOT_PLAIN;
      second = pairAt(end + 1) as f64;
      end += 3;
      if (load<u8>(end) === 46 && digitAt(end + 1) <= 9) {
        let places = 0;
        for (end++; digitAt(end) <= 9 && places < 12; places++) second = 10 * second + (digitAt(end++) as f64);
        second /= tenTo(places, powers);
      }
    }
    if (hour > 24 || minute > 59 || second >= 61) return NOT_PLAIN;
    if (load<u8>(end) === 90) end++;
    time = (((hour * 60 + minute) * 60_000) as f64) + second * 1000;
  }
  store<f64>(out, (days as f64) * 86_400_000 + time);
  return end;
}

/** From 1970 to the start of a month, which may be the 13th. Years count from March here, and from 400 before the year 0. */
// @inline
function daysBefore(year: u32, month: u32): i32 {
  const years = year + (month > 2 ? 400 : 399);
  const months = month > 2 ? month - 3 : month + 9;
  return ((365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5) as i32) - 865_565;
}

// A text file is never held whole: one pass notes where its lines start, and each is fetched when it is needed.

import type { Source } from "../../bytes/source.js";
import { innerLoops, LOOP_BYTES, room } from "../../libraries/loops.js";
import { refused } from "../../validation/errors.js";
import { MAX_LINE_BYTES, MAX_TEXT_LINES } from "../../validation/limits.js";

/** What a line holds, as bits. They spare most lines from ever becoming strings. */
export const HAS = {
  /** Anything but spaces and tabs. */
  ink: 1,
  digit: 2,
  /** A character that can start a comment. */
  mark: 4,
  /** A character that can join words or end a row, where spaces are the delimiter. */
  joiner: 8,
  /** A quote that may hide a line break. */
  looseQuote: 16,
  /** A digit, sign or point as the first ink. */
  leadingNumber: 32,
  nonAscii: 64,
  zeroByte: 128,
};

const PIECE_BYTES = LOOP_BYTES;

const BITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const among = (characters: string, bit: number) => (characters.includes(String.fromCharCode(byte)) ? bit : 0);
  if (among(" \t\r\n", 1)) return 0;
  const rare = (byte > 127 ? HAS.nonAscii : 0) | among("\0", HAS.zeroByte);
  return HAS.ink | rare | among("0123456789", HAS.digit) | among("#%!`/", HAS.mark) | among('":#([', HAS.joiner);
});

const startsNumber = (byte: number) => byte <= 57 && byte >= 43 && byte !== 44 && byte !== 47;

/** The lines of UTF-8 text, with any line ends. They count from 0. */
export class Lines {
  length = 0;
  /** False if the text is not UTF-8 after all. */
  isValid = true;
  isBinary = false;
  /** Whether it was read as Western text, and another code page would give other letters. */
  hasOpenLetters = false;
  /** After `locate`, the line is `bytes` from `start` to `end`. */
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  /** Where `bytes` lies in the file, where each line starts, and what it `HAS`. */
  offset = 0;
  starts = new Uint32Array(1024);
  bits = new Uint8Array(1024);
  /** What any line `HAS`. */
  private some = 0;
  /** The last line of each record that spans several. */
  private readonly spans = new Map<number, number>();
  private readonly scratch: Uint8Array;
  private readonly decoder = new TextDecoder("utf-8", { fatal: true });

  constructor(readonly source: Source) {
    this.scratch = new Uint8Array(Math.min(source.size, PIECE_BYTES));
    for (let offset = 0, size = PIECE_BYTES, isLast = false; !isLast && this.isValid && !this.isBinary; ) {
      isLast = offset + size >= source.size;
      [this.bytes, this.offset] = [this.fetch(offset, size), offset];
      const used = this.index(this.bytes, offset, isLast);
      offset += used;
      size = used > 0 ? PIECE_BYTES : 2 * size;
      if (!isLast && size > MAX_LINE_BYTES) throw refused(`has a line past the limit of ${MAX_LINE_BYTES} bytes`);
    }
    this.starts[this.length] = source.size;
  }

  has(line: number, bits: number): boolean {
    return (this.bits[line] & bits) !== 0;
  }

  hasAny(bits: number): boolean {
    return (this.some & bits) !== 0;
  }

  /** The first line from `first` that has one of these bits; or the number of lines. */
  nextWith(first: number, wanted: number): number {
    const { bits, length } = this;
    let line = this.hasAny(wanted) ? first : Math.max(first, length);
    while (line < length && (bits[line] & wanted) === 0) line++;
    return line;
  }

  /** The last line up to this one that has no digit, or -1. */
  lastWithoutDigit(last: number): number {
    const [{ bits }, { digit }] = [this, HAS];
    const [fours, digits] = [new Int32Array(bits.buffer, 0, bits.length >> 2), 0x01010101 * digit];
    let line = last;
    while (line >= 0 && bits[line] & digit) line -= (line & 3) === 3 && (fours[line >> 2] & digits) === digits ? 4 : 1;
    return line;
  }

  /** The text of a line; empty past the last. */
  at(line: number): string {
    if (!(line >= 0 && line < this.length)) return "";
    this.locate(line);
    const text = this.text(this.start, this.end);
    return this.spans.has(line) ? text.replace(/\r\r?\n|\r/g, "\n") : text;
  }

  /** The lines from `first`, without `end`. */
  slice(first: number, end: number): string[] {
    return Array.from({ length: Math.max(0, Math.min(end, this.length) - first) }, (_, i) => this.at(first + i));
  }

  /** Makes one record of the lines from `first` to `last`. */
  join(first: number, last: number): void {
    this.spans.set(first, last);
    this.bits[first] |= this.bits[last] & ~HAS.leadingNumber;
  }

  /** The line that follows the record that starts on this one. */
  after(line: number): number {
    return (this.spans.get(line) ?? line) + 1;
  }

  locate(line: number): void {
    const last = this.spans.size > 0 ? (this.spans.get(line) ?? line) : line;
    const from = this.starts[line];
    const to = this.starts[last + 1];
    const held = this.offset + this.bytes.length;
    if (from < this.offset || to > held) {
      // Reading on fetches ever larger pieces, and a jump a small one.
      const isNext = from >= this.offset && from <= held;
      this.bytes = this.fetch(from, Math.max(to - from, isNext ? Math.min(PIECE_BYTES, 2 * this.bytes.length) : 256));
      this.offset = from;
    }
    this.start = from - this.offset;
    let end = to - this.offset;
    while (end > this.start && (this.bytes[end - 1] === 10 || this.bytes[end - 1] === 13)) end--;
    this.end = end;
  }

  /** A part of the line that was located last. */
  text(start: number, end: number): string {
    // The decoder is slow to start, and most cells are a few ASCII characters.
    let [text, at] = ["", start];
    if (end - start <= 12) while (at < end && this.bytes[at] < 128) text += String.fromCharCode(this.bytes[at++]);
    return at === end ? text : this.decoder.decode(this.bytes.subarray(start, end)).replaceAll("\ufeff", "");
  }

  private fetch(offset: number, size: number): Uint8Array {
    const length = Math.min(size, this.source.size - offset);
    return this.source.fetch(offset, length, length <= this.scratch.length ? this.scratch : undefined);
  }

  /** Notes the whole lines of a piece, and gives the bytes that they take. */
  private index(piece: Uint8Array, offset: number, isLast: boolean): number {
    // A line end has up to three bytes: CR CR LF is what a CSV writer gives when its file translates line ends too.
    const limit = isLast ? piece.length : piece.length - 2;
    const table = BITS;
    const notePlain = this.plainNoter(piece, offset, limit);
    let start = notePlain(0);
    let bits = 0;
    let quotes = 0;
    let all = 0;
    for (let at = start; at < limit; at++) {
      const byte = piece[at];
      bits |= table[byte];
      // Line ends and the quote are the bytes 10, 13 and 34.
      if (byte > 34) continue;
      // A quote after a letter or digit, as in 5", opens nothing, so counting no longer tells.
      if (byte === 34 && (quotes++ & 1) === 0 && at > start && piece[at - 1] >= 48 && !isSeparator(piece[at - 1]))
        bits |= HAS.looseQuote;
      if (byte !== 10 && byte !== 13) continue;
      if (byte === 13) at += piece[at + 1] === 10 ? 1 : piece[at + 1] === 13 && piece[at + 2] === 10 ? 2 : 0;
      this.add(piece, start, offset, quotes & 1 ? bits | HAS.looseQuote : bits);
      all |= bits;
      start = notePlain(at + 1);
      at = start - 1;
      bits = 0;
      quotes = 0;
    }
    if (isLast) this.add(piece, start, offset, quotes % 2 === 1 ? bits | HAS.looseQuote : bits);
    const used = isLast ? piece.length : start;
    this.isBinary = ((all | bits) & HAS.zeroByte) !== 0;
    try {
      if ((all | bits) & HAS.nonAscii) this.decoder.decode(piece.subarray(0, used));
    } catch {
      this.isValid = false;
    }
    return used;
  }

  /** Gives a function that notes the lines from a byte on, for as long as the inner loop can, and gives where the next starts. */
  private plainNoter(piece: Uint8Array, offset: number, limit: number): (from: number) => number {
    const inner = piece.length <= LOOP_BYTES && innerLoops();
    if (!inner) return (from) => from;
    const { loops, buffer } = inner;
    const [text, starts, bits] = [room(0), new Uint32Array(buffer, room(1)), new Uint8Array(buffer, room(2))];
    new Uint8Array(buffer, text).set(piece);
    return (from) => {
      const count = loops.noteLines(text, from, limit, offset, room(1), room(2));
      if (count === 0) return from;
      if (this.length + count >= this.starts.length) this.grow(this.length + count, starts[count]);
      this.starts.set(starts.subarray(0, count), this.length);
      this.bits.set(bits.subarray(0, count), this.length);
      this.length += count;
      this.some |= bits[count];
      return starts[count] - offset;
    };
  }

  private add(piece: Uint8Array, start: number, offset: number, bits: number): void {
    if (this.length + 1 === this.starts.length) this.grow(this.length + 1, offset + start);
    let first = start;
    while (piece[first] === 32 || piece[first] === 9) first++;
    this.bits[this.length] = first < piece.length && startsNumber(piece[first]) ? bits | HAS.leadingNumber : bits;
    this.some |= this.bits[this.length];
    this.starts[this.length++] = offset + start;
  }

  /** Makes room for `count` lines, and for as many more as the bytes so far promise. */
  private grow(count: number, bytesSoFar: number): void {
    if (count > MAX_TEXT_LINES)
      throw refused(`has more than the limit of ${MAX_TEXT_LINES} lines`, "save it as .npy or FITS");
    const expected = (1.05 * count * this.source.size) / bytesSoFar;
    const size = Math.ceil(Math.min(MAX_TEXT_LINES + 1, 256 * count, Math.max(expected, 1.25 * count)));
    const [starts, bits] = [new Uint32Array(size), new Uint8Array(size)];
    starts.set(this.starts);
    bits.set(this.bits);
    [this.starts, this.bits] = [starts, bits];
  }
}

/** A semicolon or a bar. */
const isSeparator = (byte: number) => byte === 59 || byte === 124;

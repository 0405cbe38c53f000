import type { Source } from "../contents/stored.js";
import { refused } from "../validation/errors.js";

export type { Source };

export function memorySource(bytes: Uint8Array): Source {
  return { size: bytes.length, fetch: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** Refuses a range that runs past the end. `what` names its content. */
export function checkRange(source: Source, offset: number, length: number, what: string): void {
  if (offset >= 0 && length >= 0 && offset + length <= source.size) return;
  throw refused(
    `is truncated or damaged: ${what} should end at byte ${offset + length}, but there are only ${source.size}`,
    "get a fresh copy",
  );
}

export function take(source: Source, offset: number, length: number, what: string): Uint8Array {
  checkRange(source, offset, length, what);
  return source.fetch(offset, length);
}

/** Up to `length` bytes from `offset`: fewer at the end of the file. */
export function peek(source: Source, offset: number, length: number): Uint8Array {
  return offset < source.size ? source.fetch(offset, Math.min(length, source.size - offset)) : new Uint8Array(0);
}

const PIECE_BYTES = 2 ** 20;

let spare: Uint8Array | undefined;

/** Bytes that hold only until the next call. They leave no garbage, which would make a large result look long-lived. */
export function borrow(source: Source, offset: number, length: number): Uint8Array {
  spare ??= new Uint8Array(PIECE_BYTES);
  return source.fetch(offset, length, length <= PIECE_BYTES ? spare : undefined);
}

/** Visits `count` records of `width` bytes, about a megabyte at a time. A piece is valid only during its visit. */
export function forEachPiece(
  source: Source,
  offset: number,
  width: number,
  count: number,
  visit: (piece: Uint8Array, first: number, records: number) => void,
): void {
  const step = Math.min(count, Math.ceil(PIECE_BYTES / width));
  const scratch = new Uint8Array(step * width);
  for (let first = 0; first < count; first += step) {
    const records = Math.min(step, count - first);
    visit(source.fetch(offset + first * width, records * width, scratch), first, records);
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One character for each byte. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096)
    text += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096) as unknown as number[]);
  return text;
}

export function concat(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

// Boxes of a row-major array that lies in a file, or in memory.

import type { FloatArray } from "@nanvolve/core";
import { advance, newResult, type Run, sizeOf, stridesOf } from "@nanvolve/core/internal";
import { type Box, type BoxWriter, type Sink, type Source, wholeBox } from "../contents/stored.js";
import type { NumberType, StoredNumbers } from "../contents/variables.js";
import { convertInto, roomFor, typedAs, unclearedFor } from "./numbers.js";
import { readSamples, type SampleType, swapBytes, widthOf } from "./samples.js";
import { viewOf } from "./source.js";

export interface Layout {
  /** The byte at which the first sample lies. */
  offset: number;
  shape: readonly number[];
  type: SampleType;
  littleEndian: boolean;
  /** The bytes from one index of the first axis to the next, where other data lies between them. */
  recordBytes?: number;
}

/** A piece stays in the second-level cache while its bytes are swapped. */
const PIECE_BYTES = 2 ** 19;

/** Visits the stretches of a box that are consecutive in the file: the byte of each, its place in the box, and its samples. */
function forEachStretch(layout: Layout, box: Box, visit: (byte: number, at: number, count: number) => void): void {
  const { shape, recordBytes } = layout;
  const width = widthOf(layout.type);
  const strides = stridesOf(shape).map((stride, axis) => (axis === 0 && recordBytes ? recordBytes : stride * width));
  let [outer, length] = [shape.length, 1];
  while (outer > 0 && strides[outer - 1] === length * width) length *= box.shape[--outer];
  const start = box.first.reduce((sum, first, axis) => sum + first * strides[axis], layout.offset);
  const index = box.shape.slice(0, outer).fill(0);
  const most = PIECE_BYTES / width;
  let at = 0;
  do {
    const byte = index.reduce((sum, i, axis) => sum + i * strides[axis], start);
    for (let done = 0; done < length; done += most)
      visit(byte + done * width, at + done, Math.min(most, length - done));
    at += length;
  } while (advance(index, box.shape));
}

/** The caller has checked that the array lies inside the file. */
export function readBox(source: Source, layout: Layout, box: Box): FloatArray {
  const { type, littleEndian } = layout;
  const data = newResult(sizeOf(box.shape), type === "f4" || type === "f2");
  const width = widthOf(type);
  const isInPlace = type === "f4" || type === "f8";
  const isNative = isInPlace || /^[iu][124]$/.test(type);
  const scratch = new Uint8Array(isInPlace ? 0 : Math.min(PIECE_BYTES, data.length * width));
  forEachStretch(layout, box, (byte, at, count) => {
    const room = isInPlace
      ? new Uint8Array(data.buffer, at * width, count * width)
      : scratch.subarray(0, count * width);
    const piece = source.fetch(byte, count * width, room);
    if (!isNative) return readSamples(viewOf(piece), type, littleEndian, data.subarray(at, at + count));
    if (piece.buffer !== room.buffer) room.set(piece);
    if (!littleEndian) swapBytes(room, width);
    if (!isInPlace) convertInto(data.subarray(at, at + count), room, type as NumberType);
  });
  return data;
}

/** As `readBox`, in the array of the stored type. */
export function readStoredBox(source: Source, layout: Layout & { type: NumberType }, box: Box): StoredNumbers {
  const { type } = layout;
  const data = roomFor(type, sizeOf(box.shape));
  forEachStretch(layout, box, (byte, at, count) => {
    const piece = source.fetch(byte, count * widthOf(type));
    const aligned = piece.byteOffset % widthOf(type) === 0 ? piece : new Uint8Array(piece);
    convertInto(data.subarray(at, at + count), aligned, type, layout.littleEndian);
  });
  return data;
}

/** The layout's type need not be the data's. */
export function writeBox(sink: Sink, layout: Layout, box: Box, data: StoredNumbers): void {
  const type = layout.type as NumberType;
  const width = widthOf(type);
  const isAsStored = layout.littleEndian && data.constructor === roomFor(type, 0).constructor;
  const scratch = unclearedFor(type, isAsStored ? 0 : Math.min(PIECE_BYTES / width, data.length)) as FloatArray;
  const isAlike = (typeof data[0] === "bigint") === (typeof scratch[0] === "bigint");
  forEachStretch(layout, box, (byte, at, count) => {
    const part = data.subarray(at, at + count);
    if (isAsStored) return sink.put(byte, new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    scratch.set((isAlike ? part : typedAs(type, part)) as FloatArray);
    const bytes = new Uint8Array(scratch.buffer, 0, count * width);
    if (!layout.littleEndian) swapBytes(bytes, width);
    sink.put(byte, bytes);
  });
}

/** Samples in memory, and where they lie in a larger array. */
export interface Placed<Numbers = FloatArray> extends Box {
  data: Numbers;
}

export function overlapOf(a: Box, b: Box): Box {
  const first = a.first.map((own, axis) => Math.max(own, b.first[axis]));
  const end = (box: Box, axis: number) => box.first[axis] + box.shape[axis];
  return { first, shape: first.map((start, axis) => Math.min(end(a, axis), end(b, axis)) - start) };
}

/** Where a part starts among a box's row-major samples, if it is one stretch of them. */
export function startWithin(part: Box, box: Box): number | undefined {
  const lead = part.shape.findIndex((length) => length > 1);
  if (lead >= 0 && part.shape.some((length, axis) => axis > lead && length !== box.shape[axis])) return undefined;
  return stridesOf(box.shape).reduce((sum, stride, axis) => sum + stride * (part.first[axis] - box.first[axis]), 0);
}

/** Copies the samples where two boxes overlap, which they must. */
export function copyOverlap<Numbers extends StoredNumbers>(from: Placed<Numbers>, to: Placed<Numbers>): void {
  const [given, room] = [from.data, to.data] as FloatArray[];
  const { first, shape } = overlapOf(from, to);
  const [fromStrides, toStrides] = [stridesOf(from.shape), stridesOf(to.shape)];
  let [outer, length] = [shape.length, 1];
  while (outer > 0 && fromStrides[outer - 1] === length && toStrides[outer - 1] === length) length *= shape[--outer];
  const index = shape.map(() => 0);
  const rows = shape.map((count, axis) => (axis < outer ? count : 1));
  do {
    let [source, target] = [0, 0];
    for (let axis = 0; axis < index.length; axis++) {
      source += (first[axis] + index[axis] - from.first[axis]) * fromStrides[axis];
      target += (first[axis] + index[axis] - to.first[axis]) * toStrides[axis];
    }
    if (length > 16) room.set(given.subarray(source, source + length), target);
    else for (let i = 0; i < length; i++) room[target + i] = given[source + i];
  } while (advance(index, rows));
}

/** Visits each cell of a grid of `chunks` that a box touches: the whole cell, and its number along each axis. */
export function forEachChunk(box: Box, chunks: readonly number[], visit: (cell: Box, index: number[]) => void): void {
  const low = box.first.map((first, axis) => Math.floor(first / chunks[axis]));
  const counts = low.map((own, axis) => Math.ceil((box.first[axis] + box.shape[axis]) / chunks[axis]) - own);
  const step = low.map(() => 0);
  do {
    const index = low.map((own, axis) => own + step[axis]);
    visit({ first: index.map((i, axis) => i * chunks[axis]), shape: [...chunks] }, index);
  } while (advance(step, counts));
}

/** The runs that hold `count` of these runs' samples, from the `first`. */
export function partOfRuns(runs: Run[], first: number, count: number): Run[] {
  let passed = 0;
  return runs.flatMap(([start, length]): Run[] => {
    const [from, to] = [Math.max(0, first - passed), Math.min(length, first + count - passed)];
    passed += length;
    return from < to ? [[start + from, to - from]] : [];
  });
}

/** An array in memory that is filled a box at a time. */
export function gathering(shape: readonly number[], isFloat32: boolean): { write: BoxWriter; data(): FloatArray } {
  let whole: FloatArray | undefined;
  const data = () => (whole ??= new (isFloat32 ? Float32Array : Float64Array)(sizeOf(shape)));
  return { data, write: (box, part) => copyOverlap({ ...box, data: part }, { ...wholeBox(shape), data: data() }) };
}

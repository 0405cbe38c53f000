import { outerSum, sizeOf, stridesOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { Line } from "../backend/simd-routines.js";
import type { Blocks, BlockTransform } from "./blocks.js";
import { keepingSpectrum } from "./last-spectrum.js";
import { coprimeFactors, sampleOrder, storeStages } from "./stages.js";

export function blocksInWasm(arena: Arena, blocks: Blocks): BlockTransform {
  const { lengths, kernelShape, outputs, planeStrides } = blocks;
  const { simd } = arena;
  // A row of the transform runs along the last axis that has one.
  const along = lengths.reduce((last, length, axis) => (length > 1 ? axis : last), 0);
  const length = lengths[along];
  // Rows a multiple of 4 KB apart would fight over the same few cache sets.
  const pitch = length % 128 === 0 ? length + 2 : length;
  const points = (sizeOf(lengths) / length) * pitch;
  const line: Line = [...storeStages(arena, coprimeFactors(length)), length, pitch];
  const across = storeStages(arena, lengths.slice(0, along).flatMap(coprimeFactors), pitch);
  const work = arena.allocate(4 * points);
  const orders = lengths.slice(0, along + 1).map(sampleOrder);

  /** For each row and each column of the transform, where it lies in a box that starts at index `first`, or NaN. */
  const placesIn = (box: number[], strides: number[], first: (axis: number) => number) => {
    const offsets = orders.map((order, axis) =>
      order.map((i) =>
        i >= first(axis) && i < first(axis) + box[axis] ? (i - first(axis)) * strides[axis] : Number.NaN,
      ),
    );
    return { rows: outerSum(offsets.slice(0, along)), columns: offsets[along] };
  };
  const toRead = (box: number[], strides: number[], padding: number) => {
    const { rows, columns } = placesIn(box, strides, () => 0);
    const stored = (places: number[], outside: number) =>
      arena.storeIntegers(places.map((place) => (Number.isNaN(place) ? outside : place)));
    return [stored(rows, -1), rows.length, stored(columns, padding)] as const;
  };
  const toWrite = (places: number[], step: number) => {
    const pairs: number[] = [];
    for (let i = 0; i < places.length; i++) if (!Number.isNaN(places[i])) pairs.push(i * step, places[i]);
    return [arena.storeIntegers(pairs), pairs.length / 2] as const;
  };
  // No sum that is kept reaches past a block's samples, so any of them will do to fill a row.
  const samples = toRead(
    outputs.map((count, axis) => count + kernelShape[axis] - 1),
    planeStrides,
    0,
  );
  // The first n − 1 results on each axis have wrapped around.
  const kept = placesIn(outputs, planeStrides, (axis) => kernelShape[axis] - 1);
  const sums = [...toWrite(kept.rows, pitch), ...toWrite(kept.columns, 1)] as const;
  // Blocks go four at a time; the last is repeated to fill its group.
  const last = blocks.corners[blocks.corners.length - 1];
  const corners = arena.storeIntegers([...blocks.corners, last, last, last]);

  const transformKernel = (kernel: Float64Array, spectrum: Address) => {
    // The spectrum's room first holds the kernel, and then as many zeros to fill its rows from.
    const taps = toRead(kernelShape, stridesOf(kernelShape), kernel.length);
    const oneBlock = arena.storeIntegers([0, 0, 0, 0]);
    const { f64 } = arena;
    f64.set(kernel, spectrum);
    f64.fill(0, spectrum + kernel.length, spectrum + 2 * kernel.length);
    simd.transformRows(spectrum, oneBlock, work, 1 / sizeOf(lengths), ...taps, ...line);
    // The kernel is now in both parts, and the transform of (1 + i)·k is (1 + i) times the spectrum.
    simd.fftForward(work, points, ...across);
    for (let i = 0; i < points; i++) {
      const real = f64[work + 4 * i];
      const imag = f64[work + 4 * i + 2];
      f64[spectrum + 2 * i] = (real + imag) / 2;
      f64[spectrum + 2 * i + 1] = (imag - real) / 2;
    }
  };

  return (kernel) => {
    const spectrum = arena.allocate(2 * points);
    keepingSpectrum(
      `${lengths} ${kernelShape}`,
      kernel,
      () => arena.doubles(spectrum, 2 * points),
      () => transformKernel(kernel, spectrum),
    );
    return (source, target, scale, isWhole) => {
      for (let block = 0; block < blocks.corners.length; block += 4) {
        simd.transformRows(source, corners + block / 2, work, scale, ...samples, ...line);
        simd.fftConvolve(work, points, spectrum, ...across);
        simd.restoreRows(target, corners + block / 2, work, 1 / scale, isWhole, ...sums, ...line);
      }
    };
  };
}

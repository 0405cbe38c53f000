import { outerSum, sizeOf, stridesOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address } from "../backend/routines.js";
import type { FftBox, Line } from "../backend/simd-routines.js";
import { isSymmetric } from "../convolve/kernel-argument.js";
import { LastKernel } from "../convolve/last-kernel.js";
import { planeOf } from "../plan/cost.js";
import type { Blocks, BlockTransform } from "./blocks.js";
import { coprimeFactors, sampleOrder, storeStages } from "./stages.js";

const spectra = new LastKernel<Float64Array>();
/** Doubles in the largest spectrum that is kept: 8 MB. */
const LARGEST_KEPT = 2 ** 20;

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
  const orders = lengths.slice(0, along).map(sampleOrder);
  const columns = new Int32Array(length);
  sampleOrder(length).forEach((sample, point) => {
    columns[sample] = 32 * point;
  });

  /** The transform's rows and columns that hold a box which starts at the index `first`, and may wrap around. */
  const boxOf = (box: number[], strides: number[], first: number[]): FftBox => {
    const offsets = orders.map((order, axis) =>
      order.map((sample) => {
        const index = (sample - first[axis] + order.length) % order.length;
        return index < box[axis] ? index * strides[axis] : Number.NaN;
      }),
    );
    const rows = outerSum(offsets).map((position) => (Number.isNaN(position) ? -1 : position));
    const kept = new Int32Array(box[along]);
    for (let i = 0; i < kept.length; i++) kept[i] = columns[(first[along] + i + length) % length];
    return [arena.storeIntegers(rows), rows.length, arena.storeIntegers(kept), kept.length, strides[along]];
  };
  // The kernel's centre goes at the origin, which gives a symmetric kernel a real spectrum.
  const taps = boxOf(
    kernelShape,
    stridesOf(kernelShape),
    kernelShape.map((count) => -(count >> 1)),
  );
  const samples = boxOf(
    planeOf(outputs, kernelShape),
    planeStrides,
    lengths.map(() => 0),
  );
  const sums = boxOf(
    outputs,
    planeStrides,
    kernelShape.map((count) => (count - 1) >> 1),
  );
  const oneBlock = arena.storeIntegers([0, 0, 0, 0]);
  // Blocks go four at a time; the last is repeated to fill its group.
  const last = blocks.corners[blocks.corners.length - 1];
  const corners = arena.storeIntegers([...blocks.corners, last, last, last]);

  const transformKernel = (kernel: Float64Array, spectrum: Address, parts: number) => {
    const { f64 } = arena;
    f64.set(kernel, spectrum);
    simd.transformRows(spectrum, oneBlock, work, 1 / sizeOf(lengths), ...taps, ...line);
    // The kernel is now in both parts, and the transform of (1 + i)·k is (1 + i) times the spectrum.
    simd.fftForward(work, points, ...across);
    for (let i = 0; i < points; i++) {
      const real = f64[work + 4 * i];
      const imag = f64[work + 4 * i + 2];
      f64[spectrum + parts * i] = (real + imag) / 2;
      if (parts === 2) f64[spectrum + 2 * i + 1] = (imag - real) / 2;
    }
  };

  return (kernel) => {
    const parts = kernel.length % 2 === 1 && isSymmetric(kernel) ? 1 : 2;
    const spectrum = arena.allocate(parts * points);
    const key = `${lengths} ${kernelShape}`;
    const view = arena.doubles(spectrum, parts * points);
    const known = spectra.recall(key, kernel);
    if (known) view.set(known);
    else {
      transformKernel(kernel, spectrum, parts);
      if (view.length <= LARGEST_KEPT) spectra.keep(key, kernel, view.slice());
    }
    return (source, target, scale, isWhole) => {
      for (let block = 0; block < blocks.corners.length; block += 4) {
        simd.transformRows(source, corners + block / 2, work, scale, ...samples, ...line);
        simd.fftConvolve(work, points, spectrum, parts, ...across);
        simd.restoreRows(target, corners + block / 2, work, 1 / scale, isWhole, ...sums, ...line);
      }
    };
  };
}

import FFT from "fft.js";
import { rowStarts, sizeOf, stridesOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Blocks, BlockTransform } from "./blocks.js";
import { transformAxis } from "./lines.js";

/** A box that is copied between a plane and the transform's array: where its rows start in each. */
interface Copy {
  planeRows: number[];
  workRows: number[];
  width: number;
}

function copiesOf({
  lengths,
  kernelShape,
  outputs,
  planeStrides,
}: Blocks): Record<"kernel" | "samples" | "sums", Copy> {
  const workStrides = stridesOf(lengths);
  const copy = (box: number[], strides: number[], first = 0): Copy => ({
    planeRows: rowStarts(box, strides),
    workRows: rowStarts(box, workStrides, first),
    width: box[box.length - 1],
  });
  // The first n − 1 results on each axis have wrapped around.
  const firstSum = kernelShape.reduce((sum, length, axis) => sum + (length - 1) * workStrides[axis], 0);
  return {
    kernel: copy(kernelShape, stridesOf(kernelShape)),
    samples: copy(
      outputs.map((length, axis) => length + kernelShape[axis] - 1),
      planeStrides,
    ),
    sums: copy(outputs, planeStrides, firstSum),
  };
}

export function blocksInJavaScript(arena: Arena, blocks: Blocks): BlockTransform {
  const points = sizeOf(blocks.lengths);
  const strides = stridesOf(blocks.lengths);
  const axes = blocks.lengths.flatMap((length, axis) =>
    length > 1 ? [{ fft: new FFT(length), stride: strides[axis] }] : [],
  );
  const copies = copiesOf(blocks);
  const [real, imag] = [new Float64Array(points), new Float64Array(points)];

  const forward = (re: Float64Array, im: Float64Array) => {
    for (const { fft, stride } of axes) transformAxis(fft, re, im, stride);
  };
  const pack = (work: Float64Array, source: Float64Array, first: number, copy: Copy, scale = 1) => {
    work.fill(0);
    copy.workRows.forEach((start, row) => {
      for (let i = 0; i < copy.width; i++) work[start + i] = source[first + copy.planeRows[row] + i] * scale;
    });
    return work;
  };
  const unpack = (work: Float64Array, first: number) => {
    const { planeRows, workRows, width } = copies.sums;
    workRows.forEach((start, row) => {
      arena.f64.set(work.subarray(start, start + width), first + planeRows[row]);
    });
  };

  return (kernel) => {
    const cos = pack(new Float64Array(points), kernel, 0, copies.kernel, 1 / points);
    const sin = new Float64Array(points);
    forward(cos, sin);
    return (source, target) => {
      // Blocks go two at a time, as the real and imaginary parts.
      for (let block = 0; block < blocks.corners.length; block += 2) {
        const [a, b = a] = blocks.corners.slice(block, block + 2);
        forward(pack(real, arena.f64, source + a, copies.samples), pack(imag, arena.f64, source + b, copies.samples));
        for (let i = 0; i < points; i++) {
          const product = real[i] * cos[i] - imag[i] * sin[i];
          imag[i] = real[i] * sin[i] + imag[i] * cos[i];
          real[i] = product;
        }
        // With the parts exchanged, the forward transform is the backward one.
        forward(imag, real);
        unpack(real, target + a);
        unpack(imag, target + b);
      }
    };
  };
}

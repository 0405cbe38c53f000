import FFT from "fft.js";
import { rowStarts, sizeOf, stridesOf } from "../../../arrays/shape.js";
import type { Arena } from "../common/arena.js";
import type { Blocks, BlockTransform } from "../common/blocks.js";

/** A box that is copied between a padded tile and the transform's array: where its rows start in each. */
interface Copy {
  paddedRows: number[];
  workRows: number[];
  width: number;
}

function copiesOf({
  lengths,
  kernelShape,
  outputs,
  paddedStrides,
}: Blocks): Record<"kernel" | "samples" | "sums", Copy> {
  const workStrides = stridesOf(lengths);
  const copy = (box: number[], strides: number[], first = 0): Copy => ({
    paddedRows: rowStarts(box, strides),
    workRows: rowStarts(box, workStrides, first),
    width: box[box.length - 1],
  });
  // The first n − 1 results on each axis have wrapped around.
  const firstSum = kernelShape.reduce((sum, length, axis) => sum + (length - 1) * workStrides[axis], 0);
  return {
    kernel: copy(kernelShape, stridesOf(kernelShape)),
    samples: copy(
      outputs.map((length, axis) => length + kernelShape[axis] - 1),
      paddedStrides,
    ),
    sums: copy(outputs, paddedStrides, firstSum),
  };
}

/** The forward FFT by fft.js, in place, along the axis that has this stride. */
export function transformAxis(fft: FFT, real: Float64Array, imag: Float64Array, stride: number): void {
  const length = fft.size;
  const line = new Float64Array(2 * length);
  const spectrum = new Float64Array(2 * length);
  for (let slab = 0; slab < real.length; slab += length * stride) {
    for (let first = slab; first < slab + stride; first++) {
      for (let i = 0; i < length; i++) {
        line[2 * i] = real[first + i * stride];
        line[2 * i + 1] = imag[first + i * stride];
      }
      fft.transform(spectrum, line);
      for (let i = 0; i < length; i++) {
        real[first + i * stride] = spectrum[2 * i];
        imag[first + i * stride] = spectrum[2 * i + 1];
      }
    }
  }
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
      for (let i = 0; i < copy.width; i++) work[start + i] = source[first + copy.paddedRows[row] + i] * scale;
    });
    return work;
  };
  const unpack = (work: Float64Array, first: number, noise: number) => {
    const { paddedRows, workRows, width } = copies.sums;
    workRows.forEach((start, row) => {
      for (let i = 0; i < width; i++)
        arena.f64[first + paddedRows[row] + i] = Math.abs(work[start + i]) > noise ? work[start + i] : 0;
    });
  };

  return (kernel) => {
    const cos = pack(new Float64Array(points), kernel, 0, copies.kernel, 1 / points);
    const sin = new Float64Array(points);
    forward(cos, sin);
    return (source, target, noise) => {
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
        unpack(real, target + a, noise);
        unpack(imag, target + b, noise);
      }
    };
  };
}

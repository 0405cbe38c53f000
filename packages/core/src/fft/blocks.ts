import FFT from "fft.js";
import { rowStarts, sizeOf, stridesOf } from "../arrays/shape.js";
import type { Arena } from "../backend/arena.js";
import type { Address, FftRoutines } from "../backend/routines.js";
import { keepingSpectrum } from "./last-spectrum.js";
import { transformAxis } from "./lines.js";
import { storeStages } from "./stages.js";

/** How a plane is cut into blocks for overlap-save. */
export interface Blocks {
  /** The transform's length on each axis. */
  lengths: number[];
  kernelShape: number[];
  /** The sums that one block gives. It reads that many samples, plus the kernel's size less one. */
  outputs: number[];
  /** The position of each block in the plane. */
  corners: number[];
  planeStrides: number[];
}

/** Sums every window of a plane. Samples are multiplied by `scale` on the way in, and sums divided by it on the way out. */
export type BlockSums = (source: Address, target: Address, scale: number, isWhole: boolean) => void;

/** Sets up the transforms. The function returned takes a kernel, which is not flipped, and works out its spectrum. */
export function blockTransform(arena: Arena, blocks: Blocks): (kernel: Float64Array) => BlockSums {
  return arena.fft ? inWasm(arena, arena.fft, blocks) : inJavaScript(arena, blocks);
}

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

function inWasm(arena: Arena, loops: FftRoutines, blocks: Blocks): (kernel: Float64Array) => BlockSums {
  const points = sizeOf(blocks.lengths);
  const stages = storeStages(arena, blocks.lengths);
  const work = arena.allocate(4 * points);
  const stored = ({ planeRows, workRows, width }: Copy) =>
    [arena.storeIntegers(planeRows), arena.storeIntegers(workRows), planeRows.length, width] as const;
  const copies = copiesOf(blocks);
  const [kernelRows, sampleRows, sumRows] = [copies.kernel, copies.samples, copies.sums].map(stored);
  // Blocks go four at a time; the last is repeated to fill its group.
  const last = blocks.corners[blocks.corners.length - 1];
  const corners = arena.storeIntegers([...blocks.corners, last, last, last]);
  const oneBlock = arena.storeIntegers([0, 0, 0, 0]);

  const transformKernel = (kernel: Float64Array, spectrum: Address) => {
    const { f64 } = arena;
    f64.set(kernel, spectrum);
    loops.packBlocks(spectrum, oneBlock, ...kernelRows, work, points, 1 / points);
    // The kernel is now in both parts, and the transform of (1 + i)·k is (1 + i) times the spectrum.
    loops.fftForward(work, points, stages.address, stages.count);
    for (let i = 0; i < points; i++) {
      const real = f64[work + 4 * i];
      const imag = f64[work + 4 * i + 2];
      f64[spectrum + 2 * i] = (real + imag) / 2;
      f64[spectrum + 2 * i + 1] = (imag - real) / 2;
    }
  };

  return (kernel) => {
    const spectrum = arena.allocate(2 * points);
    keepingSpectrum(`${blocks.lengths} ${blocks.kernelShape}`, kernel, arena.doubles(spectrum, 2 * points), () =>
      transformKernel(kernel, spectrum),
    );
    return (source, target, scale, isWhole) => {
      for (let block = 0; block < blocks.corners.length; block += 4) {
        loops.packBlocks(source, corners + block / 2, ...sampleRows, work, points, scale);
        loops.fftConvolve(work, points, stages.address, stages.count, spectrum);
        loops.unpackBlocks(target, corners + block / 2, ...sumRows, work, 1 / scale, isWhole);
      }
    };
  };
}

function inJavaScript(arena: Arena, blocks: Blocks): (kernel: Float64Array) => BlockSums {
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
  const pack = (work: Float64Array, source: Float64Array, first: number, copy: Copy, scale: number) => {
    work.fill(0);
    copy.workRows.forEach((start, row) => {
      for (let i = 0; i < copy.width; i++) work[start + i] = source[first + copy.planeRows[row] + i] * scale;
    });
    return work;
  };
  const unpack = (work: Float64Array, first: number, scale: number, isWhole: boolean) => {
    const { planeRows, workRows, width } = copies.sums;
    workRows.forEach((start, row) => {
      for (let i = 0; i < width; i++) {
        const sum = work[start + i] / scale;
        arena.f64[first + planeRows[row] + i] = isWhole ? Math.round(sum) + 0 : sum;
      }
    });
  };

  return (kernel) => {
    const cos = pack(new Float64Array(points), kernel, 0, copies.kernel, 1 / points);
    const sin = new Float64Array(points);
    forward(cos, sin);
    return (source, target, scale, isWhole) => {
      // Blocks go two at a time, as the real and imaginary parts.
      for (let block = 0; block < blocks.corners.length; block += 2) {
        const [a, b = a] = blocks.corners.slice(block, block + 2);
        forward(
          pack(real, arena.f64, source + a, copies.samples, scale),
          pack(imag, arena.f64, source + b, copies.samples, scale),
        );
        for (let i = 0; i < points; i++) {
          const product = real[i] * cos[i] - imag[i] * sin[i];
          imag[i] = real[i] * sin[i] + imag[i] * cos[i];
          real[i] = product;
        }
        // With the parts exchanged, the forward transform is the backward one.
        forward(imag, real);
        unpack(real, target + a, scale, isWhole);
        unpack(imag, target + b, scale, isWhole);
      }
    };
  };
}

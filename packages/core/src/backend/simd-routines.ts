import type { Address } from "./routines.js";

/** A list of FFT stages, in the format of assembly/fft.ts. */
export type Stages = readonly [stages: Address, stageCount: number];

/** A row of the FFT's array: the stages along it, its points, and the points from one row to the next. */
export type Line = readonly [...stages: Stages, length: number, pitch: number];

/**
 * A box of a block, and its place in the FFT's array. `rows` lists, for each of that array's rows, its position in the
 * block or −1. `columns` lists, for each of the box's columns, which are a `step` apart, its point's offset in bytes.
 */
export type FftBox = readonly [rows: Address, rowCount: number, columns: Address, columnCount: number, step: number];

/**
 * The inner loops that only WebAssembly has, in the terms of `Routines`. A point of an FFT's `work` is four doubles:
 * re, re, im, im.
 */
export interface SimdRoutines {
  /**
   * target[p] = Σ weight · source[p + i · step] for a symmetric line of four `taps` or more. With a `step` of 1 this is
   * done along each row. With any other, `width` is even, and it is done along `height` rows a `step` apart, a multiple
   * of 4. `weights` holds the central tap or 0, then the first half of the taps, then three zeros.
   */
  sumPairs(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    height: number,
    step: number,
    weights: Address,
    taps: number,
  ): void;

  /**
   * Like `sumPairs` across rows, for any taps. The table has ten doubles for each square of three taps by three: their
   * weights, and the offset of the first as an integer.
   */
  sumSquares(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    height: number,
    step: number,
    table: Address,
    squares: number,
  ): void;

  /**
   * target[p] = base + Σ weight · source[p + i · step], along two or more rows a `step` apart, for a source that is
   * mostly zero, and finite throughout its plane. `weights` has a zero on either side of the taps. `scratch` needs 2 · (height + taps) doubles.
   */
  sumSparseRows(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    height: number,
    step: number,
    weights: Address,
    taps: number,
    base: number,
    scratch: Address,
  ): void;

  /** Fills `work` with zeros and a box of each of the four blocks that start at `corners`, scaled. Then transforms its rows. */
  transformRows(source: Address, corners: Address, work: Address, scale: number, ...box: [...FftBox, ...Line]): void;

  /** The reverse of `transformRows`. `isWhole` rounds to whole numbers. */
  restoreRows(
    target: Address,
    corners: Address,
    work: Address,
    scale: number,
    isWhole: boolean,
    ...box: [...FftBox, ...Line]
  ): void;

  /** The forward transform, in digit-reversed order. */
  fftForward(work: Address, points: number, ...stages: Stages): void;

  /** Forward, times `spectrum` (one or two `parts` for each point: re, im), and backward, without the factor 1 / points. */
  fftConvolve(work: Address, points: number, spectrum: Address, parts: number, ...stages: Stages): void;

  // The loops of varconvolve. varconvolve/axis-loops.ts and interpolation.ts have their contracts and plain twins.
  rescale(values: Address, count: number, factor: number, divisor: number): void;
  sumSteps(x: Address, widths: Address, steps: number, origin: number, extremes: Address): void;
  interpolateOnto(
    target: Address,
    start: number,
    count: number,
    samples: Address,
    places: Address,
    sampleCount: number,
    rough: number,
    work: Address,
    list: Address,
  ): number;
  interpolateBack(places: Address, count: number, values: Address, start: number): number;
}

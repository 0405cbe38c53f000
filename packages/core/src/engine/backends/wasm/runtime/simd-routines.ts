import type { Address, Bytes } from "../../common/address.js";
import type { SingleRoutines } from "../../common/single-routines.js";

/** The inner loops that only WebAssembly has, in the terms of `Routines`. */
export interface SimdRoutines extends SingleRoutines {
  /**
   * target[p] = Σ weight · source[p + i · step], for a line of four `taps` or more whose `weights` are the first, all the
   * inner ones, and the last. With a `step` of 1 this is done along each row. With any other it is done along `height`
   * rows a `step` apart, and `sums` has room for one.
   */
  sumFlatLines(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    height: number,
    step: number,
    weights: Address,
    taps: number,
    sums: Address,
  ): void;

  /**
   * Like `sumTaps`, for taps that pair off, in doubles or floats. Along a row, the `step` is one vector. In two doubles' room,
   * each run has the offsets of its first pair's near and far samples, and its last weight's address, all in bytes. A vector
   * follows for each weight.
   */
  sumMirrored(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    step: number,
    table: Address,
    tableLength: number,
    isFloat32: boolean,
  ): void;

  /**
   * Sums any taps over `height` rows a `step` apart, a multiple of 4, whose `width` is even. The table has ten doubles for
   * each square of three taps by three: their weights, and the offset of the first as an integer.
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
   * mostly zero, and finite throughout its buffer. `weights` has a zero on either side of the taps. `scratch` needs 2 · (height + taps) doubles.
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

  /** A `BoxTile`, whose `settings` wasm/box-means.ts stores. The `source` and the `variances`, or 0, are in bytes. */
  sumBoxTile(
    settings: Address,
    source: number,
    isFloat32: boolean,
    variances: number,
    areFloat32: boolean,
    target: Address,
    left: number,
    packed: number,
    columns: Address,
  ): void;

  /** Each column's Σ w y and Σ w, over the valid samples of rows that follow each other. It may write seven columns more. */
  stackRows(
    source: Bytes,
    isFloat32: boolean,
    rowCount: number,
    width: number,
    weights: Address,
    isAdded: boolean,
    sums: Address,
    totals: Address,
  ): void;

  /** The same for Σ w² v. */
  stackSquares(
    source: Bytes,
    isFloat32: boolean,
    variances: Bytes,
    areFloat32: boolean,
    rowCount: number,
    width: number,
    weights: Address,
    isAdded: boolean,
    squares: Address,
  ): void;

  /** Sums `count` blocks of columns, whose `starts` count from the first of them; and those of a second line, so far `apart`. */
  foldBlocks(columns: Address, apart: number, starts: Address, count: number, isAdded: boolean, target: Address): void;

  /** Divides sums by their totals to the `power` 0, 1 or 2, with NaN for a total of 0. It may write one more. */
  divideBlocks(sums: Address, totals: Address, count: number, power: number): void;

  /** `Backend.rootsWhereValid`, four samples at a time. The roots take the place of the variances. */
  rootsWhereValid(variances: Address, values: Address, isFloat32: boolean, count: number, most: number): boolean;

  /** `Backend.multiplyRoots`, four samples at a time. */
  multiplyRoots(sums: Address, roots: Address, count: number): void;

  /** Sets `size` bytes to 0 at the listed positions, and to `elsewhere` elsewhere. */
  flagGaps(flags: Address, size: number, elsewhere: number, list: Address, count: number): void;

  /** Computes a `LinePiece`, whose `settings` wasm/lines.ts stores. Gives the number of outputs that are in doubt. */
  smoothLines(settings: Address, step: number, rate: number): number;

  // The loops of varconvolve. common/resampling.ts has their contracts, and javascript/resampling.ts their plain twins.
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

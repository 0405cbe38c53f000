import type { Address } from "./address.js";

/**
 * The inner loops that both back ends provide. They know nothing of rank: a *buffer* holds a padded tile, flat; a
 * *position* is an index into a buffer; and `rows` lists the position at which each row of a box starts. A sum is stored
 * at the position of its window's first sample. Loops may run up to 16 doubles past the end of a row or buffer.
 * Sums are floats only in a back end that has `singleLoops`.
 */
export interface Routines {
  /**
   * Fills a buffer from the rows of `packed` samples at its end, which go to its columns from `left` on. Each other
   * column takes the packed sample that `columns` lists for it, or `padding` for −1.
   */
  spreadRows(
    buffer: Address,
    isFloat32: boolean,
    rowCount: number,
    width: number,
    left: number,
    packed: number,
    columns: Address,
    padding: number,
  ): void;

  /** target = source · factor, rounded to whole numbers if `isWhole`. */
  scale(source: Address, target: Address, count: number, factor: number, isWhole: boolean): void;

  /** Whether every sample is a whole number. The buffer must be followed by zeros. */
  areWhole(values: Address, count: number): boolean;

  /** target = first · (second · factor) */
  multiply(first: Address, second: Address, factor: number, target: Address, count: number): void;

  /** Puts NaN in the values whose flag is not 0, for a mask, or not above 0, for weights. */
  blankSamples(values: Address, flags: Address, count: number, isMask: boolean): void;

  /**
   * Adds factors[row] · lines[choices[row] + column] − `less` to the rows. That may be taken for 0 in the inner columns of a
   * row whose factor is `inner`, and whose choice is 0.
   */
  addLines(
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    factors: Address,
    choices: Address,
    lines: Address,
    less: number,
    inner: number,
    firstInner: number,
    endOfInner: number,
    isFloat32: boolean,
  ): void;

  /**
   * Like `packRows`, for gain² · squares, where gain = total · unit / |divisor|, or 1 if the total is 0. It is NaN where the
   * packed `values` are. It is −Infinity where the squares are, or are under `leastSquares` with |divisor| / unit under
   * `leastDivisor`. Tells whether that may be so anywhere.
   */
  scaleVariances(
    squares: Address,
    divisor: Address,
    values: Address,
    target: Address,
    starts: Address,
    rows: Address,
    rowCount: number,
    width: number,
    total: number,
    unit: number,
    leastSquares: number,
    leastDivisor: number,
  ): boolean;

  /** Rounds doubles to float32, in place. */
  narrow(values: Address, count: number): void;

  /**
   * Zeroes each NaN and appends its position to `list`, which already has `listed` entries. Stores a close
   * bound on the largest magnitude at `largest`, and returns the list's new length. The buffer must be followed by zeros.
   */
  extractGaps(buffer: Address, size: number, list: Address, listed: number, largest: Address): number;

  /** Sets the buffer to `atGaps` at the listed positions, and to `elsewhere` elsewhere. */
  markGaps(buffer: Address, size: number, elsewhere: number, list: Address, count: number, atGaps: number): void;

  /**
   * target[p] = Σ weight · source[p + offset]. With a `step` of 2 this is done along each row; with any other, along
   * each row and the three that follow it a `step` apart. The table holds runs of taps a `step` apart: in two doubles'
   * room, the first tap's offset, the end of the whole triples of weights and the end of the run, all in bytes; and
   * then each weight twice.
   */
  sumTaps(
    source: Address,
    target: Address,
    rows: Address,
    rowCount: number,
    width: number,
    step: number,
    table: Address,
    tableLength: number,
  ): void;

  /**
   * Adds to `target[0..span)` what a sample of `amount` at each listed position would add to the sums.
   * `kernel` is not flipped, and `rows` and `width` describe it. Writes up to `width` outside the span on either side.
   */
  scatterTaps(
    target: Address,
    span: number,
    list: Address,
    count: number,
    amount: number,
    kernel: Address,
    rows: Address,
    rowCount: number,
    width: number,
    isFloat32: boolean,
  ): void;

  /**
   * Indexes a buffer in fours. The entry of a four that is all zeros is minus the position of the next that is not, and
   * that of any other is the position of the next that is. Three more entries follow, as for zeros without end.
   */
  indexRuns(buffer: Address, size: number, index: Address): void;

  /**
   * Computes the sums of two sources at the listed positions, which ascend, and perhaps at the seven after each. It skips
   * what `index` shows as zeros. `kernel` is not flipped, and has 8 zeros before and after each row. The sources must be
   * finite and followed by zeros. For one sum, give it twice. If `isAdded`, the sums are added to the targets.
   */
  sumWindows(
    first: Address,
    second: Address,
    firstTarget: Address,
    secondTarget: Address,
    isAdded: boolean,
    index: Address,
    list: Address,
    count: number,
    kernel: Address,
    rows: Address,
    rowCount: number,
    width: number,
  ): void;

  /**
   * Copies the samples whose magnitude is above `limit` to `bright` and the others to `faint`, with zeros in between.
   * Stores the largest faint magnitude at `largest`, and returns how many are bright. The source must be followed by a zero.
   */
  splitBands(source: Address, faint: Address, bright: Address, size: number, limit: number, largest: Address): number;

  /** Σ a[i · aStep] · b[i · bStep] · c[i · cStep] */
  sumTriples(a: Address, aStep: number, b: Address, bStep: number, c: Address, cStep: number, count: number): number;

  /**
   * Applies a sparse matrix to lines, eight at a time. `lines` lists their starts in bytes, and repeats the last to fill an
   * eight. An entry of `work` is a double for each line. The first entries are read from the first `inputs` offsets in
   * `places`, and afterwards written to the `outputs` offsets that follow those. In between, the runs are taken in turn. Each
   * is four addresses in bytes: its first entry, the start and end of its weights, and where to store the two sums, or 0 if
   * the next run adds to them. Each entry has two weights, one for each sum. An output within underflow of 0 becomes 0.
   */
  multiplyLines(
    source: Address,
    target: Address,
    lines: Address,
    lineCount: number,
    places: Address,
    inputs: number,
    outputs: number,
    work: Address,
    runs: Address,
    runCount: number,
  ): void;

  /** Copies the rows to the places in `target` that `starts` lists. */
  packRows(source: Address, target: Address, starts: Address, rows: Address, rowCount: number, width: number): void;

  /**
   * Like `packRows`, for total · top / bottom: exactly `top` where bottom = total, and NaN where |bottom| ≤ `empty`.
   * Lists the other positions at which |bottom| ≤ `safe`, and returns their number. It is quicker if told that no
   * divisor is much above the total.
   */
  divideRows(
    top: Address,
    bottom: Address,
    target: Address,
    starts: Address,
    rows: Address,
    rowCount: number,
    width: number,
    total: number,
    empty: number,
    safe: number,
    list: Address,
    isWithinTotal: boolean,
  ): number;
}

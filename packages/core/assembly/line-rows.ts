// Lays the samples of a strip of lines side by side in rows, and writes the outputs back in their place.
import { at, hasValidity, type Piece, put, sampleAt } from "./line-piece";
import { bytes, isGap } from "./vector";

/** Whether some variance is infinite, which proxies would turn into NaN. */
let hasInfinity = false;
/** The outputs that were left in doubt. */
export let doubts = 0;

export function startPiece(): void {
  hasInfinity = false;
  doubts = 0;
}

/** Lanes past the last line repeat it. */
export function fillRows(piece: Piece, first: i32, rows: usize): void {
  const lanes = piece.lanes;
  const width = piece.width;
  const step = piece.nodeStep;
  const values = piece.values;
  const weights = piece.weights;
  const variances = piece.variances;
  const shares = piece.shares;
  const end = rows + piece.count * width;
  if (width === 16 && (weights | shares) === 0) {
    const one = f64x2.splat(1);
    for (let row = rows, from = values + sampleAt(piece, 0, first); row < end; row += 16, from += step) {
      const value = v128.load64_splat(from);
      v128.store(row, v128.and(f64x2.shuffle(value, one, 0, 2), f64x2.eq(value, value)));
    }
    return;
  }
  for (let node = 0, row = rows; row < end; node++, row += width) {
    const share = shares ? at(shares, node) : 1;
    // A lane that only fills a vector must hold a number that is quick to multiply.
    store<f64>(row + piece.linear - 8, 0);
    store<f64>(row + width - 8, 0);
    for (let lane = 0; lane < lanes; lane++) {
      const sample = sampleAt(piece, node, min(first + lane, piece.lines - 1));
      const value = load<f64>(values + sample);
      const weight = weights ? load<f64>(weights + sample) * share : share;
      const isValid = weight > 0 && !isGap(value);
      put(row, lane, isValid ? weight * value : 0);
      put(row, lanes + lane, isValid ? weight : 0);
      if (hasValidity(piece)) put(row, 2 * lanes + lane, isValid ? share : 0);
      if (!variances) continue;
      const spread = isValid ? weight * weight * load<f64>(variances + sample) : 0;
      put(row + piece.linear, lane, spread);
      if (spread === Infinity) hasInfinity = true;
    }
  }
}

/** Writes a strip's means at one node, whose row is `own`, from a row of `sums`. */
// @inline
export function writeMeans(piece: Piece, node: i32, first: i32, own: usize, sums: usize): void {
  const lanes = piece.lanes;
  const weights = (piece.keepsGaps ? own : sums) + bytes(lanes);
  for (let lane = 0, used = min(lanes, piece.lines - first); lane < used; lane++) {
    const total = at(sums, lanes + lane);
    const sample = sampleAt(piece, node, first + lane);
    if (piece.valid) store<f64>(piece.valid + sample, hasValidity(piece) ? at(sums, 2 * lanes + lane) : total);
    const variance = piece.variances ? at(sums + piece.linear, lane) / total / total : 0;
    writeOutput(piece, sample, at(sums, lane) / total, variance, total === 0 || at(weights, lane) === 0);
  }
}

/** An output that is not finite is left in doubt, unless it has no samples. */
// @inline
export function writeOutput(piece: Piece, sample: usize, value: f64, variance: f64, isEmpty: bool): void {
  if (isEmpty) value = variance = NaN;
  else if (!(abs(value) < Infinity) || (hasInfinity && isGap(variance))) {
    value = Infinity;
    doubts++;
  }
  store<f64>(piece.values + sample, value);
  if (piece.variances) store<f64>(piece.variances + sample, variance);
}

// The mean or the local polynomial under a Gaussian or a box, for samples that lie anywhere along some lines.
import { solveFit } from "./line-fits";
import { at, type Piece, put } from "./line-piece";
import { makeProxies } from "./line-proxies";
import { storeTerms, sumMoments, sumRows } from "./line-sums";
import { listWindow, widestCell } from "./line-windows";
import { bytes, isGap } from "./vector";

/** Whether some variance is infinite, which proxies would turn into NaN. */
let hasInfinity = false;

export function smoothLines(settings: i32, step: f64, rate: f64): i32 {
  const piece = changetype<Piece>(bytes(settings));
  const x = piece.x;
  storeTerms(piece.terms);
  fillRows(piece);
  makeProxies(piece);
  let doubts = 0;
  for (let node = piece.start, low = 0, high = 0; node < piece.end; node++) {
    const reach = at(piece.reaches, node - piece.start);
    if (reach === 0) continue;
    const centre = at(x, node);
    while (low < node && centre - at(x, low) >= reach) low++;
    while (low > 0 && centre - at(x, low - 1) < reach) low--;
    while (high < piece.count && (high <= node || at(x, high) - centre < reach)) high++;
    while (high > node + 1 && at(x, high - 1) - centre >= reach) high--;
    const count = listWindow(piece, node, low, high, step);
    if (piece.variances) scale(piece.squares, piece.taps, count, 0);
    if (piece.order === 0) {
      sumRows(piece.taps, piece.entries, count, 0, piece.linear, piece.moments);
      if (piece.variances) sumRows(piece.squares, piece.entries, count, piece.linear, piece.width, piece.moments);
      doubts += writeMeans(piece, node);
      continue;
    }
    // Distances are taken in units of the window, so that their powers stay in range.
    const unit = 1 / abs(at(piece.variable, high - 1) - at(piece.variable, low));
    const powers = 2 * piece.order + 1;
    const width = piece.width;
    scale(piece.distances, piece.distances, count, unit);
    sumMoments(piece.taps, piece.distances, piece.entries, count, 0, piece.linear, piece.moments, width, powers);
    if (piece.variances)
      sumMoments(
        piece.squares,
        piece.distances,
        piece.entries,
        count,
        piece.linear,
        width,
        piece.moments,
        width,
        powers,
      );
    let gain: f64 = 1;
    for (let power = 1; power <= piece.derivative; power++) gain *= (power * unit) / rate;
    doubts += writeFits(piece, node, gain, widestCell * unit);
  }
  return doubts;
}

/** A factor of 0 stands for the source itself. */
// @inline
function scale(target: usize, source: usize, count: i32, factor: f64): void {
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const pair = v128.load(source + i);
    v128.store(target + i, f64x2.mul(pair, factor === 0 ? pair : f64x2.splat(factor)));
  }
}

function fillRows(piece: Piece): void {
  const lines = piece.lines;
  const values = piece.values;
  const weights = piece.weights;
  const variances = piece.variances;
  const hasValidity = weights !== 0 && piece.valid !== 0;
  hasInfinity = false;
  for (let node = 0, i = 0, row = piece.rows; node < piece.count; node++, row += piece.width) {
    const share = piece.shares ? at(piece.shares, node) : 1;
    // A lane that only fills a vector must hold a number that is quick to multiply.
    store<f64>(row + piece.linear - 8, 0);
    store<f64>(row + piece.width - 8, 0);
    for (let line = 0; line < lines; line++, i++) {
      const value = at(values, i);
      const weight = weights ? at(weights, i) * share : share;
      const isValid = weight > 0 && !isGap(value);
      put(row, line, isValid ? weight * value : 0);
      put(row, lines + line, isValid ? weight : 0);
      if (hasValidity) put(row, 2 * lines + line, isValid ? share : 0);
      if (!variances) continue;
      const spread = isValid ? weight * weight * at(variances, i) : 0;
      put(row + piece.linear, line, spread);
      if (spread === Infinity) hasInfinity = true;
    }
  }
}

function writeMeans(piece: Piece, node: i32): i32 {
  const lines = piece.lines;
  const sums = piece.moments;
  const first = (node - piece.start) * lines;
  const own = piece.rows + node * piece.width + bytes(lines);
  const results = piece.results;
  const keepsGaps = piece.keepsGaps !== 0;
  const hasMore = (piece.spreads | piece.valid) !== 0;
  let doubts = 0;
  for (let line = 0; line < lines; line++) {
    const total = at(sums, lines + line);
    const isEmpty = total === 0 || (keepsGaps && at(own, line) === 0);
    let value = isEmpty ? NaN : at(sums, line) / total;
    if (hasMore) value = writeMore(piece, first + line, line, value, at(sums + piece.linear, line) / total / total);
    if (!isEmpty && !(abs(value) < Infinity)) {
      value = Infinity;
      doubts++;
    }
    put(results, first + line, value);
  }
  return doubts;
}

function writeFits(piece: Piece, node: i32, gain: f64, least: f64): i32 {
  const lines = piece.lines;
  const width = piece.width;
  const order = piece.order;
  const z = piece.work + bytes(piece.proxies);
  const first = (node - piece.start) * lines;
  const own = piece.rows + node * width + bytes(lines);
  let doubts = 0;
  for (let line = 0; line < lines; line++) {
    const sums = piece.moments + bytes(line);
    const isEmpty = at(sums, lines) === 0 || (piece.keepsGaps !== 0 && at(own, line) === 0);
    let value = NaN;
    let variance: f64 = 0;
    if (!isEmpty && solveFit(sums + bytes(lines), width, order, piece.derivative, least, z)) {
      value = 0;
      for (let p = 0; p <= order; p++) value += at(z, p) * load<f64>(sums + p * width);
      for (let p = 0; piece.spreads && p <= order; p++)
        for (let q = 0; q <= order; q++)
          variance += at(z, p) * at(z, q) * load<f64>(sums + piece.linear + (p + q) * width);
    }
    value = writeMore(piece, first + line, line, gain * value, gain * max(0, variance) * gain);
    if (!isEmpty && !(abs(value) < Infinity)) {
      value = Infinity;
      doubts++;
    }
    put(piece.results, first + line, value);
  }
  return doubts;
}

/** Writes the variance and the valid taps. Gives the value, or NaN if the variance is in doubt. */
// @inline
function writeMore(piece: Piece, output: i32, line: i32, value: f64, variance: f64): f64 {
  if (piece.valid) put(piece.valid, output, at(piece.moments, (piece.weights ? 2 : 1) * piece.lines + line));
  if (!piece.spreads) return value;
  put(piece.spreads, output, isGap(value) ? NaN : variance);
  return hasInfinity && isGap(variance) ? NaN : value;
}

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
  // Lines that have nothing but their values are taken two at a time.
  const isPlain = (piece.weights | piece.variances | piece.valid) === 0 && piece.lines % 2 === 0;
  const whole = isPlain ? fillPlainRows(piece) : -1;
  if (!isPlain) fillRows(piece);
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
    if (piece.order === 0 && isPlain) {
      sumRows(piece.taps, piece.entries, count, 0, whole < 0 ? piece.linear : piece.linear / 2, piece.moments);
      if (whole >= 0) shareTotal(piece, node, count, whole);
      if (!writePlainMeans(piece, node)) doubts += writeMeans(piece, node);
      continue;
    }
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

/** As `fillRows`. If each line has either no gap or no sample, this gives one that has no gap, and otherwise −1. */
function fillPlainRows(piece: Piece): i32 {
  const half = bytes(piece.lines);
  const values = piece.values;
  let changes = f64x2.splat(0);
  hasInfinity = false;
  for (let node = 0, from = values, row = piece.rows; node < piece.count; node++, from += half, row += 2 * half) {
    const share = f64x2.splat(piece.shares ? at(piece.shares, node) : 1);
    for (let i: usize = 0; i < half; i += 16) {
      const two = v128.load(from + i);
      const first = v128.load(values + i);
      const isValid = v128.and(f64x2.eq(two, two), f64x2.gt(share, f64x2.splat(0)));
      v128.store(row + i, v128.and(f64x2.mul(two, share), isValid));
      v128.store(row + half + i, v128.and(share, isValid));
      changes = v128.or(changes, v128.xor(isValid, f64x2.eq(first, first)));
    }
  }
  for (let line = 0; !v128.any_true(changes) && line < piece.lines; line++) if (!isGap(at(values, line))) return line;
  return -1;
}

/** Sums the weights of one `whole` line, for all the lines that have samples. */
function shareTotal(piece: Piece, node: i32, count: i32, whole: i32): void {
  const half = bytes(piece.lines);
  const lanes = half + bytes(whole & ~1);
  sumRows(piece.taps, piece.entries, count, lanes, lanes + 16, piece.moments);
  const total = v128.load64_splat(piece.moments + half + bytes(whole));
  const own = piece.rows + node * piece.width;
  for (let i = half; i < 2 * half; i += 16)
    v128.store(piece.moments + i, v128.and(total, f64x2.gt(v128.load(own + i), f64x2.splat(0))));
}

/** As `writeMeans`, unless some mean is in doubt. */
function writePlainMeans(piece: Piece, node: i32): bool {
  const half = bytes(piece.lines);
  const sums = piece.moments;
  const weights = piece.keepsGaps ? piece.rows + node * piece.width + half : sums + half;
  const results = piece.results + (node - piece.start) * half;
  const zero = f64x2.splat(0);
  let doubts = zero;
  for (let i: usize = 0; i < half; i += 16) {
    const means = f64x2.div(v128.load(sums + i), v128.load(sums + half + i));
    const isEmpty = f64x2.eq(v128.load(weights + i), zero);
    doubts = v128.or(doubts, v128.andnot(f64x2.ne(f64x2.sub(means, means), zero), isEmpty));
    v128.store(results + i, v128.or(means, isEmpty));
  }
  return !v128.any_true(doubts);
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

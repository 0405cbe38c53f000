// The mean or the local polynomial under a Gaussian or a box, for samples that lie anywhere along some lines.
import { meanBoxes } from "./line-boxes";
import { LIST, newFit, powersOf, solveFits } from "./line-fits";
import { fillPlainRows, isPlain, writePlainMeans } from "./line-gaps";
import { meanNarrowly } from "./line-gaussians";
import { fitBoxes } from "./line-moments";
import { at, hasValidity, type Piece, put, sampleAt } from "./line-piece";
import { findCells, makeProxies } from "./line-proxies";
import { doubts, fillRows, startPiece, writeMeans } from "./line-rows";
import { gaussianTaps, storeTerms, sumMoments, sumRows } from "./line-sums";
import { findWindows, type Listed, listWindow, windowAt } from "./line-windows";
import { bytes } from "./vector";

/** A batch of windows is listed once for all strips. It ends at this many entries, which stay in the first-level cache. */
const BATCH = 1024;

export function smoothLines(settings: i32, step: f64, rate: f64): i32 {
  const piece = changetype<Piece>(bytes(settings));
  startPiece();
  storeTerms(piece.terms);
  for (let i = 0; i < 4; i++) put(piece.x, piece.count + i, Infinity);
  const isSingleMean = piece.lines === 1 && piece.order === 0;
  if (isSingleMean) {
    // Only a polynomial has several runs.
    fillRows(piece, 0, piece.rows);
    if (piece.tables) meanBoxes(piece, startOf(piece.runs), endOf(piece.runs), step);
    if (piece.tables || (!piece.isBox && meanNarrowly(piece, startOf(piece.runs), endOf(piece.runs)))) return doubts;
  }
  for (let run = piece.runs; run < piece.runsEnd; run += 16) findWindows(piece, startOf(run), endOf(run), step);
  if (piece.tables) {
    for (let line = 0; line < piece.lines; line++) {
      fillRows(piece, line, piece.rows);
      for (let run = piece.runs; run < piece.runsEnd; run += 16)
        fitBoxes(piece, line, startOf(run), endOf(run), step, rate);
    }
  } else {
    findCells(piece, isPlain(piece) && !piece.isBox ? 3 : 1.5);
    for (let first = 0, rows = piece.rows; first < piece.lines; first += piece.lanes, rows += piece.strip) {
      if (isPlain(piece)) fillPlainRows(piece, first, rows);
      else if (!isSingleMean) fillRows(piece, first, rows);
      makeProxies(piece, rows);
    }
    for (let run = piece.runs; run < piece.runsEnd; run += 16)
      for (let node = startOf(run); node < endOf(run); ) node = sumBatch(piece, node, endOf(run), step, rate);
  }
  if (piece.order > 0) solveFits(piece, rate);
  return doubts;
}

// @inline
function startOf(run: usize): i32 {
  return load<f64>(run) as i32;
}

// @inline
function endOf(run: usize): i32 {
  return load<f64>(run, 8) as i32;
}

// @inline
function listedAt(piece: Piece, index: i32): Listed {
  return changetype<Listed>(piece.batch + 24 * index);
}

/** Takes some of the outputs from `start` on, and gives the next. */
function sumBatch(piece: Piece, start: i32, end: i32, step: f64, rate: f64): i32 {
  let stop = start;
  let count = 0;
  for (end = min(end, start + BATCH / 4); stop < end && count < BATCH; stop++)
    count = listWindow(piece, count, stop, step, listedAt(piece, stop - start));
  if (!piece.isBox) gaussianTaps(piece.taps, count, piece.terms);
  if (piece.variances) scale(piece.squares, piece.taps, count, 0);

  for (let first = 0, rows = piece.rows; first < piece.lines; first += piece.lanes, rows += piece.strip) {
    for (let node = start; node < stop; node++) {
      const listed = listedAt(piece, node - start);
      if (piece.order > 0) fitWindow(piece, node, listed, rate);
      else if (isPlain(piece)) writePlainMeans(piece, node, first, rows, listed);
      else meanWindow(piece, node, first, rows, listed);
    }
  }
  return stop;
}

/** Writes a strip's means at one node. */
// @inline
function meanWindow(piece: Piece, node: i32, first: i32, rows: usize, listed: Listed): void {
  const linear = piece.linear;
  const sums = piece.moments;
  const start = bytes(listed.first);
  const entries = piece.entries + start / 2;
  sumRows(piece.taps + start, entries, listed.count, rows, linear, sums);
  if (piece.variances)
    sumRows(piece.squares + start, entries, listed.count, rows + linear, piece.width - linear, sums + linear);
  writeMeans(piece, node, first, rows + node * piece.width, sums);
}

/** Leaves a fit for each line. Summing moments spoils the taps, so a piece of polynomials has one strip. */
function fitWindow(piece: Piece, node: i32, listed: Listed, rate: f64): void {
  const window = windowAt(piece, node);
  // Distances are taken in units of the window, so that their powers stay in range.
  const unit = 1 / abs(at(piece.variable, window.high - 1) - at(piece.variable, window.low));
  const powers = 2 * piece.order + 1;
  const width = piece.width;
  const linear = piece.linear;
  const lanes = piece.lanes;
  const rows = piece.rows;
  const sums = piece.moments;
  const first = bytes(listed.first);
  const distances = piece.distances + first;
  const entries = piece.entries + first / 2;
  const count = listed.count;
  scale(distances, distances, count, unit);
  sumMoments(piece.taps + first, distances, entries, count, rows, linear, sums, width, powers);
  if (piece.variances)
    sumMoments(
      piece.squares + first,
      distances,
      entries,
      count,
      rows + linear,
      width - linear,
      sums + linear,
      width,
      powers,
    );
  const kind = powersOf(piece) * LIST;
  const spreads = (hasValidity(piece) ? 4 : 2) * kind;
  for (let line = 0; line < piece.lines; line++) {
    const weight = at(rows + node * width, lanes + line);
    let slot = newFit(piece, sampleAt(piece, node, line), weight, 0, unit, listed.widestCell * unit, rate);
    if (hasValidity(piece)) store<f64>(slot + 2 * kind, at(sums, 2 * lanes + line));
    for (let row = sums, end = sums + powers * width; row < end; row += width, slot += LIST) {
      store<f64>(slot, at(row, line));
      store<f64>(slot + kind, at(row, lanes + line));
      if (piece.variances) store<f64>(slot + spreads, at(row + linear, line));
    }
  }
}

/** A factor of 0 stands for the source itself. */
// @inline
function scale(target: usize, source: usize, count: i32, factor: f64): void {
  for (let i: usize = 0; i < bytes(count); i += 16) {
    const pair = v128.load(source + i);
    v128.store(target + i, f64x2.mul(pair, factor === 0 ? pair : f64x2.splat(factor)));
  }
}

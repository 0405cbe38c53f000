// A real kernel acts on real and imaginary parts separately, so the four doubles of a point carry four real blocks.
// Each row is transformed as it comes from the plane or goes back to it, while it is in the first-level cache.
// Samples are moved as integers, which leaves the floating-point units to the butterflies.
import { fftBackward, fftForward } from "./fft";
import { bytes, entry } from "./vector";

export function transformRows(
  source: i32,
  corners: i32,
  work: i32,
  scale: f64,
  rows: i32,
  rowCount: i32,
  columns: i32,
  stages: i32,
  stageCount: i32,
  length: i32,
  pitch: i32,
): void {
  for (let row = 0; row < rowCount; row++) {
    const line = work + 4 * row * pitch;
    const filled = entry(rows, row) < 0 ? 0 : length;
    if (filled < pitch) memory.fill(bytes(line + 4 * filled), 0, bytes(4 * (pitch - filled)));
    if (filled === 0) continue;
    gather(source + entry(rows, row), corners, columns, line, length);
    if (scale !== 1) rescale(line, length, scale, false);
    fftForward(line, length, stages, stageCount);
  }
}

export function restoreRows(
  target: i32,
  corners: i32,
  work: i32,
  scale: f64,
  isWhole: bool,
  rows: i32,
  rowCount: i32,
  columns: i32,
  columnCount: i32,
  stages: i32,
  stageCount: i32,
  length: i32,
  _pitch: i32,
): void {
  for (let row = 0; row < rowCount; row++) {
    const line = work + 4 * entry(rows + row, 0);
    fftBackward(line, length, stages, stageCount);
    if (scale !== 1 || isWhole) rescale(line, length, scale, isWhole);
    scatter(target + entry(rows + row, 1), corners, columns, columnCount, line);
  }
}

function gather(row: i32, corners: i32, columns: i32, line: i32, length: i32): void {
  const a = bytes(row + entry(corners, 0));
  const b = bytes(row + entry(corners, 1));
  const c = bytes(row + entry(corners, 2));
  const d = bytes(row + entry(corners, 3));
  const end = bytes(line + 4 * length);
  let point = bytes(line);
  let next = bytes(columns);
  do {
    const column = bytes(load<i32>(next));
    store<u64>(point, load<u64>(a + column));
    store<u64>(point, load<u64>(b + column), 8);
    store<u64>(point, load<u64>(c + column), 16);
    store<u64>(point, load<u64>(d + column), 24);
    next += 4;
    point += 32;
  } while (point < end);
}

function scatter(row: i32, corners: i32, columns: i32, columnCount: i32, line: i32): void {
  const a = bytes(row + entry(corners, 0));
  const b = bytes(row + entry(corners, 1));
  const c = bytes(row + entry(corners, 2));
  const d = bytes(row + entry(corners, 3));
  const end = bytes(columns + columnCount);
  let next = bytes(columns);
  do {
    const point = bytes(line + 4 * load<i32>(next));
    const column = bytes(load<i32>(next, 4));
    store<u64>(a + column, load<u64>(point));
    store<u64>(b + column, load<u64>(point, 8));
    store<u64>(c + column, load<u64>(point, 16));
    store<u64>(d + column, load<u64>(point, 24));
    next += 8;
  } while (next < end);
}

function rescale(line: i32, length: i32, scale: f64, isWhole: bool): void {
  const factor = f64x2.splat(scale);
  for (let at = bytes(line); at < bytes(line + 4 * length); at += 16) {
    const pair = f64x2.mul(v128.load(at), factor);
    // Adding 0 turns −0 into 0.
    v128.store(at, isWhole ? f64x2.add(f64x2.nearest(pair), f64x2.splat(0)) : pair);
  }
}

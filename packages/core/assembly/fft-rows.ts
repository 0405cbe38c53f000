// A real kernel acts on real and imaginary parts separately, so the four doubles of a point carry four real blocks.
// Each row is transformed as it comes from the plane or goes back to it, while it is in the first-level cache.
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
  columnCount: i32,
  step: i32,
  stages: i32,
  stageCount: i32,
  length: i32,
  pitch: i32,
): void {
  for (let row = 0; row < rowCount; row++) {
    const line = work + 4 * row * pitch;
    memory.fill(bytes(line), 0, bytes(4 * pitch));
    if (entry(rows, row) < 0) continue;
    gather(source + entry(rows, row), corners, columns, columnCount, step, line);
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
  step: i32,
  stages: i32,
  stageCount: i32,
  length: i32,
  pitch: i32,
): void {
  for (let row = 0; row < rowCount; row++) {
    if (entry(rows, row) < 0) continue;
    const line = work + 4 * row * pitch;
    fftBackward(line, length, stages, stageCount);
    if (scale !== 1 || isWhole) rescale(line, length, scale, isWhole);
    scatter(target + entry(rows, row), corners, columns, columnCount, step, line);
  }
}

function gather(row: i32, corners: i32, columns: i32, columnCount: i32, step: i32, line: i32): void {
  move(row, corners, columns, columnCount, step, line, true);
}

function scatter(row: i32, corners: i32, columns: i32, columnCount: i32, step: i32, line: i32): void {
  move(row, corners, columns, columnCount, step, line, false);
}

// @inline
function move(row: i32, corners: i32, columns: i32, columnCount: i32, step: i32, line: i32, isInward: bool): void {
  const toB = bytes(entry(corners, 1) - entry(corners, 0));
  const toC = bytes(entry(corners, 2) - entry(corners, 0));
  const toD = bytes(entry(corners, 3) - entry(corners, 0));
  const first = bytes(line);
  let a = bytes(row + entry(corners, 0));
  let next = bytes(columns);
  const end = next + 4 * columnCount;
  if (step === 1) {
    for (; next + 4 < end; next += 8, a += 16) {
      const p = first + load<u32>(next);
      const q = first + load<u32>(next, 4);
      if (isInward) {
        transpose(a, a + toB, p, q);
        transpose(a + toC, a + toD, p + 16, q + 16);
      } else {
        transpose(p, q, a, a + toB);
        transpose(p + 16, q + 16, a + toC, a + toD);
      }
    }
  }
  for (; next < end; next += 4, a += bytes(step)) {
    const point = first + load<u32>(next);
    exchange(a, point, isInward);
    exchange(a + toB, point + 8, isInward);
    exchange(a + toC, point + 16, isInward);
    exchange(a + toD, point + 24, isInward);
  }
}

/** Stores the first lanes of two vectors at `firsts`, and their second lanes at `seconds`. */
// @inline
function transpose(one: usize, other: usize, firsts: usize, seconds: usize): void {
  const a = v128.load(one);
  const b = v128.load(other);
  v128.store(firsts, v128.shuffle<f64>(a, b, 0, 2));
  v128.store(seconds, v128.shuffle<f64>(a, b, 1, 3));
}

// @inline
function exchange(sample: usize, lane: usize, isInward: bool): void {
  if (isInward) store<f64>(lane, load<f64>(sample));
  else store<f64>(sample, load<f64>(lane));
}

function rescale(line: i32, length: i32, scale: f64, isWhole: bool): void {
  const factor = f64x2.splat(scale);
  for (let at = bytes(line); at < bytes(line + 4 * length); at += 16) {
    const pair = f64x2.mul(v128.load(at), factor);
    // Adding 0 turns −0 into 0.
    v128.store(at, isWhole ? f64x2.add(f64x2.nearest(pair), f64x2.splat(0)) : pair);
  }
}

// A real kernel acts on real and imaginary parts separately, so the four doubles of a point carry four real blocks.
import { bytes, entry } from "./vector";

export function packBlocks(
  source: i32,
  corners: i32,
  rows: i32,
  workRows: i32,
  rowCount: i32,
  width: i32,
  work: i32,
  points: i32,
  scale: f64,
): void {
  const factor = f64x2.splat(scale);
  const toB = bytes(entry(corners, 1) - entry(corners, 0));
  const toC = bytes(entry(corners, 2) - entry(corners, 0));
  const toD = bytes(entry(corners, 3) - entry(corners, 0));
  let point = bytes(work);
  for (let row = 0; row < rowCount; row++) {
    const first = bytes(work + 4 * entry(workRows, row));
    for (; point < first; point += 16) v128.store(point, f64x2.splat(0));
    const start = bytes(source + entry(corners, 0) + entry(rows, row));
    const end = start + bytes(width);
    for (let a = start; a < end; a += 16, point += 64) {
      const fromA = f64x2.mul(v128.load(a), factor);
      const fromB = f64x2.mul(v128.load(a + toB), factor);
      const fromC = f64x2.mul(v128.load(a + toC), factor);
      const fromD = f64x2.mul(v128.load(a + toD), factor);
      v128.store(point, firstLanes(fromA, fromB));
      v128.store(point, firstLanes(fromC, fromD), 16);
      v128.store(point, secondLanes(fromA, fromB), 32);
      v128.store(point, secondLanes(fromC, fromD), 48);
    }
    // An odd row has written one point too many, which the padding or the next row overwrites.
    point = first + bytes(4 * width);
  }
  memory.fill(point, 0, bytes(work + 4 * points) - point);
}

export function unpackBlocks(
  target: i32,
  corners: i32,
  rows: i32,
  workRows: i32,
  rowCount: i32,
  width: i32,
  work: i32,
  scale: f64,
  isWhole: bool,
): void {
  const factor = f64x2.splat(scale);
  const toB = bytes(entry(corners, 1) - entry(corners, 0));
  const toC = bytes(entry(corners, 2) - entry(corners, 0));
  const toD = bytes(entry(corners, 3) - entry(corners, 0));
  for (let row = 0; row < rowCount; row++) {
    let point = bytes(work + 4 * entry(workRows, row));
    const start = bytes(target + entry(corners, 0) + entry(rows, row));
    const end = start + bytes(width);
    let a = start;
    for (; a + 16 <= end; a += 16, point += 64) {
      const re = sumsAt(point, factor, isWhole);
      const im = sumsAt(point + 16, factor, isWhole);
      const nextRe = sumsAt(point + 32, factor, isWhole);
      const nextIm = sumsAt(point + 48, factor, isWhole);
      v128.store(a, firstLanes(re, nextRe));
      v128.store(a + toB, secondLanes(re, nextRe));
      v128.store(a + toC, firstLanes(im, nextIm));
      v128.store(a + toD, secondLanes(im, nextIm));
    }
    if (a < end) {
      const re = sumsAt(point, factor, isWhole);
      const im = sumsAt(point + 16, factor, isWhole);
      v128.store64_lane(a, re, 0);
      v128.store64_lane(a + toB, re, 1);
      v128.store64_lane(a + toC, im, 0);
      v128.store64_lane(a + toD, im, 1);
    }
  }
}

// @inline
function sumsAt(at: usize, factor: v128, isWhole: bool): v128 {
  const sums = f64x2.mul(v128.load(at), factor);
  // Adding 0 turns −0 into 0.
  return isWhole ? f64x2.add(f64x2.nearest(sums), f64x2.splat(0)) : sums;
}

// @inline
function firstLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

// @inline
function secondLanes(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

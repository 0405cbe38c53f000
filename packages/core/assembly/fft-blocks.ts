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
    for (let a = start; a < start + bytes(width); a += 8, point += 32) {
      v128.store(point, f64x2.mul(v128.load64_lane(a + toB, v128.load64_zero(a), 1), factor));
      v128.store(point, f64x2.mul(v128.load64_lane(a + toD, v128.load64_zero(a + toC), 1), factor), 16);
    }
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
    for (let a = start; a < start + bytes(width); a += 8, point += 32) {
      let re = f64x2.mul(v128.load(point), factor);
      let im = f64x2.mul(v128.load(point, 16), factor);
      if (isWhole) {
        // Adding 0 turns −0 into 0.
        re = f64x2.add(f64x2.nearest(re), f64x2.splat(0));
        im = f64x2.add(f64x2.nearest(im), f64x2.splat(0));
      }
      v128.store64_lane(a, re, 0);
      v128.store64_lane(a + toB, re, 1);
      v128.store64_lane(a + toC, im, 0);
      v128.store64_lane(a + toD, im, 1);
    }
  }
}

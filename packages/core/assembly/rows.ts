// Copies between a plane and packed rows, which are what travels to and from the caller's arrays.
import { bytes, entry } from "./vector";

export function spreadRows(
  packed: i32,
  isFloat32: bool,
  packedWidth: i32,
  plane: i32,
  rowCount: i32,
  width: i32,
  left: i32,
  inside: i32,
  columns: i32,
  padding: f64,
): void {
  const shift: usize = isFloat32 ? 2 : 3;
  for (let row = 0; row < rowCount; row++) {
    const source = bytes(packed) + (((row * packedWidth) as usize) << shift);
    const start = bytes(plane + row * width);
    let to = start + bytes(left);
    const end = to + bytes(inside);
    if (isFloat32) {
      let from = source;
      for (; to + 32 <= end; from += 16, to += 32) {
        v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from)));
        v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(from + 8)), 16);
      }
      for (; to < end; from += 4, to += 8) store<f64>(to, load<f32>(from));
    } else memory.copy(to, source, bytes(inside));
    for (let i = 0; i < width - inside; i++) {
      const column = entry(columns, i);
      const from = source + ((max(column, 0) as usize) << shift);
      const sample: f64 = isFloat32 ? load<f32>(from) : load<f64>(from);
      store<f64>(start + bytes(i < left ? i : i + inside), column < 0 ? padding : sample);
    }
  }
}

export function packRows(source: i32, target: i32, rows: i32, rowCount: i32, width: i32): void {
  for (let row = 0; row < rowCount; row++) {
    memory.copy(bytes(target + row * width), bytes(source + entry(rows, row)), bytes(width));
  }
}

export function narrow(values: i32, count: i32): void {
  let to = bytes(values);
  for (let from = to; from < bytes(values + count); from += 32, to += 16) {
    const low = f32x4.demote_f64x2_zero(v128.load(from));
    const high = f32x4.demote_f64x2_zero(v128.load(from, 16));
    v128.store(to, v128.shuffle<f64>(low, high, 0, 2));
  }
}

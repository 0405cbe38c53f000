// Each sample's σ, for correlated noise. Its contract is in simd-routines.ts.
import { bytes } from "./vector";

export function rootsWhereValid(variances: i32, values: i32, isFloat32: bool, count: i32, most: f32): bool {
  const limit = f32x4.splat(most);
  let odd = f32x4.splat(0);
  for (let i: usize = 0; i < (count as usize) << 2; i += 16) {
    const square = fourAt(bytes(variances), i, isFloat32);
    const value = fourAt(bytes(values), i, isFloat32);
    const isValid = f32x4.eq(value, value);
    const isSound = v128.and(f32x4.ge(square, f32x4.splat(0)), f32x4.le(square, limit));
    odd = v128.or(odd, v128.andnot(isValid, isSound));
    v128.store(bytes(variances) + i, f32x4.sqrt(v128.and(square, v128.and(isValid, isSound))));
  }
  return v128.any_true(odd);
}

export function multiplyRoots(sums: i32, roots: i32, count: i32): void {
  for (let i: usize = 0; i < (count as usize) << 2; i += 16)
    v128.store(bytes(sums) + i, f32x4.abs(f32x4.mul(v128.load(bytes(sums) + i), v128.load(bytes(roots) + i))));
}

/** Four samples as floats, from where they would lie if they were. */
// @inline
function fourAt(start: usize, offset: usize, isFloat32: bool): v128 {
  if (isFloat32) return v128.load(start + offset);
  const at = start + 2 * offset;
  return f64x2.shuffle(f32x4.demote_f64x2_zero(v128.load(at)), f32x4.demote_f64x2_zero(v128.load(at, 16)), 0, 2);
}

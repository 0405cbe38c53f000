// Between standard errors and variances, in place. A length is rounded up to whole vectors.

export function squareSingles(start: usize, length: usize, least: f32, most: f32): bool {
  let unusual = i32x4.splat(0);
  for (let at = start; at < start + length; at += 16) {
    const errors = v128.load(at);
    const squares = f32x4.mul(errors, errors);
    const isSmall = v128.and(f32x4.le(squares, f32x4.splat(least)), f32x4.gt(errors, f32x4.splat(0)));
    const isOutside = v128.or(f32x4.lt(errors, f32x4.splat(0)), f32x4.ge(squares, f32x4.splat(most)));
    unusual = v128.or(unusual, v128.or(isSmall, isOutside));
    v128.store(at, squares);
  }
  return !v128.any_true(unusual);
}

export function takeRoots(start: usize, length: usize, width: i32): void {
  for (let at = start; at < start + length; at += 16)
    v128.store(at, width === 4 ? f32x4.sqrt(v128.load(at)) : f64x2.sqrt(v128.load(at)));
}

// The build turns each "// @inline" line into AssemblyScript's decorator, which is not TypeScript syntax.

/** The byte address of a double. */
// @inline
export function bytes(doubles: i32): usize {
  return (doubles as usize) << 3;
}

/** The `index`-th entry of a list of 32-bit integers. */
// @inline
export function entry(list: i32, index: i32): i32 {
  return load<i32>(bytes(list) + ((index as usize) << 2));
}

// @inline
export function setEntry(list: i32, index: i32, value: i32): void {
  store<i32>(bytes(list) + ((index as usize) << 2), value);
}

// @inline
export function isGap(value: f64): bool {
  // biome-ignore lint/suspicious/noSelfCompare: this is the one instruction that tests for NaN
  return value !== value;
}

/** a·b + c, fused in the relaxed SIMD build. */
// @inline
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  return f64x2.add(f64x2.mul(a, b), c);
}

/** The same for doubles or floats. */
// @inline
export function multiplyAddOf<Sample>(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return v128.relaxed_madd<Sample>(a, b, c);
  return v128.add<Sample>(v128.mul<Sample>(a, b), c);
}

/** c − a·b, fused in the relaxed SIMD build. */
// @inline
export function multiplySubtract(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_nmadd(a, b, c);
  return f64x2.sub(c, f64x2.mul(a, b));
}

/** a·x + b·y + c·z */
// @inline
export function triple(a: v128, x: v128, b: v128, y: v128, c: v128, z: v128): v128 {
  return multiplyAdd(c, z, multiplyAdd(b, y, f64x2.mul(a, x)));
}

/** a·b + c − c·a, so that the loader can check what the runtime makes of the relaxed instructions. */
export function probeMultiplyAdd(a: f64, b: f64, c: f64): f64 {
  const sum = multiplyAdd(f64x2.splat(a), f64x2.splat(b), f64x2.splat(c));
  return f64x2.extract_lane(multiplySubtract(f64x2.splat(c), f64x2.splat(a), sum), 0);
}

// @inline
export function storeEight(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

/** Copies forwards, so `to` may lie before `from` and overlap it. The runtime's own copy is slow to start. */
// @inline
export function copyBytes(to: usize, from: usize, length: usize): void {
  if (length > 2048) memory.copy(to, from, length);
  else {
    let i: usize = 0;
    for (; i + 64 <= length; i += 64)
      storeEight(
        to + i,
        v128.load(from + i),
        v128.load(from + i, 16),
        v128.load(from + i, 32),
        v128.load(from + i, 48),
      );
    for (; i + 16 <= length; i += 16) v128.store(to + i, v128.load(from + i));
    for (; i < length; i += 4) store<u32>(to + i, load<u32>(from + i));
  }
}

/** The two samples of a row that would lie `i` bytes into a row of doubles. */
// @inline
export function twoAt<Sample>(row: usize, i: usize): v128 {
  return sizeof<Sample>() === 8 ? v128.load(row + i) : f64x2.promote_low_f32x4(v128.load64_zero(row + (i >> 1)));
}

// Constant vectors, in memory. V8 would build a literal afresh at each use, in four instructions.

/** 32 zeros and then 32 full bytes. */
const STEP = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1]);
/** Each byte from 0 to 255, sixteen times over. */
const REPEATED = memory.data(16 * 256, 16);
for (let byte = 0; byte < 256; byte++) memory.fill(REPEATED + 16 * byte, byte as u8, 16);

// @inline
export function repeated(byte: usize): v128 {
  return v128.load(REPEATED + 16 * byte);
}

/** A mask of the last `count` bytes, for a count from -16 to 32. */
// @inline
export function lastBytes(count: i32): v128 {
  return v128.load((count + 16) as usize, STEP);
}

import { damaged } from "../validation/errors.js";

/** By bytes in a pixel: the bits of a block's code, and the split that marks a block stored without coding. */
const CODING: Record<number, { codeBits: number; rawSplit: number }> = {
  1: { codeBits: 3, rawSplit: 6 },
  2: { codeBits: 4, rawSplit: 14 },
  4: { codeBits: 5, rawSplit: 25 },
};

/**
 * Fills `out` from a Rice stream: the first pixel in full, then blocks of differences between neighbours.
 * A block starts with split + 1. Each difference d is folded to 2d or -2d - 1, and stored as its high part in unary
 * and its `split` low bits in binary. A split of -1 means that all differences are zero.
 */
export function decodeRice(bytes: Uint8Array, pixelBytes: number, blockSize: number, out: Float64Array): void {
  if (!(pixelBytes in CODING) || !(blockSize >= 1))
    throw damaged(`its Rice parameters are BYTEPIX ${pixelBytes} and BLOCKSIZE ${blockSize}`);
  const { codeBits, rawSplit } = CODING[pixelBytes];
  const bits = new BitReader(bytes);
  const pixelBits = 8 * pixelBytes;
  const spare = 32 - pixelBits;
  let pixel = bits.read(pixelBits);
  for (let i = 0; i < out.length; ) {
    const split = bits.read(codeBits) - 1;
    for (const end = Math.min(out.length, i + blockSize); i < end; i++) {
      if (split >= 0) {
        const folded = split === rawSplit ? bits.read(pixelBits) : (bits.unary() << split) | bits.read(split);
        pixel = (pixel + ((folded >>> 1) ^ -(folded & 1))) | 0;
      }
      // Differences wrap around at the pixel's width. Bytes are unsigned, and wider pixels signed.
      out[i] = pixelBytes === 1 ? pixel & 255 : (pixel << spare) >> spare;
    }
  }
}

class BitReader {
  private next = 0;
  /** The unread bits are the lowest `count` of `held`. */
  private held = 0;
  private count = 0;

  constructor(private readonly bytes: Uint8Array) {}

  read(length: number): number {
    if (length > 16) return (this.read(length - 16) << 16) | this.read(16);
    while (this.count < length) this.refill();
    this.count -= length;
    const value = this.held >>> this.count;
    this.held &= (1 << this.count) - 1;
    return value;
  }

  /** Counts zeros up to the next one, and passes it. */
  unary(): number {
    let zeros = 0;
    while (this.held === 0) {
      zeros += this.count;
      this.count = 0;
      this.refill();
    }
    const top = 31 - Math.clz32(this.held);
    zeros += this.count - 1 - top;
    this.count = top;
    this.held ^= 1 << top;
    return zeros;
  }

  private refill(): void {
    if (this.next >= this.bytes.length) throw damaged("a Rice tile ends before its last pixel");
    this.held = (this.held << 8) | this.bytes[this.next++];
    this.count += 8;
  }
}

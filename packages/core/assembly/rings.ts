// Circular convolution of rows of pairs. A pair is one vector, and is transformed as a complex number.
import { bytes, multiplyAdd } from "./vector";

/** −i z */
// @inline
function turned(z: v128): v128 {
  return v128.xor(f64x2.shuffle(z, z, 1, 0), f64x2(0, -0));
}

/** z (c − i s), for the cosine and sine at `twiddle`. */
// @inline
function twisted(z: v128, twiddle: usize): v128 {
  return multiplyAdd(turned(z), v128.load64_splat(twiddle, 8), f64x2.mul(z, v128.load64_splat(twiddle)));
}

/** Stockham's algorithm: each stage reads one buffer and writes the other, and the last leaves the spectrum in order. */
export function transformRing(ring: i32, spare: i32, length: i32, twiddles: i32): i32 {
  let from = ring;
  let to = spare;
  for (let done = 1; done < length; ) {
    const rest = length / done;
    const radix = rest % 4 === 0 ? 4 : rest % 2 === 0 ? 2 : rest % 3 === 0 ? 3 : 5;
    const run = bytes(2 * done);
    const part = bytes(2 * (length / radix));
    if (radix === 4) stageOfFour(bytes(from), bytes(to), run, part, bytes(twiddles));
    else if (radix === 2) stageOfTwo(bytes(from), bytes(to), run, part, bytes(twiddles));
    else if (radix === 3) stageOfThree(bytes(from), bytes(to), run, part, bytes(twiddles));
    else stageOfFive(bytes(from), bytes(to), run, part, bytes(twiddles));
    const written = to;
    to = from;
    from = written;
    done *= radix;
  }
  return from;
}

// A butterfly's inputs are `part` bytes apart, and its outputs `run` bytes. Each run of butterflies shares its twiddle factors.

function stageOfTwo(from: usize, to: usize, run: usize, part: usize, twiddles: usize): void {
  for (let k: usize = 0; k < part; k += run, to += run) {
    for (let at = from + k, end = at + run; at < end; at += 16, to += 16) {
      const a = v128.load(at);
      const b = v128.load(at + part);
      v128.store(to, f64x2.add(a, b));
      v128.store(to + run, twisted(f64x2.sub(a, b), twiddles + k));
    }
  }
}

function stageOfThree(from: usize, to: usize, run: usize, part: usize, twiddles: usize): void {
  const half = f64x2.splat(-0.5);
  const sine = f64x2.splat(0.8660254037844386);
  for (let k: usize = 0; k < part; k += run, to += 2 * run) {
    for (let at = from + k, end = at + run; at < end; at += 16, to += 16) {
      const a = v128.load(at);
      const b = v128.load(at + part);
      const c = v128.load(at + 2 * part);
      const sum = f64x2.add(b, c);
      const even = multiplyAdd(sum, half, a);
      const odd = f64x2.mul(turned(f64x2.sub(b, c)), sine);
      v128.store(to, f64x2.add(a, sum));
      v128.store(to + run, twisted(f64x2.add(even, odd), twiddles + k));
      v128.store(to + 2 * run, twisted(f64x2.sub(even, odd), twiddles + 2 * k));
    }
  }
}

function stageOfFour(from: usize, to: usize, run: usize, part: usize, twiddles: usize): void {
  for (let k: usize = 0; k < part; k += run, to += 3 * run) {
    for (let at = from + k, end = at + run; at < end; at += 16, to += 16) {
      const a = v128.load(at);
      const b = v128.load(at + part);
      const c = v128.load(at + 2 * part);
      const d = v128.load(at + 3 * part);
      const outer = f64x2.add(a, c);
      const inner = f64x2.add(b, d);
      const even = f64x2.sub(a, c);
      const odd = turned(f64x2.sub(b, d));
      v128.store(to, f64x2.add(outer, inner));
      v128.store(to + run, twisted(f64x2.add(even, odd), twiddles + k));
      v128.store(to + 2 * run, twisted(f64x2.sub(outer, inner), twiddles + 2 * k));
      v128.store(to + 3 * run, twisted(f64x2.sub(even, odd), twiddles + 3 * k));
    }
  }
}

function stageOfFive(from: usize, to: usize, run: usize, part: usize, twiddles: usize): void {
  const cos1 = f64x2.splat(0.30901699437494745);
  const cos2 = f64x2.splat(-0.8090169943749475);
  const sin1 = f64x2.splat(0.9510565162951535);
  const sin2 = f64x2.splat(0.5877852522924731);
  for (let k: usize = 0; k < part; k += run, to += 4 * run) {
    for (let at = from + k, end = at + run; at < end; at += 16, to += 16) {
      const a = v128.load(at);
      const b = v128.load(at + part);
      const c = v128.load(at + 2 * part);
      const d = v128.load(at + 3 * part);
      const e = v128.load(at + 4 * part);
      const near = f64x2.add(b, e);
      const far = f64x2.add(c, d);
      const nearOdd = turned(f64x2.sub(b, e));
      const farOdd = turned(f64x2.sub(c, d));
      const even1 = multiplyAdd(far, cos2, multiplyAdd(near, cos1, a));
      const even2 = multiplyAdd(far, cos1, multiplyAdd(near, cos2, a));
      const odd1 = multiplyAdd(farOdd, sin2, f64x2.mul(nearOdd, sin1));
      const odd2 = f64x2.sub(f64x2.mul(nearOdd, sin2), f64x2.mul(farOdd, sin1));
      v128.store(to, f64x2.add(a, f64x2.add(near, far)));
      v128.store(to + run, twisted(f64x2.add(even1, odd1), twiddles + k));
      v128.store(to + 2 * run, twisted(f64x2.add(even2, odd2), twiddles + 2 * k));
      v128.store(to + 3 * run, twisted(f64x2.sub(even2, odd2), twiddles + 3 * k));
      v128.store(to + 4 * run, twisted(f64x2.sub(even1, odd1), twiddles + 4 * k));
    }
  }
}

export function exchangeRings(gains: i32, first: i32, second: i32, toSums: i32, length: i32): void {
  const sums = bytes(toSums);
  let a = bytes(first);
  let b = bytes(second);
  for (let at = bytes(gains), end = at + bytes(2 * length); at < end; at += 16, a += 16, b += 16) {
    const gain = v128.load64_splat(at);
    v128.store(a + sums, multiplyAdd(gain, v128.load(b), v128.load(a + sums)));
    v128.store(b + sums, multiplyAdd(gain, v128.load(a), v128.load(b + sums)));
  }
}

// A point is 32 bytes: two real parts, then two imaginary parts. The two lanes are separate transforms, so each
// butterfly is the textbook one, on vectors.
//
// Forward, a butterfly is followed by its twiddle factors (decimation in frequency). Backward, it follows them
// (decimation in time) and the real and imaginary parts change places, which conjugates every factor.
// `isBackward` and `isTwiddled` are constants wherever these functions are inlined.
import { multiplyAdd, multiplySubtract } from "./vector";

const SIN_72: f64 = 0.9510565162951535;
const SIN_120: f64 = 0.8660254037844386;
const SIN_144: f64 = 0.5877852522924731;
const HALF_ROOT_2: f64 = Math.SQRT1_2;
const QUARTER_ROOT_5: f64 = 0.5590169943749475;

// @inline
function realAt(point: usize, isBackward: bool): v128 {
  return isBackward ? v128.load(point, 16) : v128.load(point);
}

// @inline
function imagAt(point: usize, isBackward: bool): v128 {
  return realAt(point, !isBackward);
}

/** The real part of (re + i·im)(cos + i·sin). */
// @inline
export function productReal(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return multiplySubtract(im, sin, f64x2.mul(re, cos));
}

// @inline
export function productImag(re: v128, im: v128, cos: v128, sin: v128): v128 {
  return multiplyAdd(im, cos, f64x2.mul(re, sin));
}

// @inline
function put(point: usize, re: v128, im: v128, isBackward: bool): void {
  v128.store(point, isBackward ? im : re);
  v128.store(point, isBackward ? re : im, 16);
}

/** Stores an output of a butterfly, going forward through the twiddle factor at `twiddle`. */
// @inline
function putTurned(point: usize, re: v128, im: v128, twiddle: usize, isBackward: bool, isTwiddled: bool): void {
  if (isTwiddled && !isBackward) {
    const cos = v128.load(twiddle);
    const sin = v128.load(twiddle, 16);
    put(point, productReal(re, im, cos, sin), productImag(re, im, cos, sin), false);
  } else put(point, re, im, isBackward);
}

// @inline
export function butterfly2(a: usize, step: usize, twiddles: usize, isBackward: bool, isTwiddled: bool): void {
  const ar = realAt(a, isBackward);
  const ai = imagAt(a, isBackward);
  const b = a + step;
  let br = realAt(b, isBackward);
  let bi = imagAt(b, isBackward);
  if (isTwiddled && isBackward) {
    const cos = v128.load(twiddles, 0);
    const sin = v128.load(twiddles, 16);
    const turned = productReal(br, bi, cos, sin);
    bi = productImag(br, bi, cos, sin);
    br = turned;
  }
  put(a, f64x2.add(ar, br), f64x2.add(ai, bi), isBackward);
  putTurned(b, f64x2.sub(ar, br), f64x2.sub(ai, bi), twiddles, isBackward, isTwiddled);
}

// @inline
export function butterfly3(a: usize, step: usize, twiddles: usize, isBackward: bool, isTwiddled: bool): void {
  const ar = realAt(a, isBackward);
  const ai = imagAt(a, isBackward);
  const b = a + step;
  let br = realAt(b, isBackward);
  let bi = imagAt(b, isBackward);
  const c = b + step;
  let cr = realAt(c, isBackward);
  let ci = imagAt(c, isBackward);
  if (isTwiddled && isBackward) {
    let cos = v128.load(twiddles, 0);
    let sin = v128.load(twiddles, 16);
    let turned = productReal(br, bi, cos, sin);
    bi = productImag(br, bi, cos, sin);
    br = turned;
    cos = v128.load(twiddles, 32);
    sin = v128.load(twiddles, 48);
    turned = productReal(cr, ci, cos, sin);
    ci = productImag(cr, ci, cos, sin);
    cr = turned;
  }
  const sumR = f64x2.add(br, cr);
  const sumI = f64x2.add(bi, ci);
  const half = f64x2.splat(0.5);
  const midR = multiplySubtract(sumR, half, ar);
  const midI = multiplySubtract(sumI, half, ai);
  const sine = f64x2.splat(SIN_120);
  const offR = f64x2.mul(f64x2.sub(bi, ci), sine);
  const offI = f64x2.mul(f64x2.sub(cr, br), sine);
  put(a, f64x2.add(ar, sumR), f64x2.add(ai, sumI), isBackward);
  putTurned(b, f64x2.add(midR, offR), f64x2.add(midI, offI), twiddles, isBackward, isTwiddled);
  putTurned(c, f64x2.sub(midR, offR), f64x2.sub(midI, offI), twiddles + 32, isBackward, isTwiddled);
}

// @inline
export function butterfly4(a: usize, step: usize, twiddles: usize, isBackward: bool, isTwiddled: bool): void {
  const ar = realAt(a, isBackward);
  const ai = imagAt(a, isBackward);
  const b = a + step;
  let br = realAt(b, isBackward);
  let bi = imagAt(b, isBackward);
  const c = b + step;
  let cr = realAt(c, isBackward);
  let ci = imagAt(c, isBackward);
  const d = c + step;
  let dr = realAt(d, isBackward);
  let di = imagAt(d, isBackward);
  if (isTwiddled && isBackward) {
    let cos = v128.load(twiddles, 0);
    let sin = v128.load(twiddles, 16);
    let turned = productReal(br, bi, cos, sin);
    bi = productImag(br, bi, cos, sin);
    br = turned;
    cos = v128.load(twiddles, 32);
    sin = v128.load(twiddles, 48);
    turned = productReal(cr, ci, cos, sin);
    ci = productImag(cr, ci, cos, sin);
    cr = turned;
    cos = v128.load(twiddles, 64);
    sin = v128.load(twiddles, 80);
    turned = productReal(dr, di, cos, sin);
    di = productImag(dr, di, cos, sin);
    dr = turned;
  }
  const evenR = f64x2.add(ar, cr);
  const evenI = f64x2.add(ai, ci);
  const midR = f64x2.sub(ar, cr);
  const midI = f64x2.sub(ai, ci);
  const oddR = f64x2.add(br, dr);
  const oddI = f64x2.add(bi, di);
  const offR = f64x2.sub(bi, di);
  const offI = f64x2.sub(dr, br);
  put(a, f64x2.add(evenR, oddR), f64x2.add(evenI, oddI), isBackward);
  putTurned(c, f64x2.sub(evenR, oddR), f64x2.sub(evenI, oddI), twiddles + 32, isBackward, isTwiddled);
  putTurned(b, f64x2.add(midR, offR), f64x2.add(midI, offI), twiddles, isBackward, isTwiddled);
  putTurned(d, f64x2.sub(midR, offR), f64x2.sub(midI, offI), twiddles + 64, isBackward, isTwiddled);
}

// @inline
export function butterfly5(a: usize, step: usize, twiddles: usize, isBackward: bool, isTwiddled: bool): void {
  const ar = realAt(a, isBackward);
  const ai = imagAt(a, isBackward);
  const b = a + step;
  let br = realAt(b, isBackward);
  let bi = imagAt(b, isBackward);
  const c = b + step;
  let cr = realAt(c, isBackward);
  let ci = imagAt(c, isBackward);
  const d = c + step;
  let dr = realAt(d, isBackward);
  let di = imagAt(d, isBackward);
  const e = d + step;
  let er = realAt(e, isBackward);
  let ei = imagAt(e, isBackward);
  if (isTwiddled && isBackward) {
    let cos = v128.load(twiddles, 0);
    let sin = v128.load(twiddles, 16);
    let turned = productReal(br, bi, cos, sin);
    bi = productImag(br, bi, cos, sin);
    br = turned;
    cos = v128.load(twiddles, 32);
    sin = v128.load(twiddles, 48);
    turned = productReal(cr, ci, cos, sin);
    ci = productImag(cr, ci, cos, sin);
    cr = turned;
    cos = v128.load(twiddles, 64);
    sin = v128.load(twiddles, 80);
    turned = productReal(dr, di, cos, sin);
    di = productImag(dr, di, cos, sin);
    dr = turned;
    cos = v128.load(twiddles, 96);
    sin = v128.load(twiddles, 112);
    turned = productReal(er, ei, cos, sin);
    ei = productImag(er, ei, cos, sin);
    er = turned;
  }
  const outerR = f64x2.add(br, er);
  const outerI = f64x2.add(bi, ei);
  const innerR = f64x2.add(cr, dr);
  const innerI = f64x2.add(ci, di);
  const sumR = f64x2.add(outerR, innerR);
  const sumI = f64x2.add(outerI, innerI);
  put(a, f64x2.add(ar, sumR), f64x2.add(ai, sumI), isBackward);
  // cos(2π/5) and cos(4π/5) are −1/4 ± √5/4.
  const midR = multiplySubtract(sumR, f64x2.splat(0.25), ar);
  const midI = multiplySubtract(sumI, f64x2.splat(0.25), ai);
  const spreadR = f64x2.mul(f64x2.sub(outerR, innerR), f64x2.splat(QUARTER_ROOT_5));
  const spreadI = f64x2.mul(f64x2.sub(outerI, innerI), f64x2.splat(QUARTER_ROOT_5));
  const beR = f64x2.sub(er, br);
  const beI = f64x2.sub(bi, ei);
  const cdR = f64x2.sub(dr, cr);
  const cdI = f64x2.sub(ci, di);
  const near = f64x2.splat(SIN_72);
  const far = f64x2.splat(SIN_144);
  let baseR = f64x2.add(midR, spreadR);
  let baseI = f64x2.add(midI, spreadI);
  let offR = multiplyAdd(cdI, far, f64x2.mul(beI, near));
  let offI = multiplyAdd(cdR, far, f64x2.mul(beR, near));
  putTurned(b, f64x2.add(baseR, offR), f64x2.add(baseI, offI), twiddles, isBackward, isTwiddled);
  putTurned(e, f64x2.sub(baseR, offR), f64x2.sub(baseI, offI), twiddles + 96, isBackward, isTwiddled);
  baseR = f64x2.sub(midR, spreadR);
  baseI = f64x2.sub(midI, spreadI);
  offR = multiplySubtract(cdI, near, f64x2.mul(beI, far));
  offI = multiplySubtract(cdR, near, f64x2.mul(beR, far));
  putTurned(c, f64x2.add(baseR, offR), f64x2.add(baseI, offI), twiddles + 32, isBackward, isTwiddled);
  putTurned(d, f64x2.sub(baseR, offR), f64x2.sub(baseI, offI), twiddles + 64, isBackward, isTwiddled);
}

/** It has no twiddle factors, so it can only be the last stage along an axis. */
// @inline
export function butterfly8(a: usize, step: usize, isBackward: bool): void {
  const b = a + step;
  const c = b + step;
  const d = c + step;
  const e = d + step;
  const f = e + step;
  const g = f + step;
  const h = g + step;
  // The odd inputs go first. Two of their four results wait in memory, for want of registers.
  const br = realAt(b, isBackward);
  const bi = imagAt(b, isBackward);
  const dr = realAt(d, isBackward);
  const di = imagAt(d, isBackward);
  const fr = realAt(f, isBackward);
  const fi = imagAt(f, isBackward);
  const hr = realAt(h, isBackward);
  const hi = imagAt(h, isBackward);
  const bfR = f64x2.add(br, fr);
  const bfI = f64x2.add(bi, fi);
  const dhR = f64x2.add(dr, hr);
  const dhI = f64x2.add(di, hi);
  const midR = f64x2.sub(br, fr);
  const midI = f64x2.sub(bi, fi);
  const offR = f64x2.sub(di, hi);
  const offI = f64x2.sub(hr, dr);
  const oneR = f64x2.add(midR, offR);
  const oneI = f64x2.add(midI, offI);
  const threeR = f64x2.sub(midR, offR);
  const threeI = f64x2.sub(midI, offI);
  const zeroR = f64x2.add(bfR, dhR);
  const zeroI = f64x2.add(bfI, dhI);
  const twoR = f64x2.sub(bfI, dhI);
  const twoI = f64x2.sub(dhR, bfR);
  put(b, oneR, oneI, false);
  put(d, threeR, threeI, false);

  const ar = realAt(a, isBackward);
  const ai = imagAt(a, isBackward);
  const cr = realAt(c, isBackward);
  const ci = imagAt(c, isBackward);
  const er = realAt(e, isBackward);
  const ei = imagAt(e, isBackward);
  const gr = realAt(g, isBackward);
  const gi = imagAt(g, isBackward);
  const aeR = f64x2.add(ar, er);
  const aeI = f64x2.add(ai, ei);
  const cgR = f64x2.add(cr, gr);
  const cgI = f64x2.add(ci, gi);
  putPair(a, e, f64x2.add(aeR, cgR), f64x2.add(aeI, cgI), zeroR, zeroI, isBackward);
  putPair(c, g, f64x2.sub(aeR, cgR), f64x2.sub(aeI, cgI), twoR, twoI, isBackward);
  const baseR = f64x2.sub(ar, er);
  const baseI = f64x2.sub(ai, ei);
  const sideR = f64x2.sub(ci, gi);
  const sideI = f64x2.sub(gr, cr);
  const root = f64x2.splat(HALF_ROOT_2);
  let re = v128.load(b);
  let im = v128.load(b, 16);
  putPair(
    b,
    f,
    f64x2.add(baseR, sideR),
    f64x2.add(baseI, sideI),
    f64x2.mul(f64x2.add(im, re), root),
    f64x2.mul(f64x2.sub(im, re), root),
    isBackward,
  );
  re = v128.load(d);
  im = v128.load(d, 16);
  putPair(
    h,
    d,
    f64x2.sub(baseR, sideR),
    f64x2.sub(baseI, sideI),
    f64x2.mul(f64x2.sub(re, im), root),
    f64x2.mul(f64x2.add(re, im), root),
    isBackward,
  );
}

/** Stores x + y at `plus`, and x − y at `minus`. */
// @inline
function putPair(plus: usize, minus: usize, xr: v128, xi: v128, yr: v128, yi: v128, isBackward: bool): void {
  put(plus, f64x2.add(xr, yr), f64x2.add(xi, yi), isBackward);
  put(minus, f64x2.sub(xr, yr), f64x2.sub(xi, yi), isBackward);
}

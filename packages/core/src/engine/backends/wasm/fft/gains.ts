// The multiplication by a kernel's spectrum. A vector's lanes are a row's even and odd samples, which are transformed
// apart. So each lane takes E times itself, where E is the spectrum of the kernel's even columns, and G times the other
// lane, where G holds the spectra of the columns just before and just after those.

import type { Assembler } from "../codegen/assembler.js";
import type { Complex } from "./butterflies.js";
import { type SpectrumStep, storePoint } from "./sweeps.js";

/** E's two parts, then G as a point. */
export const COMPLEX_GAINS: SpectrumStep = {
  name: "complex",
  bytes: 48,
  returns: true,
  emit(code, { re, im }, spectrum, offset) {
    const own = code.load(spectrum, offset);
    const [cos, sin] = [code.lanes(own, 0, 0), code.lanes(own, 1, 1)];
    const real = code.multiplySubtract(im, sin, code.multiply(re, cos));
    const imag = code.multiplyAdd(im, cos, code.multiply(re, sin));
    code.fence();
    const gain = { re: code.load(spectrum, offset + 16), im: code.load(spectrum, offset + 32) };
    return crossed(code, { re, im }, gain, { re: real, im: imag });
  },
};

/** For a symmetric kernel E is real and G's lanes are conjugates: E, G's real part, and its two imaginary parts. */
export const REAL_GAINS: SpectrumStep = {
  name: "real",
  bytes: 32,
  returns: true,
  emit(code, point, spectrum, offset) {
    const both = code.load(spectrum, offset);
    const own = code.lanes(both, 0, 0);
    const base = { re: code.multiply(point.re, own), im: code.multiply(point.im, own) };
    return crossed(code, point, { re: code.lanes(both, 1, 1), im: code.load(spectrum, offset + 16) }, base);
  },
};

/** Stores the points themselves, from which gains are made. */
export const MEASURE: SpectrumStep = {
  name: "measure",
  bytes: 32,
  returns: false,
  emit(code, point, spectrum, offset) {
    storePoint(code, spectrum, offset, point);
    return undefined;
  },
};

/** base + gain · point, with the point's lanes swapped. */
function crossed(code: Assembler, point: Complex, gain: Complex, base: Complex): Complex {
  const [re, im] = [code.lanes(point.re, 1, 0), code.lanes(point.im, 1, 0)];
  return {
    re: code.multiplySubtract(im, gain.im, code.multiplyAdd(re, gain.re, base.re)),
    im: code.multiplyAdd(im, gain.re, code.multiplyAdd(re, gain.im, base.im)),
  };
}

/**
 * Fills `spectrum` with gains. `measure` puts there the points of the kernel's columns that start this far from the even
 * ones in each lane. Those are in both parts, and the transform of (1 + i)·k is (1 + i) times the spectrum.
 */
export function fillGains(
  spectrum: Float64Array,
  { bytes }: SpectrumStep,
  measure: (shifts: [number, number]) => void,
): void {
  const size = bytes / 8;
  const points = spectrum.length / size;
  // A real spectrum has no second part to keep.
  const parts = size === 6 ? 2 : 1;
  const own = new Float64Array(parts * points);
  measure([0, 0]);
  for (let i = 0; i < points; i++) {
    own[parts * i] = (spectrum[4 * i + 2] + spectrum[4 * i]) / 2;
    if (size === 6) own[2 * i + 1] = (spectrum[4 * i + 2] - spectrum[4 * i]) / 2;
  }
  measure([-1, 1]);
  for (let i = points - 1; i >= 0; i--) {
    const [a, b, c, d] = [spectrum[4 * i], spectrum[4 * i + 1], spectrum[4 * i + 2], spectrum[4 * i + 3]];
    let at = size * i;
    spectrum[at++] = own[parts * i];
    if (size === 6) spectrum[at++] = own[2 * i + 1];
    spectrum[at++] = (c + a) / 2;
    if (size === 6) spectrum[at++] = (d + b) / 2;
    spectrum[at++] = (c - a) / 2;
    spectrum[at] = (d - b) / 2;
  }
}

// Moves a header's world coordinates to a cut or binned image.
import { type Header, numberOf } from "./keywords.js";
import { matrixKeyOf } from "./wcs-matrix.js";

/** New pixel i is centred on old pixel `first + i * step`, both counted from 0. */
export interface Cut {
  first: number;
  step: number;
}

/** The header after a cut of FITS axis `n`, in every system: the alternates, SIP, IRAF's physical one and a DSS plate's. */
export function withCut(original: Header, n: number, { first, step }: Cut): Header {
  if (first === 0 && step === 1) return original;
  const header = { ...original };
  const change = (keyword: string, to: (value: number) => number, fallback?: number) => {
    const value = numberOf(header, keyword) ?? fallback;
    if (value !== undefined && to(value) !== value) header[keyword] = to(value);
  };
  const movePixel = (pixel: number) => (step === 1 ? pixel - first : (pixel - 1 - first) / step + 1);
  const keywords = Object.keys(header);
  const describing = new RegExp(`^(?:CTYPE|CRVAL|CRPIX|CDELT|CD${n}_)${n}([A-Z]?)$`);
  for (const system of new Set(keywords.flatMap((keyword) => describing.exec(keyword)?.[1] ?? []))) {
    change(`CRPIX${n}${system}`, movePixel, 0);
    const hasCd = keywords.some((keyword) => new RegExp(`^CD${n}_\\d+${system}$`).test(keyword));
    change(`CDELT${n}${system}`, (delta) => delta * step, hasCd ? undefined : 1);
  }
  for (const keyword of keywords) {
    const key = matrixKeyOf(keyword);
    // CDELT scales a row of the matrix, and the cut a column, so PC makes up the difference.
    if (key)
      change(keyword, (value) => value * step ** (Number(key.j === n) - Number(key.form === "PC" && key.i === n)));
    const [, letter, ...powers] = /^([AB])P?_(\d+)_(\d+)$/.exec(keyword) ?? [];
    if (letter && n <= 2)
      change(keyword, (value) => value * step ** (Number(powers[n - 1]) - Number(letter === "AB"[n - 1])));
    if (new RegExp(`^LTM${n}_\\d+$`).test(keyword)) change(keyword, (value) => value / step);
    if (/^(DATA|TRIM|BIAS)SEC$/.test(keyword) || (step !== 1 && /^[AB]_DMAX$/.test(keyword))) delete header[keyword];
  }
  if (keywords.some((keyword) => /^(LTV\d|LTM\d_\d|WAT0_001)$/.test(keyword))) {
    change(`LTV${n}`, movePixel, 0);
    if (!(`LTM${n}_${n}` in original)) change(`LTM${n}_${n}`, (value) => value / step, 1);
  }
  // A plate solution gives the image's corner on the plate instead.
  change(`CNPIX${n}`, (corner) => (first + 0.5 + corner) / step - 0.5);
  if (n <= 2) change(`${"XY"[n - 1]}PIXELSZ`, (size) => size * step);
  if (n <= 2) for (const area of ["PIXAR_SR", "PIXAR_A2"]) change(area, (size) => size * Math.abs(step));
  if (Math.abs(step) !== 1) delete header.PPBEAM;
  return header;
}

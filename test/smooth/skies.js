// Simulated sky images, labelled as `read` labels them.
import { decode, encode } from "nanvolve";
import { arrayOf } from "../support/arrays.js";

export const beamOf = ([major, minor, angle = 0]) => ({ major: `${major} arcsec`, minor: `${minor} arcsec`, angle });

export const numbersOf = ({ major, minor, angle }) => [Number.parseFloat(major), Number.parseFloat(minor), angle];

/** An array with this FITS header, and one beam or one for each plane. */
export function labelled(array, header, beams = []) {
  const image = decode(encode({ ...array, header, origin: "bottom" }, { format: "fits" }));
  if (beams.length === 0) return image;
  return { ...image, beam: beams.length === 1 ? beamOf(beams[0]) : beams.map(beamOf) };
}

/** Pixels of 1 arcsec about the middle. With a parity of 1 and no turn, north is up and east is left. */
export function gridOf(size, turn = 0, parity = 1) {
  const [cos, sin] = [Math.cos((turn * Math.PI) / 180), Math.sin((turn * Math.PI) / 180)];
  const centre = (size + 1) / 2;
  const sky = { CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: 10, CRVAL2: 40, CRPIX1: centre, CRPIX2: centre };
  const matrix = { CD1_1: -parity * cos, CD1_2: sin, CD2_1: parity * sin, CD2_2: cos };
  return {
    ...sky,
    ...Object.fromEntries(Object.entries(matrix).map(([key, value]) => [key, value / 3600])),
    BUNIT: "Jy/beam",
  };
}

/** A source of 1 Jy in the middle, seen with this beam. */
export function pointSource(size, header, [major, minor, angle = 0]) {
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  return arrayOf([size, size], (i) => {
    const [x, y] = [(i % size) - (size - 1) / 2, Math.floor(i / size) - (size - 1) / 2];
    const [east, north] = [3600 * (header.CD1_1 * x + header.CD1_2 * y), 3600 * (header.CD2_1 * x + header.CD2_2 * y)];
    return 16 ** -(((east * sin + north * cos) / major) ** 2 + ((east * cos - north * sin) / minor) ** 2);
  });
}

/** The same blobs as `scene` in scripts/fixtures/beams.py. */
export function scene(planes, Type = Float64Array) {
  const blobs = [
    [30, 33, 2.5, 1],
    [36, 28, 3, 0.6],
    [27, 27, 4, 0.3],
  ];
  const valueAt = (i) => {
    const [z, y, x] = [i >> 12, (i >> 6) & 63, i & 63];
    const blob = ([row, column, s, a]) =>
      a * (1.5 + Math.sin(z + row)) * Math.exp(-((y - row) ** 2 + (x - column) ** 2) / (2 * s * s));
    return blobs.reduce((sum, own) => sum + blob(own), 0);
  };
  return arrayOf([planes, 64, 64], valueAt, Type);
}

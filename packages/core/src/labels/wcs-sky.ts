// A header's celestial axes as a `Sky`, and back.

import { type Header, numberOf, textOf } from "./keywords.js";
import { ZENITHAL } from "./projection-formulas.js";
import type { Sky } from "./types.js";
import { convert } from "./units.js";
import { distortionOf, hasTpv, tpvKeywords } from "./wcs-distortion.js";
import { skyPairOf, stepsOf } from "./wcs-matrix.js";

/** Undefined unless both celestial axes are among the FITS axes `kept`, and have a scale. */
export function skyOf(header: Header, kept: readonly number[]): Sky | undefined {
  const pair = skyPairOf(header);
  if (!pair?.every((n) => kept.includes(n))) return undefined;
  const [x, y] = [Math.min(...pair), Math.max(...pair)];
  const stepOf = stepsOf(header);
  const both = <Value>(of: (n: number) => Value, [a, b] = pair): [Value, Value] => [of(a), of(b)];
  const degrees = (n: number, value = 0) =>
    convert({ value, unit: textOf(header, `CUNIT${n}`) || "deg" }, "deg") ?? value;
  const matrix = both((i) => both((j) => degrees(i, stepOf(i, j)), [x, y]));
  if (!Math.abs(matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0])) return undefined;
  const sky: Sky = {
    names: both((n) => textOf(header, `CTYPE${n}`).split("-")[0]),
    projection: /^.{4}-(\w{3})/.exec(textOf(header, `CTYPE${pair[0]}`))?.[1] ?? "",
    reference: both((n) => degrees(n, numberOf(header, `CRVAL${n}`))),
    referencePixel: both((n) => (numberOf(header, `CRPIX${n}`) ?? 0) - 1, [x, y]),
    matrix,
  };
  const isTpv = hasTpv(header, pair);
  if (isTpv) sky.projection = "TAN";
  const parameterOf = (n: number, m: number) => (isTpv ? undefined : numberOf(header, `PV${n}_${m}`));
  const defaults = PARAMETERS[sky.projection] ?? [];
  const parameters = Array.from(
    { length: sky.projection === "ZPN" ? 30 : 4 },
    (_, m) => parameterOf(pair[1], m) ?? numberOf(header, `PROJP${m}`) ?? defaults[m] ?? 0,
  );
  while (parameters.at(-1) === 0) parameters.pop();
  const [isOrigin, phi, theta, lonPole, latPole] = [0, 1, 2, 3, 4].map((m) => parameterOf(pair[0], m));
  const optional: Partial<Sky> = {
    parameters: parameters.length > 0 ? parameters : undefined,
    lonPole: lonPole ?? numberOf(header, "LONPOLE") ?? numberOf(header, "LONGPOLE"),
    latPole: latPole ?? numberOf(header, "LATPOLE"),
    native:
      (phi ?? theta) === undefined
        ? undefined
        : [phi ?? 0, theta ?? (ZENITHAL.test(sky.projection) ? 90 : 0), Boolean(isOrigin)],
    distortion: distortionOf(header, pair, matrix),
  };
  return { ...sky, ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)) };
}

/** The defaults of parameters that are not 0. */
const PARAMETERS: Record<string, number[]> = { CEA: [0, 1], CYP: [0, 1, 1], HPX: [0, 4, 3] };

/** The keywords for a sky whose x and y are these FITS axes. */
export function skyKeywords(sky: Sky, x: number, y: number): Header {
  const isTpv = sky.distortion && sky.projection === "TAN";
  const header: Header = sky.distortion && isTpv ? tpvKeywords(sky.distortion, [x, y]) : {};
  [x, y].forEach((n, i) => {
    header[`CTYPE${n}`] = sky.projection
      ? sky.names[i].padEnd(5, "-") + (isTpv ? "TPV" : sky.projection)
      : sky.names[i];
    header[`CUNIT${n}`] = "deg";
    header[`CRVAL${n}`] = sky.reference[i];
    header[`CRPIX${n}`] = sky.referencePixel[i] + 1;
    // The scale goes in CDELT, since CD would set aside that of any other axis.
    const scale = (Math.sign(sky.matrix[i][i]) || 1) * Math.hypot(...sky.matrix[i]);
    header[`CDELT${n}`] = scale;
    header[`PC${n}_${x}`] = sky.matrix[i][0] / scale;
    header[`PC${n}_${y}`] = sky.matrix[i][1] / scale;
  });
  for (const [m, value] of sky.parameters?.entries() ?? []) if (value) header[`PV${y}_${m}`] = value;
  if (sky.native && !isTpv) {
    const [longitude, latitude, isOrigin] = sky.native;
    Object.assign(header, { [`PV${x}_0`]: Number(isOrigin), [`PV${x}_1`]: longitude, [`PV${x}_2`]: latitude });
  }
  if (sky.lonPole !== undefined) header.LONPOLE = sky.lonPole;
  if (sky.latPole !== undefined) header.LATPOLE = sky.latPole;
  return header;
}

/**
 * The plate carrée is linear when its reference point is on the equator. At latitude b it departs from linear by
 * less than b r², r radians from that point; a thousandth of a pixel is let pass.
 */
export function isLinearCarree(header: Header): boolean {
  const pair = skyPairOf(header);
  if (!pair?.every((n) => textOf(header, `CTYPE${n}`).endsWith("-CAR"))) return false;
  if ([1, 2, 3].some((m) => header[`PV${pair[0]}_${m}`])) return false;
  const stepOf = stepsOf(header);
  const step = (n: number) => Math.abs(stepOf(n, n) ?? 0);
  const reaches = pair.map((n) => {
    const pixel = numberOf(header, `CRPIX${n}`) ?? 0;
    return step(n) * Math.max(Math.abs(pixel), Math.abs((numberOf(header, `NAXIS${n}`) ?? 0) - pixel));
  });
  const b = numberOf(header, `CRVAL${pair[1]}`) ?? 0;
  const r = (Math.hypot(...reaches) * Math.PI) / 180;
  const usualPole = b < 0 ? 180 : 0;
  const isUpright = (numberOf(header, "LONPOLE") ?? usualPole) === usualPole && (numberOf(header, "LATPOLE") ?? 90) > 0;
  return isUpright && Math.abs(b) * r * r <= 1e-3 * step(pair[1]);
}

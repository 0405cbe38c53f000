// The linear part of a header's world coordinates, in whichever form it is given: PC, CD, or CDELT with CROTA.
import { type Header, numberOf, textOf } from "./keywords.js";

/** The most axes that world keywords can number. */
const MAX_WORLD_AXES = 99;

const LONGITUDE = /^(RA|.LON|..LN)(-|$)/;
const LATITUDE = /^(DEC|.LAT|..LT)(-|$)/;

/** The FITS numbers of the longitude's axis and the latitude's, if the header has both. */
export function skyPairOf(header: Header): [longitude: number, latitude: number] | undefined {
  const numberWith = (pattern: RegExp) => {
    for (let n = 1; n <= MAX_WORLD_AXES; n++) if (pattern.test(textOf(header, `CTYPE${n}`))) return n;
    return 0;
  };
  const longitude = numberWith(LONGITUDE);
  const latitude = longitude && numberWith(LATITUDE);
  return latitude ? [longitude, latitude] : undefined;
}

/** The row, column and system of a keyword of the matrix, such as PC1_2A or the older PC001002. */
export function matrixKeyOf(keyword: string): { form: string; i: number; j: number; system: string } | undefined {
  const [, form, i, j, system = ""] =
    /^(PC|CD)(\d\d?)_(\d\d?)([A-Z]?)$/.exec(keyword) ?? /^(PC|CD)(0\d\d)(0\d\d)$/.exec(keyword) ?? [];
  return form ? { form, i: Number(i), j: Number(j), system } : undefined;
}

/** How far world coordinate i moves for one pixel along axis j. Undefined where the header says nothing of axis i. */
export type Steps = (i: number, j: number) => number | undefined;

export function stepsOf(header: Header): Steps {
  const elements = new Map<string, number>();
  const rows = new Set<string>();
  for (const [keyword, value] of Object.entries(header)) {
    const key = matrixKeyOf(keyword);
    if (key?.system !== "" || typeof value !== "number") continue;
    elements.set(`${key.form}${key.i}_${key.j}`, value);
    rows.add(key.form + key.i);
  }
  const [longitude, latitude] = skyPairOf(header) ?? [1, 2];
  const hasMatrix = [longitude, latitude].some((n) => rows.has(`PC${n}`) || rows.has(`CD${n}`));
  const turn = hasMatrix ? 0 : ((numberOf(header, `CROTA${latitude}`) ?? 0) * Math.PI) / 180;
  const delta = (n: number) => numberOf(header, `CDELT${n}`) ?? 1;
  return (i, j) => {
    if (rows.has(`PC${i}`)) return delta(i) * (elements.get(`PC${i}_${j}`) ?? Number(i === j));
    if (rows.has(`CD${i}`)) return elements.get(`CD${i}_${j}`) ?? 0;
    if (!(`CDELT${i}` in header || `CRVAL${i}` in header)) return undefined;
    if (![i, j].every((n) => n === longitude || n === latitude)) return i === j ? delta(i) : 0;
    return delta(j) * (i === j ? Math.cos(turn) : Math.sin(i === latitude ? turn : -turn));
  };
}

// What a unit measures, and how it converts to another.
import { DIMENSIONS, type NamedUnit, namedUnit, type Powers } from "./unit-table.js";
import { parseUnit } from "./unit-terms.js";

export { DAY } from "./unit-table.js";
export * from "./unit-terms.js";

export type Dimension = keyof typeof DIMENSIONS;

export interface Unit {
  dimension: Dimension;
  /** Its size in degrees, or in SI units. */
  size: number;
  /** Months and years have no fixed length. `size` is then the Gregorian mean, and this is their number of months. */
  months?: number;
}

/** A number with a unit, as it was written. */
export interface Quantity {
  value: number;
  unit: string;
}

export const SPEED_OF_LIGHT = 299_792_458;
const PLANCK = 6.62607015e-34;

/** Julian dates, with any offset: MJD, BJD_TDB, "BJD - 2454833" and "BJD - 2457000, days". */
export const JULIAN_DATE = /^([BHM]?|BK|BT)JD(?:[_ ](?:TDB|UTC|TT))?\s*(?:-\s*(\d+(?:\.\d*)?))?(?:,\s*days?)?$/i;

/** The unit of a step along an axis: without the origin of "days since 2000-01-01", or the direction of "degrees_east". */
export function unitOfStep(text: string): string {
  const unit = text.trim();
  if (JULIAN_DATE.test(unit)) return "d";
  return unit.replace(/\s+since\s.*$/i, "").replace(/^degrees?[_ ]?(north|south|east|west|[NSEW])$/i, "deg");
}

/** Old FITS headers are in capitals, so as divisors these are the second and AIPS's beam. */
const DIVISORS: Record<string, string> = { S: "s", B: "beam" };

/** A unit in terms of the bases. A symbol that is not known is a base of its own. */
function reduced(text: string): NamedUnit {
  const { factor, terms } = parseUnit(unitOfStep(text));
  const whole: NamedUnit = { powers: Object.create(null), size: factor };
  for (const { symbol, power } of terms) {
    const spelt = power < 0 && Object.hasOwn(DIVISORS, symbol) ? DIVISORS[symbol] : symbol;
    const unit = namedUnit(spelt) ?? { powers: { [`"${symbol}"`]: 1 }, size: 1 };
    whole.size = power < 0 ? whole.size / unit.size ** -power : whole.size * unit.size ** power;
    for (const [base, own] of Object.entries(unit.powers)) whole.powers[base] = (whole.powers[base] ?? 0) + own * power;
    if (terms.length === 1 && power === 1)
      Object.assign(whole, { months: unit.months && unit.months * factor, isShifted: unit.isShifted });
  }
  return whole;
}

const isAlike = (a: Powers, b: Powers) =>
  Object.keys({ ...a, ...b }).every((base) => (a[base] ?? 0) === (b[base] ?? 0));

/** Planning asks about the same few units again and again, and a small call would spend most of its time parsing them. */
const known = new Map<string, NamedUnit & { unit?: Unit }>();

function lookUp(text: string): NamedUnit & { unit?: Unit } {
  let found = known.get(text);
  if (found) return found;
  const own = reduced(text);
  const dimension = (Object.keys(DIMENSIONS) as Dimension[]).find((name) => isAlike(DIMENSIONS[name], own.powers));
  found = { ...own, unit: dimension && { dimension, size: own.size, months: own.months } };
  if (known.size >= 256) known.clear();
  known.set(text, found);
  return found;
}

/** What a unit measures, if that is one of the dimensions that axes have. */
export function unitOf(text: string): Unit | undefined {
  return lookUp(text).unit;
}

/** The power of the beam or the pixel in a unit: −1 in "Jy/beam", and −2 in its variance. */
export function powerIn(text: string, base: "beam" | "pixel"): number {
  return lookUp(text).powers[base] ?? 0;
}

/** pandas' offsets, where they mean something else as symbols. They count only straight after their number. */
const OFFSETS: [RegExp, count: number, unit: string][] = [
  [/^S$/, 1, "s"],
  [/^T$/, 1, "min"],
  [/^W(-[A-Z]{3})?$/, 1, "wk"],
  [/^M[ES]$/, 1, "months"],
  [/^Q[ES]?(-[A-Z]{3})?$/, 3, "months"],
  [/^Y[ES]?(-[A-Z]{3})?$/, 1, "yr"],
];

/** Splits "60 arcsec", "60arcsec" or "30D". The unit is empty for a bare number. */
export function quantityOf(text: string): Quantity | undefined {
  const parts = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(.*)$/is.exec(text.trim());
  if (!parts) return undefined;
  const [, count = 1, unit = parts[2].trim()] = OFFSETS.find(([pattern]) => pattern.test(parts[2])) ?? [];
  return { value: count * Number(parts[1]), unit };
}

/** The quantity in another unit, if the two convert or are spelt the same. A temperature in K is not one in °C. */
export function convert({ value, unit }: Quantity, to: string): number | undefined {
  if (unit.trim() === to.trim()) return value;
  const [given, wanted] = [lookUp(unit), lookUp(to)];
  if (conversionFactor(unit, to) === undefined || given.isShifted !== wanted.isShifted) return undefined;
  return (value * given.size) / wanted.size;
}

/** What a difference, an error or a variance is multiplied by, from one unit to another. An empty unit is unknown. */
export function conversionFactor(from: string, to: string): number | undefined {
  if (from.trim() === "" || to.trim() === "") return from.trim() === to.trim() ? 1 : undefined;
  const [given, wanted] = [lookUp(from), lookUp(to)];
  return isAlike(given.powers, wanted.powers) ? given.size / wanted.size : undefined;
}

/** Light of frequency ν has a coordinate of `scale` · ν^`power`, in SI units. */
const OF_LIGHT: Partial<Record<Dimension, [scale: number, power: number]>> = {
  frequency: [1, 1],
  length: [SPEED_OF_LIGHT, -1],
  wavenumber: [1 / SPEED_OF_LIGHT, 1],
  energy: [PLANCK, 1],
};

/** Takes a wavelength, wavenumber, frequency or photon's energy to another of those. Undefined for any other units. */
export function spectralConverter(from: string, to: string): ((x: number) => number) | undefined {
  const [given, wanted] = [from, to].map((text) => {
    const unit = unitOf(text);
    const light = unit && OF_LIGHT[unit.dimension];
    return light && { scale: light[0] / unit.size, power: light[1] };
  });
  if (!given || !wanted) return undefined;
  return given.power === wanted.power
    ? (x) => x * (wanted.scale / given.scale)
    : (x) => (wanted.scale * given.scale) / x;
}

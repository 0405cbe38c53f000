// Units, as FITS headers, CF attributes and people spell them.

export type Dimension = "angle" | "length" | "time" | "frequency" | "velocity";

export interface Unit {
  dimension: Dimension;
  /** Its size in degrees, metres, seconds, hertz or metres per second. */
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
export const DAY = 86_400;
const YEAR = 365.2425 * DAY;

/** Symbols, whose case counts, and then names, whose case and plural do not. */
const TABLE: [Dimension, size: number, symbols: string, names: string, months?: number][] = [
  ["angle", 1, "°", "deg degree arcdeg"],
  ["angle", 1 / 60, "' ′", "arcmin arcminute amin"],
  ["angle", 1 / 3600, "\" ″ ''", "arcsec arcsecond asec"],
  ["angle", 1 / 3.6e6, "", "mas milliarcsec milliarcsecond"],
  ["angle", 1 / 3.6e9, "", "uas µas μas"],
  ["angle", 180 / Math.PI, "", "rad radian"],
  ["length", 1e-12, "pm", "picometer picometre"],
  ["length", 1e-10, "Å \u212b AA", "angstrom ångström ang"],
  ["length", 1e-9, "", "nm nanometer nanometre"],
  ["length", 1e-6, "", "um µm μm micron micrometer micrometre"],
  ["length", 1e-3, "mm", "millimeter millimetre"],
  ["length", 1e-2, "", "cm centimeter centimetre"],
  ["length", 1, "m M", "meter metre"],
  ["length", 1e3, "", "km kilometer kilometre"],
  ["length", 0.3048, "", "ft foot feet"],
  ["length", 1200 / 3937, "", "us_survey_ft us_survey_foot us_survey_feet"],
  ["length", 1609.344, "mi", "mile"],
  ["time", 1e-9, "ns", "nanosecond"],
  ["time", 1e-6, "us µs μs", "microsecond"],
  ["time", 1e-3, "ms", "millisecond msec"],
  ["time", 1, "s", "sec second"],
  ["time", 60, "", "min minute"],
  ["time", 3600, "h", "hr hour"],
  ["time", DAY, "d", "day"],
  ["time", 7 * DAY, "", "wk week"],
  ["time", YEAR / 12, "", "mo month", 1],
  ["time", YEAR, "a y", "yr year", 12],
  ["frequency", 1e-6, "uHz µHz μHz", "microhertz"],
  ["frequency", 1e-3, "mHz", "millihertz"],
  ["frequency", 1, "", "hz hertz"],
  ["frequency", 1e3, "", "khz kilohertz"],
  ["frequency", 1e6, "", "mhz megahertz"],
  ["frequency", 1e9, "", "ghz gigahertz"],
  ["frequency", 1e12, "", "thz terahertz"],
];

const bySymbol = new Map<string, Unit>();
const byName = new Map<string, Unit>();
for (const [dimension, size, symbols, names, months] of TABLE) {
  const unit = { dimension, size, months };
  for (const symbol of symbols.split(" ")) if (symbol) bySymbol.set(symbol, unit);
  for (const name of names.split(" ")) byName.set(name, unit).set(`${name}s`, unit);
}

/** Julian dates, with any offset: MJD, BJD_TDB, "BJD - 2454833" and "BJD - 2457000, days". */
export const JULIAN_DATE = /^([BHM]?|BK|BT)JD(?:[_ ](?:TDB|UTC|TT))?\s*(?:-\s*(\d+(?:\.\d*)?))?(?:,\s*days?)?$/i;

/** What a unit measures, if it is one that converts. */
export function unitOf(text: string): Unit | undefined {
  // The origin of "days since 2000-01-01", and the direction of "degrees_east", leave the size as it is.
  const bare = text
    .trim()
    .replace(/\s+since\s.*$/i, "")
    .replace(/^(degrees?)[_ ]?(north|south|east|west|[NSEW])$/i, "$1");
  if (JULIAN_DATE.test(bare)) return byName.get("day");
  const speed = /^(.+?)\s*(?:\/\s*(\S+)|[ .*]\s*([a-z]+)(?:\^|\*\*)?\(?-1\)?)$/i.exec(bare);
  if (!speed) return simpleUnitOf(bare);
  const per = speed[2] ?? speed[3];
  const [length, time] = [simpleUnitOf(speed[1]), simpleUnitOf(per === "S" ? "s" : per)];
  if (length?.dimension !== "length" || time?.dimension !== "time") return undefined;
  return { dimension: "velocity", size: length.size / time.size };
}

function simpleUnitOf(text: string): Unit | undefined {
  return bySymbol.get(text) ?? byName.get(text.toLowerCase().replace(/\s+/g, "_"));
}

/** Splits "60 arcsec" or "60arcsec". The unit is empty for a bare number. */
export function quantityOf(text: string): Quantity | undefined {
  const parts = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(.*?)\s*$/i.exec(text);
  return parts ? { value: Number(parts[1]), unit: parts[2] } : undefined;
}

/** The quantity in another unit, if the two convert or are spelt the same. */
export function convert({ value, unit }: Quantity, to: string): number | undefined {
  if (unit.trim() === to.trim()) return value;
  const [given, wanted] = [unitOf(unit), unitOf(to)];
  return given && given.dimension === wanted?.dimension ? (value * given.size) / wanted.size : undefined;
}

/** astropy reads "Jy/beam km/s" as Jy / (beam km s), so the first unit's divisors become powers: "Jy beam-1 km/s". */
export function productOfUnits(first: string, second: string): string {
  if (second === "") return first;
  const inverse = (factor: string) => {
    const [, base, power = "1"] = /^(.*?)(?:(?:\^|\*\*)?\(?(-?\d+)\)?)?$/.exec(factor) as RegExpExecArray;
    return base === "" ? ` ${1 / Number(power)}` : ` ${base}${-Number(power)}`;
  };
  const flat = first.replace(/\s*\/\s*(?:\(([^()]*)\)|([^\s/.]+))/g, (_, group?: string, single?: string) =>
    (group ?? single ?? "")
      .trim()
      .split(/\s+|(?<!\*)[.*](?!\*)/)
      .map(inverse)
      .join(""),
  );
  return `${flat} ${second}`.trim();
}

// The symbols and names of units, as FITS headers, CF attributes and people spell them.

/** The power of each base: "m", "s", "kg", "deg", or any unit that converts to no other. */
export type Powers = Record<string, number>;

export interface NamedUnit {
  powers: Powers;
  /** Its size in those bases. */
  size: number;
  /** Months and years have no fixed length. `size` is then the Gregorian mean, and this is their number of months. */
  months?: number;
  /** Whether its zero is not the base's, as with degrees Celsius. */
  isShifted?: boolean;
}

export const DAY = 86_400;
const YEAR = 365.2425 * DAY;

export const DIMENSIONS = {
  angle: { deg: 1 },
  length: { m: 1 },
  time: { s: 1 },
  frequency: { s: -1 },
  velocity: { m: 1, s: -1 },
  wavenumber: { m: -1 },
  energy: { kg: 1, m: 2, s: -2 },
  pressure: { kg: 1, m: -1, s: -2 },
} satisfies Record<string, Powers>;

const { angle, length, time, frequency, velocity, energy, pressure } = DIMENSIONS;

/** Symbols, whose case counts, and then names, whose case and plural do not. A symbol after + takes every prefix. */
const TABLE: [Powers, size: number, symbols: string, names: string, extra?: Partial<NamedUnit>][] = [
  [angle, 1, "°", "deg degree arcdeg"],
  [angle, 1 / 60, "' ′", "arcmin arcminute amin"],
  [angle, 1 / 3600, "\" ″ ''", "arcsec arcsecond asec"],
  [angle, 1 / 3.6e6, "", "mas"],
  [angle, 1 / 3.6e9, "", "uas µas μas"],
  [angle, 180 / Math.PI, "+rad", "rad radian"],
  [{ deg: 2 }, (180 / Math.PI) ** 2, "", "sr steradian"],
  [length, 1e-10, "Å \u212b AA", "angstrom ångström ang"],
  [length, 1e-9, "", "nm"],
  [length, 1e-6, "", "um micron"],
  [length, 1e-2, "", "cm"],
  [length, 1, "+m M", "meter metre"],
  [length, 1e3, "", "km"],
  [length, 0.3048, "", "ft foot feet"],
  [length, 1200 / 3937, "", "us_survey_ft us_survey_foot us_survey_feet"],
  [length, 1609.344, "mi", "mile"],
  [length, 1852, "nmi", "nautical_mile"],
  [length, 149_597_870_700, "", "au"],
  [length, 9_460_730_472_580_800, "ly lyr", "lightyear light_year"],
  [length, (648_000 / Math.PI) * 149_597_870_700, "+pc", "parsec"],
  [time, 1e-3, "", "msec"],
  [time, 1, "+s", "sec second"],
  [time, 60, "", "min minute"],
  [time, 3600, "h H", "hr hour"],
  [time, DAY, "d D", "day"],
  [time, 7 * DAY, "", "wk week"],
  [time, YEAR / 12, "", "mo month", { months: 1 }],
  [time, YEAR, "a y +yr", "yr year", { months: 12 }],
  [time, 1e3 * YEAR, "ka", "", { months: 12e3 }],
  [time, 1e6 * YEAR, "Ma", "", { months: 12e6 }],
  [frequency, 1, "+Hz", "hz hertz"],
  [frequency, 1e3, "", "khz"],
  [frequency, 1e6, "", "mhz"],
  [frequency, 1e9, "", "ghz"],
  [frequency, 1e12, "", "thz"],
  // Strictly this is per millisecond, but nobody who writes it means that.
  [velocity, 1, "ms-1", ""],
  [velocity, 1e3, "kms-1", ""],
  [velocity, 1852 / 3600, "kn", "knot"],
  [energy, 1, "+J", "joule"],
  [energy, 1e-7, "", "erg"],
  [energy, 1.602176634e-19, "+eV", "ev electronvolt"],
  [energy, 1.602176634e-16, "", "kev"],
  [pressure, 1, "+Pa", "pa pascal"],
  [pressure, 100, "mb", "hpa"],
  [pressure, 1e4, "db", "dbar"],
  [pressure, 1e5, "+bar", "bar"],
  [pressure, 101_325, "", "atm"],
  [{ kg: 1 }, 1e-3, "+g", "gram"],
  [{ kg: 1, m: 1, s: -2 }, 1, "+N", "newton"],
  [{ kg: 1, m: 2, s: -3 }, 1, "+W", "watt"],
  [{ kg: 1, s: -2 }, 1e-26, "+Jy", "jy jansky"],
  [{ m: 3 }, 1e-3, "+L", "liter litre"],
  [{ V: 1 }, 1, "+V", "volt"],
  [{ mol: 1 }, 1, "+mol", "mole"],
  [{ mag: 1 }, 1, "+mag", "mag"],
  [{ K: 1 }, 1, "+K", "kelvin degk deg_k degree_k degrees_k"],
  [{ K: 1 }, 1, "°C ℃", "celsius degc deg_c degree_c degrees_c degree_celsius degrees_celsius", { isShifted: true }],
  [{}, 1e-2, "%", "percent"],
  [{}, 1e-6, "", "ppm"],
  [{}, 1e-9, "", "ppb"],
  [{ beam: 1 }, 1, "", "beam bm"],
  [{ pixel: 1 }, 1, "", "pixel pix px spaxel"],
  [{ count: 1 }, 1, "", "count ct"],
  [{ electron: 1 }, 1, "e-", "electron"],
  [{ photon: 1 }, 1, "", "photon ph"],
  [{ adu: 1 }, 1, "", "adu dn"],
];

const PREFIXES: [symbols: string, name: string, size: number][] = [
  ["f", "femto", 1e-15],
  ["p", "pico", 1e-12],
  ["n", "nano", 1e-9],
  ["u µ μ", "micro", 1e-6],
  ["m", "milli", 1e-3],
  ["c", "centi", 1e-2],
  ["d", "deci", 1e-1],
  ["da", "deca", 1e1],
  ["h", "hecto", 1e2],
  ["k", "kilo", 1e3],
  ["M", "mega", 1e6],
  ["G", "giga", 1e9],
  ["T", "tera", 1e12],
];

const bySymbol = new Map<string, NamedUnit>();
const byName = new Map<string, NamedUnit>();
const times = (unit: NamedUnit, factor: number): NamedUnit => ({
  ...unit,
  size: unit.size * factor,
  months: unit.months && unit.months * factor,
});
for (const [powers, size, symbols, names, extra] of TABLE) {
  const unit = { powers, size, ...extra };
  for (const name of names.split(" ")) if (name) byName.set(name, unit).set(`${name}s`, unit);
  for (const symbol of symbols.split(" ")) {
    if (symbol) bySymbol.set(symbol.replace("+", ""), unit);
    for (const [prefixes, , factor] of symbol.startsWith("+") ? PREFIXES : [])
      for (const prefix of prefixes.split(" ")) bySymbol.set(prefix + symbol.slice(1), times(unit, factor));
  }
}

/** The unit that one symbol or name stands for, such as "hPa", "Kilometres" or "US survey foot". */
export function namedUnit(text: string): NamedUnit | undefined {
  const name = text.toLowerCase().replace(/\s+/g, "_");
  const known = bySymbol.get(text) ?? byName.get(name);
  if (known) return known;
  const [, prefix = "", factor = 1] = PREFIXES.find(([, word]) => name.startsWith(word)) ?? [];
  const stem = byName.get(name.slice(prefix.length));
  return stem && times(stem, factor);
}

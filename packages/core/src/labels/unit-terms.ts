// A unit's text as a number times powers of symbols, and back. Every rule about units reads them through this one parser.
import { namedUnit } from "./unit-table.js";

export interface UnitTerm {
  /** As it was written. Text that is no product of powers, such as "log(Hz)" or "relative flux", is one symbol. */
  symbol: string;
  power: number;
  /** Whether it was written after a slash. */
  isDivisor?: boolean;
}

/** "1e-17 erg/cm2" is { factor: 1e-17, terms: erg to the 1, cm to the −2 }. */
export interface UnitTerms {
  factor: number;
  terms: UnitTerm[];
}

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)`;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const TOKENS = {
  times: /\s*(?:\*(?!\*)|[.·×⋅]|x(?=\s*10))\s*|\s+/y,
  divided: /\s*(?:\/|\bper\s)\s*/iy,
  tenToThe: /10(?=[+-]\d)/y,
  number: /(?:\d+(?:\.\d*(?![\p{L}]))?|\.\d+)(?:e[+-]?\d+)?/iuy,
  symbol: /e-(?!\d)|[\p{L}_°℃%'"′″]+/uy,
  digits: /(?:-?\d+\p{L}*)+/uy,
  marker: /\s*(?:\^|\*\*)\s*/y,
  bracketed: new RegExp(String.raw`[({]\s*(${NUMBER})(?:\s*/\s*(\d+))?\s*[)}]`, "y"),
  decimal: new RegExp(`(${NUMBER})`, "y"),
  whole: /([+-]?\d+)/y,
};

/** Longer text is a sentence. The limit also bounds the depth of brackets. */
const LONGEST = 200;

/** It reads from left to right, so a slash divides by the next factor alone: "Jy/beam km/s" is Jy km / (beam s). */
export function parseUnit(given: string): UnitTerms {
  const text = given.trim();
  if (text === "") return { factor: 1, terms: [] };
  const parsed = text.length > LONGEST || namedUnit(text) ? undefined : new Parser(text).product();
  return parsed ?? { factor: 1, terms: [{ symbol: text, power: 1 }] };
}

class Parser {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    const plain = (run: string) => [...run].map((sign) => "0123456789-+"[SUPERSCRIPTS.indexOf(sign)]).join("");
    this.text = text.replace(new RegExp(`[${SUPERSCRIPTS}]+`, "g"), (run) => `^${plain(run)}`).replaceAll("−", "-");
  }

  /** Undefined if the text is no product of powers. */
  product(): UnitTerms | undefined {
    const parts: UnitTerms[] = [];
    let [wasWord, wasDivisor, wasDividedNumber] = [false, false, false];
    while (this.at < this.text.length) {
      // In "L/100 km" the number takes its unit with it, and in "W/m2K" the divisor runs on.
      const [hasSlash, times] = [this.take("divided") !== undefined, this.take("times")];
      const isDivisor: boolean = hasSlash || wasDividedNumber || (wasDivisor && !times);
      const isSpaced = times?.[0].trim() === "";
      const base = this.base();
      if (!base) return undefined;
      const power = this.power();
      const isWord = power === undefined && base.terms.length === 1 && !namedUnit(base.terms[0].symbol);
      if (isWord && wasWord && isSpaced) return undefined;
      [wasWord, wasDivisor, wasDividedNumber] = [isWord && !isDivisor, isDivisor, isDivisor && base.terms.length === 0];
      const part = raised(base, (isDivisor ? -1 : 1) * (power ?? 1));
      parts.push(isDivisor ? { ...part, terms: part.terms.map((term) => ({ ...term, isDivisor })) } : part);
    }
    const whole = multiplied(parts);
    return whole.factor > 0 && Number.isFinite(whole.factor) ? whole : undefined;
  }

  private take(token: keyof typeof TOKENS): RegExpExecArray | undefined {
    const pattern = TOKENS[token];
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private base(): UnitTerms | undefined {
    const number = this.take("tenToThe") ?? this.take("number");
    if (number) return { factor: Number(number[0]), terms: [] };
    let symbol = this.take("symbol")?.[0];
    if (symbol === undefined) {
      const inner = this.group();
      return inner === undefined ? undefined : parseUnit(inner);
    }
    const start = this.at;
    const inner = this.take("bracketed") ? undefined : this.group();
    if (inner !== undefined && symbol === "sqrt") return raised(parseUnit(inner), 0.5);
    if (inner !== undefined) symbol += `(${inner})`;
    else this.at = start;
    // The 2 of "CO2" is no power, and that of "Wm-2" is not one of all its letters.
    if (!namedUnit(symbol)) symbol += this.take("digits")?.[0] ?? "";
    return { factor: 1, terms: [{ symbol, power: 1 }] };
  }

  /** The text between a bracket here and its partner. */
  private group(): string | undefined {
    const start = this.at;
    for (let depth = 0, end = start; end < this.text.length; end++) {
      depth += Number("([".includes(this.text[end])) - Number(")]".includes(this.text[end]));
      if (depth > 0) continue;
      if (end === start || depth < 0) return undefined;
      this.at = end + 1;
      return this.text.slice(start + 1, end);
    }
    return undefined;
  }

  /** ^2, **-1, ^(1/2), ^{-1}, and FITS's and CF's m2, s-1 and m(2). */
  private power(): number | undefined {
    const start = this.at;
    const isMarked = this.take("marker") !== undefined;
    const match = this.take("bracketed") ?? this.take(isMarked ? "decimal" : "whole");
    if (match) return Number(match[1]) / Number(match[2] ?? 1);
    this.at = start;
    return undefined;
  }
}

function raised({ factor, terms }: UnitTerms, power: number): UnitTerms {
  return { factor: factor ** power, terms: terms.map((term) => ({ ...term, power: term.power * power })) };
}

function multiplied(parts: UnitTerms[]): UnitTerms {
  // Fifteen digits drop the round-off of 10 ** -17.
  const factor = Number(parts.reduce((product, part) => product * part.factor, 1).toPrecision(15));
  return { factor, terms: parts.flatMap(({ terms }) => terms) };
}

/**
 * Text that FITS, astropy and CF all read alike. astropy takes "Jy/beam km/s" as Jy / (beam km s), so only a last term
 * keeps its slash, and only after a positive power: "Jy beam-1 km/s".
 */
export function formatUnit({ factor, terms }: UnitTerms): string {
  const written = terms.map(({ symbol, power, isDivisor }, i) => {
    const hasSlash = isDivisor && power < 0 && i === terms.length - 1 && !(terms[i - 1]?.power < 0);
    const shown = hasSlash ? -power : power;
    const isPlain = !/[\s/*^,]|-\d/.test(symbol) || (shown === 1 && terms.length === 1 && !hasSlash);
    return `${hasSlash ? "/" : " "}${isPlain ? symbol : `(${symbol})`}${exponent(shown, symbol)}`;
  });
  const needsOne = factor === 1 && (written.length === 0 || written[0].startsWith("/"));
  return `${factor !== 1 || needsOne ? factor : ""}${written.join("")}`.trim();
}

function exponent(power: number, symbol: string): string {
  if (power === 1) return "";
  const denominator = [1, 2, 3, 4].find((parts) => Number.isInteger(power * parts));
  if (denominator !== 1) return `^(${denominator ? `${power * denominator}/${denominator}` : power})`;
  // After anything but a known symbol, a bare number could be part of the name.
  return /^\p{L}+$/u.test(symbol) && namedUnit(symbol) ? `${power}` : `^${power}`;
}

/** The product of two units, in which powers of one symbol are joined: V/Hz^(1/2) times Hz is V Hz^(1/2). */
export function productOfUnits(first: string, second: string): string {
  if (first.trim() === "" || second.trim() === "") return `${first}${second}`.trim();
  return joined(multiplied([parseUnit(first), parseUnit(second)]));
}

/** `first` divided by a power of `second`: "ppm/d". An empty `first` counts as 1. */
export function quotientOfUnits(first: string, second: string, power = 1): string {
  const { factor, terms } = raised(parseUnit(second), -power);
  return joined(multiplied([parseUnit(first), { factor, terms: terms.map((term) => ({ ...term, isDivisor: true })) }]));
}

/** A power of a unit: "m s-1" squared is "m2 s-2". An unknown unit, which is empty, stays so. */
export function powerOfUnit(unit: string, power: number): string {
  return unit.trim() === "" || power === 1 ? unit : joined(multiplied([raised(parseUnit(unit), power)]));
}

function joined({ factor, terms }: UnitTerms): string {
  const bySymbol = new Map<string, UnitTerm>();
  for (const term of terms)
    bySymbol.set(term.symbol, { ...term, power: term.power + (bySymbol.get(term.symbol)?.power ?? 0) });
  return formatUnit({ factor, terms: [...bySymbol.values()].filter(({ power }) => power !== 0) });
}

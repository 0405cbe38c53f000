// JCAMP-DX, the exchange format of infrared, Raman, UV and mass spectra.
import { describe, onLine, say } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import type { Column } from "../../tables/columns.js";
import { damaged, unsupported } from "../../validation/errors.js";
import { checkClaim } from "../../validation/limits.js";
import type { Lines } from "../parsing/lines.js";

/** Repeat counts let a few bytes claim any number of points. */
const MAX_POINTS = 2 ** 24;

/** The name and unit of x for the usual XUNITS. */
const X_LABELS: Record<string, [name: string, unit: string]> = {
  "1/CM": ["wavenumber", "1/cm"],
  MICROMETERS: ["wavelength", "um"],
  NANOMETERS: ["wavelength", "nm"],
  SECONDS: ["time", "s"],
  HZ: ["frequency", "Hz"],
};

const REMEDY = "export one spectrum as XYDATA or CSV";

export function jcampColumns(lines: Lines): { columns: Column[]; header: Header; rows: number } | undefined {
  const top = lines.slice(0, 12);
  if (!top.some((line) => /^\s*##JCAMP[-_ ]?DX\s*=/i.test(line))) return undefined;
  const { labels, body } = recordsOf(lines);
  const number = (label: string, fallback = Number.NaN) =>
    labels.has(label) ? Number.parseFloat(labels.get(label) ?? "") : fallback;
  const form = (labels.get("XYDATA") ?? labels.get("XYPOINTS") ?? labels.get("PEAKTABLE"))?.replace(/\s/g, "");
  if (labels.has("NTUPLES")) throw unsupported("JCAMP-DX's NTUPLES", REMEDY);
  if (form !== "(X++(Y..Y))" && form !== "(XY..XY)")
    throw unsupported(`JCAMP-DX data of the form ${describe(form ?? "none")}`, REMEDY);
  const count = number("NPOINTS");
  let [x, y]: number[][] = [[], []];
  if (form === "(XY..XY)") {
    const values = body.flatMap(([line, text]) => tokensOf(text, line, false).map(({ value }) => value));
    x = values.filter((_, i) => i % 2 === 0).map((value) => scaled(value, number("XFACTOR", 1)));
    y = values.filter((_, i) => i % 2 === 1);
  } else {
    const [first, last] = [number("FIRSTX"), number("LASTX")];
    if (![first, last, count].every(Number.isFinite)) throw damaged("it lacks FIRSTX, LASTX or NPOINTS");
    checkClaim([count], MAX_POINTS);
    y = ordinatesOf(body, count);
    x = y.map((_, i) => first + (i === 0 ? 0 : (i * (last - first)) / (count - 1)));
  }
  if (y.length === 0 || x.length !== y.length || (labels.has("NPOINTS") && y.length !== count))
    throw damaged(
      `it has ${y.length} points${labels.has("NPOINTS") ? `, where NPOINTS is ${count}` : " that do not pair with x"}`,
    );
  const [xUnits, yUnits] = [labels.get("XUNITS") ?? "", labels.get("YUNITS") ?? ""];
  const [name, unit] = Object.hasOwn(X_LABELS, xUnits.toUpperCase()) ? X_LABELS[xUnits.toUpperCase()] : ["x", xUnits];
  const factor = number("YFACTOR", 1);
  const columns = [
    columnOf(name, unit, x),
    columnOf(
      yUnits.toLowerCase() || "y",
      "",
      y.map((value) => scaled(value, factor)),
    ),
  ];
  return { columns, header: Object.fromEntries(labels), rows: y.length };
}

/** Dividing by 1000 gives the double nearest to 0.009, and multiplying by 0.001 does not. */
const scaled = (value: number, factor: number) =>
  Number.isInteger(1 / factor) ? value / (1 / factor) : value * factor;

function columnOf(name: string, unit: string, values: number[]): Column {
  return { name, unit, kind: "number", load: () => ({ data: Float64Array.from(values), shape: [values.length] }) };
}

type Body = [line: number, text: string][];

/** The labelled records, and the lines of the table. Spaces, dashes and case do not count in a label, and $$ starts a comment. */
function recordsOf(lines: Lines): { labels: Map<string, string>; body: Body } {
  const labels = new Map<string, string>();
  const body: Body = [];
  let [isTable, tables] = [false, 0];
  for (let line = 0; line < lines.length; line++) {
    const text = lines.at(line).split("$$")[0].trim();
    const [, spelt, value] = /^##([^=]*)=(.*)$/.exec(text) ?? [];
    if (spelt === undefined) {
      if (isTable && text) body.push([line, text]);
      continue;
    }
    const label = spelt.toUpperCase().replace(/[\s/_-]/g, "");
    // A table of peaks may follow the spectrum that it was picked from.
    isTable = /^XY(DATA|POINTS)$/.test(label) || (label === "PEAKTABLE" && tables === 0);
    if (isTable && ++tables > 1) throw unsupported("several JCAMP-DX blocks", REMEDY);
    if (label && label !== "END" && (tables === 0 || isTable)) labels.set(label, value.trim());
  }
  return { labels, body };
}

interface Token {
  kind: "value" | "difference" | "repeat";
  value: number;
}

/** In the packed forms a letter stands for the sign and first digit of a value, a difference or a repeat count. */
const LEADS: [kind: Token["kind"], letters: string, firstDigit: number][] = [
  ["value", "ihgfedcba@ABCDEFGHI", -9],
  ["difference", "rqponmlkj%JKLMNOPQR", -9],
  ["repeat", "STUVWXYZs", 1],
];

function tokensOf(text: string, line: number, isPacked: boolean): Token[] {
  const pattern = isPacked ? /[^\s,;\d.][\d.]*|[\d.]+/g : /[-+]?[\d.]+(?:e[-+]?\d+)?|[^\s,;]/gi;
  return (text.match(pattern) ?? []).map((word): Token => {
    if (word === "?") return { kind: "value", value: Number.NaN };
    const [kind = "value", letters = "", firstDigit = 0] =
      (isPacked && LEADS.find(([, some]) => some.includes(word[0]))) || [];
    const value = Number(letters ? `${firstDigit + letters.indexOf(word[0])}${word.slice(1)}` : word);
    if (Number.isNaN(value)) throw damaged(say`${onLine(line + 1)} has ${describe(word)} among its numbers`);
    return { kind, value };
  });
}

/** Each line is an x and then ordinates. After a line that ends in a difference, the next repeats its last as a check. */
function ordinatesOf(body: Body, count: number): number[] {
  // E and e are digits in the packed forms, and in the plain one come only before a signed exponent.
  const isPacked = body.some(([, text]) => /[@%a-zA-Z]/.test(text.replace(/\de[-+]\d|\.\d*e\d/gi, "")));
  const values: number[] = [];
  let step: number | undefined;
  for (const [line, text] of body) {
    const tokens = tokensOf(text, line, isPacked).slice(1);
    if (step !== undefined && tokens.length > 0) {
      const last = values.pop() as number;
      // Some programs end with a check of 0.
      if (tokens.length === 1 && values.length + 1 === count) return [...values, last];
      if (Math.abs(tokens[0].value - last) > 1e-6 * Math.max(1, Math.abs(last)))
        throw damaged(say`the check value on ${onLine(line + 1)} is not the last of the line before`);
    }
    for (const { kind, value } of tokens) {
      if (kind !== "repeat") step = kind === "difference" ? value : undefined;
      if (values.length + (kind === "repeat" ? value - 1 : 1) > count)
        throw damaged(`it has more points than the ${count} of NPOINTS`);
      if (kind === "value") values.push(value);
      else
        for (let n = kind === "repeat" ? value - 1 : 1; n > 0; n--)
          values.push(values[values.length - 1] + (step ?? 0));
    }
  }
  return values;
}

import {
  ArgumentError,
  checkOptions,
  choice,
  describe,
  flag,
  formatShape,
  literal,
  numberWhere,
  option,
  say,
} from "@nanvolve/core/internal";
import { COLORMAPS } from "./colormaps.js";
import { IMAGE_OPTIONS, OPTIONS, PANELS } from "./options.js";
import { plainText } from "./plain-text.js";
import type { CompareOptions, PanelName, Place, PlotFitOptions, PlotOptions } from "./types.js";

/** A low and a high value. */
export type Range = [number, number];

export type Settings = ReturnType<typeof toSettings>;

const MAX_PIXELS = 8000;
const MOST_LEVELS = 50;

/** Checks the options once. Those whose default depends on the data stay undefined. */
export function toSettings(owner: keyof typeof OPTIONS, options: CompareOptions & PlotOptions & PlotFitOptions = {}) {
  checkOptions(owner, options, Object.keys(OPTIONS[owner]));
  const optional = <Value>(name: keyof typeof options, check: (name: string, value: unknown) => Value) =>
    options[name] === undefined ? undefined : check(name, options[name]);
  const thumbnail = flag("thumbnail", options.thumbnail);
  const pixels = (name: string, value: unknown) => Math.floor(between(name, value, thumbnail ? 8 : 120, MAX_PIXELS));
  const settings = {
    title: optional("title", text),
    xLabel: optional("xLabel", text),
    yLabel: optional("yLabel", text),
    name: optional("name", text),
    unit: optional("unit", text),
    width: optional("width", pixels),
    height: optional("height", pixels),
    theme: choice("theme", options.theme, ["auto", "light", "dark"]),
    limits: optional("limits", range),
    xLimits: optional("xLimits", places),
    yLimits: optional("yLimits", places),
    style: optional("style", (name, value) => choice(name, value, ["line", "points"] as const)),
    contours: optional("contours", contours),
    resolution: optional("resolution", (name, value) => Math.floor(between(name, value, 8, 100_000))),
    stretch: optional("stretch", (name, value) => choice(name, value, ["linear", "log", "asinh"] as const)),
    colormap: optional("colormap", (name, value) => choice(name, value, COLORMAPS)),
    percentiles: optional("percentiles", percentiles),
    origin: optional("origin", (name, value) => choice(name, value, ["bottom", "top"] as const)),
    slices: optional("slice", slices),
    sliceAxis: optional("sliceAxis", (name, value) =>
      numberWhere(name, value, "0, 1 or 2", (axis) => [0, 1, 2].includes(axis)),
    ),
    layout: choice("layout", options.layout, ["auto", "row", "column"]),
    labels: optional("labels", labels) ?? ["Before", "After"],
    panels: optional("panels", panels) ?? [...PANELS],
    compact: flag("compact", options.compact),
    thumbnail,
  };
  if (settings.limits && settings.percentiles) {
    throw new ArgumentError(
      "limits",
      options.limits,
      say`and ${option("percentiles")} both set the colour scale`,
      "pass only one",
    );
  }
  return settings;
}

/** Refuses for a series what only an image can use. A thumbnail may have an `origin`, that of the data its kernel is for. */
export function refuseImageOptions(options: CompareOptions & PlotOptions, name: string, shape: number[]): void {
  for (const [key, value] of Object.entries(options ?? {})) {
    if (value === undefined || !Object.hasOwn(IMAGE_OPTIONS, key) || (key === "origin" && options.thumbnail)) continue;
    throw misplaced(key, value, "an image", name, shape);
  }
}

/** Refuses an option that `suits` another kind of data than the argument `name`, of this shape. */
export function misplaced(key: string, value: unknown, suits: string, name: string, shape: number[]): ArgumentError {
  const rule = say`is for ${suits}, but ${option(name)} has shape ${formatShape(shape)}`;
  return new ArgumentError(key, value, rule, "leave it out");
}

function between(name: string, value: unknown, low: number, high: number): number {
  return numberWhere(name, value, `a number from ${low} to ${high}`, (number) => number >= low && number <= high);
}

function text(name: string, value: unknown): string {
  if (typeof value === "string") return plainText(value);
  throw new ArgumentError(name, value, `is ${describe(value)}, but must be a string`);
}

export const isDate = (value: unknown): value is Date => Object.prototype.toString.call(value) === "[object Date]";

function range(name: string, value: unknown): Range {
  const ends = Array.isArray(value) ? value.map((end) => (isDate(end) ? end.getTime() : end)) : [];
  if (ends.length === 2 && ends.every(Number.isFinite) && ends[0] < ends[1]) return ends as Range;
  throw new ArgumentError(name, value, `is ${describe(value)}, but must be [low, high], finite and with low < high`);
}

const isPlace = (value: unknown) =>
  typeof value === "string" || Number.isFinite(isDate(value) ? value.getTime() : value);

function places(name: string, value: unknown): Place[] {
  if (Array.isArray(value) && value.length === 2 && value.every(isPlace)) return value;
  const rule = `is ${describe(value)}, but must be [low, high]: finite numbers, text with a unit, or dates`;
  throw new ArgumentError(name, value, rule);
}

function contours(name: string, value: unknown): number | number[] {
  const levels = ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  const number = Array.isArray(levels) && levels.every(Number.isFinite) ? levels.length : levels;
  if (Number.isInteger(number) && Number(number) >= 1 && Number(number) <= MOST_LEVELS) return levels as number[];
  const rule = `is ${describe(value)}, but must be a number of levels from 1 to ${MOST_LEVELS}, or a list of so many, such as [0.5, 1, 2]`;
  throw new ArgumentError(name, value, rule);
}

function percentiles(name: string, value: unknown): Range {
  const [low, high] = range(name, value);
  if (low >= 0 && high <= 100) return [low, high];
  throw new ArgumentError(
    name,
    value,
    say`is ${describe(value)}, but must lie from 0 to 100, such as ${literal([1, 99])}`,
  );
}

function slices(name: string, value: unknown): Place[] {
  const list = Array.isArray(value) ? value : [value];
  const isSlice = (each: unknown) => (typeof each === "number" ? Number.isInteger(each) && each >= 0 : isPlace(each));
  if (list.length >= 1 && list.length <= 8 && list.every(isSlice)) return list;
  const rule = `is ${describe(value)}, but must be an index from 0, a coordinate such as "4 km/s", or a list of 1 to 8 such`;
  throw new ArgumentError(name, value, rule);
}

function labels(name: string, value: unknown): string[] {
  if (Array.isArray(value) && value.length === 2) return value.map((label, i) => text(`${name}[${i}]`, label));
  throw new ArgumentError(name, value, `is ${describe(value)}, but must be two strings, such as ["Raw", "Smoothed"]`);
}

function panels(name: string, value: unknown): PanelName[] {
  if (!Array.isArray(value) || value.length === 0) {
    throw new ArgumentError(name, value, `is ${describe(value)}, but must list one or more of ${describe(PANELS)}`);
  }
  const chosen = value.map((panel, i) => choice(`${name}[${i}]`, panel, PANELS));
  return PANELS.filter((panel) => chosen.includes(panel));
}

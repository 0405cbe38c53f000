import type { FloatArray } from "@nanvolve/core";
import { breaksOf } from "@nanvolve/core/internal";
import type { Range } from "../input/settings.js";
import type { Survey } from "../input/survey.js";
import { firstFrom, positionAt, spanOf, type Track } from "./track.js";

/** A track and its name in the table. */
export interface Column extends Track, Survey {
  field: string;
  /** 0 for dots, which show where samples are dense as well as their extremes. */
  weight: number;
}

/** The samples that a figure keeps: about `resolution` of all, and as many again of a part that is zoomed in on. */
export interface Detail {
  resolution: number;
  part?: Range;
}

/** A step this many times the usual one, and those beside it, is a hole. A series with a great many is sampled in bursts. */
const HOLE = 10;
const MOST_HOLES = 1000;

export interface Table {
  csv: string;
  fields: string[];
  /** The samples that it holds. */
  rows: number[];
}

/**
 * Columns that share their positions, as CSV, which takes a fraction of the room of JSON in a saved notebook.
 * Beside `x`, each column gives `field`; `fieldRun`, which counts its unbroken runs; and with a variance `fieldSigma`.
 */
export function tableOf(columns: Column[], detail: Detail): Table {
  const [first] = columns;
  const holes = holesOf(first);
  const rows = first.values.length > detail.resolution ? thin(columns, holes, detail) : Array.from(first.values.keys());
  const [from, to] = spanOf(first);
  // Enough digits to tell neighbours apart, and values to one part in 100,000 of their range.
  const spell = speller([from, to], 0.01 / first.values.length);
  const cells = new Map([["x", rows.map((row) => (first.coords ? spell(first.coords[row]) : positionAt(first, row)))]]);
  for (const { field, values, variance, gaps, range } of columns) {
    const spellValue = speller(range, 1e-5);
    let [run, hole] = [0, 0];
    const runOf = (row: number) => {
      while (run < gaps.length && gaps[run][1] <= row) run++;
      while (holes[hole] <= row) hole++;
      return run + hole;
    };
    cells.set(
      field,
      rows.map((row) => spellValue(values[row])),
    );
    cells.set(`${field}Run`, rows.map(runOf));
    if (!variance) continue;
    cells.set(
      `${field}Sigma`,
      rows.map((row) => rounded(Math.sqrt(variance[row]), 4)),
    );
  }
  const [fields, lists] = [[...cells.keys()], [...cells.values()]];
  return { csv: [fields, ...rows.map((_, i) => lists.map((list) => list[i]))].join("\n"), fields, rows };
}

/** The samples that follow a stretch of absent rows. A line across it would show data that are not there. */
function holesOf({ coords }: Track): number[] {
  if (!coords) return [];
  const isLong = ({ after, step }: { after: number; step: number }) => coords[after + 1] - coords[after] > HOLE * step;
  const holes = breaksOf(coords)
    .filter(isLong)
    .map(({ after }) => after + 1);
  return holes.length > MOST_HOLES ? [] : holes;
}

/** Rounds numbers within `range` to a `share` of its length. Whole numbers, which dates are, stay exact. */
function speller([low, high]: Range, share: number): (value: number) => number | string {
  const digits = Math.ceil(Math.log10(Math.max(-low, high) / (high - low) / share));
  return (value) => (Number.isSafeInteger(value) ? value : rounded(value, digits < 17 ? Math.max(1, digits) : 17));
}

const rounded = (value: number, digits: number) => (Number.isFinite(value) ? Number(value.toPrecision(digits)) : "");

/**
 * The rows that draw the same picture as all would: the least and greatest of each column in each of many equal
 * stretches of x, so that a spike of one sample survives, and the samples that border its gaps.
 */
function thin(columns: Column[], holes: number[], { resolution, part }: Detail): number[] {
  const [first] = columns;
  const { length } = first.values;
  const rows = new Set([0, length - 1]);
  const hasDots = columns.some(({ weight }) => weight === 0);
  const bins = Math.floor(resolution / (2 * columns.length));
  for (const [from, to] of part ? [spanOf(first), part] : [spanOf(first)]) {
    const [head, tail] = [Math.max(0, firstFrom(first, from) - 1), Math.min(length, firstFrom(first, to) + 1)];
    const stride = Math.ceil((tail - head) / resolution);
    if (stride === 1 || hasDots) for (let row = head; row < tail; row += stride) rows.add(row);
    for (let bin = 1, start = head; bin <= bins; bin++) {
      const end = bin === bins ? tail : firstFrom(first, from + ((to - from) * bin) / bins);
      for (const { values } of columns) for (const row of extremes(values, start, end)) rows.add(row);
      start = end;
    }
  }
  for (const hole of holes) rows.add(hole - 1).add(hole);
  for (const { gaps } of columns)
    for (const [start, end] of gaps)
      rows
        .add(start - 1)
        .add(start)
        .add(end);
  return [...rows].filter((row) => row >= 0 && row < length).sort((a, b) => a - b);
}

/** The indices of the least and the greatest finite value from `start` up to `end`; -1 where there is none. */
function extremes(values: FloatArray, start: number, end: number): number[] {
  let low = Infinity;
  let high = -Infinity;
  let lowest = -1;
  let highest = -1;
  for (let i = start; i < end; i++) {
    const value = values[i];
    if (value < low && value > -Infinity) {
      low = value;
      lowest = i;
    }
    if (value > high && value < Infinity) {
      high = value;
      highest = i;
    }
  }
  return [lowest, highest];
}

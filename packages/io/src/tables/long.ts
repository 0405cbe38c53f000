// A table in long format has several series in one column, and another column that says which row belongs to which.
import type { FloatArray } from "@nanvolve/core";
import { describe, option, say } from "@nanvolve/core/internal";
import { refused } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";

/** Where each row lies in an array of shape [series, x]. */
export interface Grouping {
  /** Each series' name, in the order in which they first appear. */
  labels: string[];
  /** Every x that any series has, in order. One that a series has twice is there twice. */
  x: Float64Array;
  places: Int32Array;
}

/** Without `x`, the rows of each series are counted. */
export function groupRows(keys: readonly string[], x?: ArrayLike<number>): Grouping {
  const series = new Map<string, number>();
  const numbers = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) {
    if (row > 0 && keys[row] === keys[row - 1]) numbers[row] = numbers[row - 1];
    else numbers[row] = series.get(keys[row]) ?? series.set(keys[row], series.size).size - 1;
  }
  const counts = new Int32Array(series.size);
  const own = x ? Float64Array.from(x) : Float64Array.from(numbers, (number) => counts[number]++);
  const distinct = Float64Array.from(new Set(own)).sort();
  checkClaim([series.size, distinct.length], MAX_PACKED_SAMPLES);
  const ranks = new Map<number, number>();
  for (const [rank, value] of distinct.entries()) ranks.set(value, rank);
  // How often each series has had each x so far, and the most times that any has it.
  const [seen, widths] = [new Int32Array(series.size * distinct.length), new Int32Array(distinct.length)];
  const [rowRanks, repeats] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (let row = 0; row < keys.length; row++) {
    const rank = ranks.get(own[row]) as number;
    rowRanks[row] = rank;
    repeats[row] = seen[numbers[row] * distinct.length + rank]++;
    widths[rank] = Math.max(widths[rank], repeats[row] + 1);
  }
  const all: number[] = [];
  const starts = widths.map((width, rank) => {
    for (let count = width; count > 0; count--) all.push(distinct[rank]);
    return all.length - width;
  });
  checkClaim([series.size, all.length], MAX_PACKED_SAMPLES);
  const places = numbers.map((number, row) => number * all.length + starts[rowRanks[row]] + repeats[row]);
  return { labels: [...series.keys()], x: Float64Array.from(all), places };
}

/** Whether most rows of some series have other series' x between them. */
export function areInterleaved({ labels, x, places }: Grouping): boolean {
  const isTaken = new Uint8Array(labels.length * x.length);
  for (const place of places) isTaken[place] = 1;
  return labels.some((_, series) => {
    let [rows, runs] = [0, 0];
    for (let i = series * x.length; i < (series + 1) * x.length; i++) {
      rows += isTaken[i];
      if (isTaken[i] && (rows === 1 || !isTaken[i - 1])) runs++;
    }
    return runs - 1 > (rows - 1) / 2;
  });
}

export function seriesCoordsOf({ labels, x, places }: Grouping): { name: string; x: Float64Array }[] {
  const lists = labels.map((): number[] => []);
  for (const place of places) lists[Math.floor(place / x.length)].push(x[place % x.length]);
  return labels.map((name, series) => ({ name, x: Float64Array.from(lists[series]) }));
}

/** A column's values as [series, x], with gaps where a series has no row. */
export function spreadRows(values: FloatArray, { labels, x, places }: Grouping): FloatArray {
  const spread = new (values.BYTES_PER_ELEMENT === 4 ? Float32Array : Float64Array)(labels.length * x.length);
  spread.fill(Number.NaN);
  for (let row = 0; row < places.length; row++) spread[places[row]] = values[row];
  return spread;
}

/** The reverse: a value for each row. */
export function gatherRows(spread: FloatArray, places: Int32Array): FloatArray {
  const values = new (spread.BYTES_PER_ELEMENT === 4 ? Float32Array : Float64Array)(places.length);
  for (let row = 0; row < places.length; row++) values[row] = spread[places[row]];
  return values;
}

/** Refuses a table whose x repeats while one of its columns of text tells those rows apart. */
export function refuseSeveralSeries<Text extends { name: string }>(
  x: { name: string; values: ArrayLike<number> },
  texts: readonly Text[],
  keysOf: (column: Text) => readonly string[],
): void {
  const repeats = texts.length > 0 ? countRepeats(x.values) : 0;
  const column = repeats > 0 ? texts.find((own) => namesSeries(keysOf(own), x.values, repeats)) : undefined;
  if (!column) return;
  throw refused(
    `holds several series: its ${x.name} repeats, and ${describe(column.name)} tells those rows apart`,
    say`pass ${option("by", column.name)} to keep them apart`,
    say`pass ${option("by", false)} to take all rows as one series`,
  );
}

/** The number of rows whose x an earlier row has. */
function countRepeats(x: ArrayLike<number>): number {
  let isRising = true;
  for (let i = 1; i < x.length && isRising; i++) isRising = !(x[i] <= x[i - 1]);
  if (isRising) return 0;
  const sorted = Float64Array.from(x).sort();
  return sorted.reduce((count, value, i) => count + Number(value === sorted[i - 1]), 0);
}

/**
 * Whether these keys name several series whose x overlap: they tell nearly all rows of one x apart, and most are on several
 * rows, unlike remarks or serial numbers.
 */
function namesSeries(keys: readonly string[], x: ArrayLike<number>, repeats: number): boolean {
  if (2 * new Set(keys).size > keys.length) return false;
  const known = keys.flatMap((key, row) => (Number.isNaN(x[row]) ? [] : `${x[row]} ${key}`));
  return known.length - new Set(known).size <= 0.1 * repeats;
}

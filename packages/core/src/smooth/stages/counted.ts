// A width in samples, or a kernel, runs over an axis's samples in the order of their coordinates, and a row that is absent
// counts as a row of NaN. So the samples are laid out in a longer array, which is smoothed, and are read back from it.

import type { View } from "../../arrays/input.js";
import { checkSize, MAX_SAMPLES, sizeOf } from "../../arrays/shape.js";
import { breaksOf, isScattered } from "../../arrays/spacing/breaks.js";
import { evenAxisOf } from "../../arrays/spacing/even.js";
import { medianStep } from "../../arrays/spacing/median-step.js";
import type { FloatArray, NdArray } from "../../arrays/types.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import { DAY_MS } from "../../labels/calendars.js";
import { areLevels, continuous } from "../../labels/cells.js";
import { mapCompanions } from "../../labels/companions.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError, warn } from "../../validation/errors.js";
import { literal, option, say } from "../../validation/messages.js";
import { naturalStepOf } from "../widths/meaning.js";
import { flat, resultTypeOf, type Stage, viewOf, WHOLE_AXIS, workingBytesOf } from "./stage.js";

interface Rows {
  axis: number;
  /** Each sample's row in the longer array, or −1 if it has no coordinate. */
  places: Int32Array;
  /** The coordinate of each of those rows. */
  coords: Float64Array;
  /** Whether any run of samples is a run of rows, as a block must be. */
  isInOrder: boolean;
}

export interface RowLayout {
  /** Those of the longer array. */
  labels: Labels;
  hasAbsentRows: boolean;
  /** A stage for the data itself, from one for the longer array. */
  around(stage: Stage): Stage;
}

/** `reaches` has the most samples that the kernel spans along each axis that it counts. Undefined if the data serves as it is. */
export function rowLayoutOf(labels: Labels, reaches: Map<number, number>): RowLayout | undefined {
  const all = [...reaches].flatMap(([axis, reach]) => rowsOf(labels, axis, reach) ?? []);
  if (all.length === 0) return undefined;
  const coords = labels.coords.map((own, axis) => all.find((rows) => rows.axis === axis)?.coords ?? own);
  const isKept = (axis: number) => coords[axis] === labels.coords[axis];
  const shape = coords.map(({ length }) => length);
  const longer: Labels = {
    ...labels,
    shape,
    coords,
    bounds: labels.bounds?.map((bounds, axis) => (isKept(axis) ? bounds : undefined)),
    auxCoords: labels.auxCoords?.filter(({ axes }) => axes.every(isKept)),
  };
  const hasAbsentRows = all.some((rows) => rows.coords.length > rows.places.length);
  return { labels: longer, hasAbsentRows, around: (stage) => all.reduce(laidOut, stage) };
}

/** Undefined where each sample is its own row. */
function rowsOf(labels: Labels, axis: number, reach: number): Rows | undefined {
  const info = labels.axisInfo[axis];
  if (info.kind !== "number" && info.kind !== "date") return undefined;
  if (info.isMerged && reach > 1) {
    const rule = `has series that do not share their ${info.name}, so a number of samples means no one width`;
    throw new ArgumentError(
      "data",
      undefined,
      rule,
      "give the width a unit",
      say`read it with ${option("x", null)} to count each series' own rows`,
    );
  }
  const given = continuous(labels.coords[axis], info);
  if (evenAxisOf(given, 0.1)) return undefined;
  const order = new Int32Array(given.length).map((_, i) => i).filter((i) => Number.isFinite(given[i]));
  const direction = Math.sign(given[order[order.length - 1]] - given[order[0]]) || 1;
  const isSorted = order.every((sample, i) => i === 0 || direction * (given[sample] - given[order[i - 1]]) >= 0);
  if (!isSorted) order.sort((a, b) => given[a] - given[b] || a - b);
  const x = new Float64Array(order.length).map((_, i) => given[order[i]]);
  // A market's weekends are no part of its axis, and levels spread out as they please.
  const isWhole = areLevels(info) || (info.kind === "date" && areWeekdays(x));
  const isOdd = !isWhole && isScattered(x);
  if (isOdd) warnOfOddTimes(labels, axis);
  const absent = isWhole ? new Map<number, number>() : absentRows(x, Math.ceil(reach) + 1, isOdd);
  if (isSorted && absent.size === 0 && order.length === given.length) return undefined;
  const places = new Int32Array(given.length).fill(-1);
  let count = 0;
  order.forEach((sample, i) => {
    places[sample] = count;
    count += 1 + (absent.get(i) ?? 0);
  });
  checkSize("data", [count], MAX_SAMPLES, "give the width a unit");
  const coords = new Float64Array(Math.max(count, 1));
  order.forEach((sample, i) => {
    const rows = 1 + (absent.get(i) ?? 0);
    for (let row = 0; row < rows; row++)
      coords[places[sample] + row] = row === 0 ? x[i] : x[i] + ((x[i + 1] - x[i]) * row) / rows;
  });
  return { axis, places, coords, isInOrder: isSorted && order.length === given.length };
}

/** The number of rows that are absent after each sample, up to `most`, which no kernel crosses. */
function absentRows(x: Float64Array, most: number, isOdd: boolean): Map<number, number> {
  const usual = isOdd ? medianStep(x) : 0;
  const counts = breaksOf(x).map(({ after, step }): [number, number] => [
    after,
    Math.round(Math.abs(x[after + 1] - x[after]) / Math.max(step, usual)) - 1,
  ]);
  // Readings at odd times have no rows to miss, but a window still does not bridge a pause that is longer than itself.
  const least = isOdd ? Math.max(20, 2 * most) : 1;
  return new Map(counts.flatMap(([after, count]) => (count >= least ? [[after, Math.min(count, most)]] : [])));
}

function areWeekdays(times: Float64Array): boolean {
  if (times.length < 6 || Math.abs(medianStep(times) / DAY_MS - 1) > 0.05) return false;
  // Local midnights fall on the day before in UTC, so the weekend is any two successive days that never occur.
  const days = new Set(Array.from(times, (time) => ((Math.round((time - times[0]) / DAY_MS) % 7) + 7) % 7));
  return days.size === 5 && [...days].some((day) => !days.has((day + 1) % 7) && !days.has((day + 2) % 7));
}

function warnOfOddTimes(labels: Labels, axis: number): void {
  const { value, unit } = naturalStepOf(labels, axis);
  const example = `${Number((5 * value).toPrecision(2))} ${unit}`.trim();
  const fact = `the kernel counts samples, but ${labels.axisInfo[axis].name} is unevenly sampled`;
  warn("counts-samples", fact, say`to go by its coordinates, give a width such as ${literal(example)}`);
}

function laidOut(stage: Stage, { axis, places, coords, isInOrder }: Rows): Stage {
  const growth = coords.length / places.length;
  return {
    ...stage,
    halo: () =>
      stage.halo().map((halo, own) => (stage.axes[own] === axis && (halo.wraps || !isInOrder) ? WHOLE_AXIS : halo)),
    workingBytes(shape) {
      const longer = shape.map((length, own) => (own === axis ? Math.ceil(length * growth) : length));
      return 56 * sizeOf(longer) + workingBytesOf(stage, longer);
    },
    run(block, first, options) {
      const { shape } = block.values;
      const own = places.subarray(first[axis], first[axis] + shape[axis]);
      const [start, end] = isInOrder ? [own[0], own[own.length - 1] + 1] : [0, coords.length];
      const longer = shape.map((length, other) => (other === axis ? end - start : length));
      const inner = sizeOf(shape.slice(axis + 1));
      const outer = sizeOf(shape.slice(0, axis));
      const move = (short: FloatArray, long: FloatArray, isBack: boolean) => {
        for (let slab = 0, at = 0; slab < outer; slab++)
          for (let i = 0; i < own.length; i++, at += inner) {
            if (own[i] < 0) continue;
            const to = (slab * (end - start) + own[i] - start) * inner;
            if (isBack) for (let k = 0; k < inner; k++) short[at + k] = long[to + k];
            else for (let k = 0; k < inner; k++) long[to + k] = short[at + k];
          }
      };
      const spread = (view: View, filler: number) => {
        const data = new (resultTypeOf(view))(sizeOf(longer)).fill(filler);
        move(flat(view), data, false);
        return viewOf({ data, shape: longer });
      };
      const gathered = (part: NdArray, filler: number): NdArray => {
        const data = new (resultTypeOf(viewOf(part)))(sizeOf(shape)).fill(filler);
        move(data, part.data, true);
        return { data, shape: [...shape] };
      };
      const inputs: Inputs = { values: spread(block.values, Number.NaN) };
      for (const name of ["mask", "weights", "variance"] as const)
        if (block[name]) inputs[name] = spread(block[name], 0);
      const origin = first.map((index, other) => (other === axis ? start : index));
      const { preserveNan, minCoverage, coverage, threads, onProgress } = options;
      const result = stage.run(inputs, origin, { preserveNan, minCoverage, coverage, threads, onProgress });
      const parts = mapCompanions(result, (part, name) => gathered(part, name === "variance" ? Number.NaN : 0));
      return { ...gathered(result, Number.NaN), ...parts };
    },
  };
}

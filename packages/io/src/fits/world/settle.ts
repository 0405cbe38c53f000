// Makes a header's world coordinates agree with those of the array that is written. Changes are honoured or refused.
import type { Sky } from "@nanvolve/core";
import { ArgumentError, type AxisCut, axesWithRole, isLongitude } from "@nanvolve/core/internal";
import type { Axis } from "../../contents/labels.js";
import type { OutputLabels } from "../../contents/output.js";
import type { Header } from "../../contents/types.js";
import { numberOf, originalOf, textOf } from "../header/cards.js";
import { without } from "../header/inherit.js";
import { WORLD } from "../header/keywords.js";
import { type WorldAxis, worldAxis } from "./axes.js";
import { type Cut, withCut } from "./cuts.js";
import { skyPairOf, stepsOf } from "./matrix.js";
import { describeAxis, forgetAxis, mapKeywords, type World } from "./new-axes.js";
import { numbersOf, withCuts } from "./placing.js";
import { isLinearCarree, skyKeywords, skyOf } from "./sky.js";

/** The FITS number of each axis of the source, if its header's world coordinates still apply to the array. */
export function inheritedNumbers({ header, source, provenance }: OutputLabels): number[] | undefined {
  const isFits = source?.format === "fits";
  const isImage = isFits ? !source.table : Object.keys(header).some((keyword) => WORLD.test(keyword));
  return isImage && provenance ? numbersOf(provenance.cuts, isFits ? source.shape : undefined) : undefined;
}

export function worldOf(output: OutputLabels): World {
  const { provenance, source, shape, axes } = output;
  const numbers = inheritedNumbers(output);
  if (!numbers || !provenance) return newWorld(output);
  const { cuts } = provenance;
  // Axes that reading or a call dropped come back with length 1, so that the keywords still number the axes rightly.
  const stored = new Array<number>(source?.format === "fits" ? source.shape.length : cuts.length).fill(1);
  const kept = axes.map((_, axis) => numbers[cuts.findIndex((cut) => cut.axis === axis)]);
  for (const [axis, n] of kept.entries()) stored[stored.length - n] = shape[axis];
  const world: World = { header: { ...withCuts(output.header, cuts, numbers) }, stored, tables: new Map() };
  const unedited = withCuts(source?.format === "fits" ? originalOf(source.cards) : output.header, cuts, numbers);
  const hasNewSky =
    output.sky && ![world.header, unedited].some((header) => isSameSky(output.sky, skyOf(header, kept)));
  if (hasNewSky) describeSky(world, output, kept);
  for (let n = 1; n <= stored.length; n++) {
    const cut: AxisCut = cuts[numbers.indexOf(n)] ?? { axis: null, first: 0, step: 1 };
    if (cut.axis === null) settleDropped(world, n, cut, source?.lookups?.[n]);
    else if (!(hasNewSky && axes[cut.axis].role === "sky"))
      settleAxis(world, n, axes[cut.axis], cut, unedited, Math.max(0, -(output.start?.[cut.axis] ?? 0)));
  }
  bringWithinHalfATurn(world);
  return world;
}

function newWorld(output: OutputLabels): World {
  const { axes, shape, crs } = output;
  const world: World = { header: without(output.header, WORLD), stored: [...shape], tables: new Map() };
  const numbers = axes.map((_, axis) => axes.length - axis);
  const hasSky = describeSky(world, output, numbers);
  axes.forEach((axis, index) => {
    if (axis.kind === "channel") world.header[`CTYPE${numbers[index]}`] = "RGB";
    else if (axis.kind !== "index" && !(hasSky && axis.role === "sky")) describeAxis(world, numbers[index], axis);
  });
  if (crs) Object.assign(world.header, mapKeywords(crs, axes));
  return world;
}

function describeSky(world: World, { sky, axes }: OutputLabels, numbers: readonly number[]): boolean {
  const [y, x] = axesWithRole({ axisInfo: axes }, "sky").map((axis) => numbers[axis]);
  if (!sky || x === undefined) return false;
  for (const n of [x, y]) forgetAxis(world, n);
  Object.assign(world.header, skyKeywords(sky, x, y));
  return true;
}

/** The same but for rounding, which differs between cutting a header and cutting a `Sky`. */
function isSameSky(a: Sky | undefined, b: Sky | undefined): boolean {
  const fields = (sky?: Sky) => (sky ? Object.entries(sky).sort().flat(3) : []);
  const [own, other] = [fields(a), fields(b)];
  const pixel = Math.hypot(...(a?.matrix.flat() ?? []));
  const isClose = (x: unknown, y: unknown) =>
    x === y || Math.abs(Number(x) - Number(y)) <= 1e-9 * Math.max(Math.abs(Number(x)), pixel);
  return own.length === other.length && own.every((value, i) => isClose(value, other[i]));
}

const isTabulated = (header: Header, n: number) => textOf(header, `CTYPE${n}`).endsWith("-TAB");

/** The one plane that is left of a tabulated axis needs no table. */
function settleDropped(world: World, n: number, { first }: Cut, lookup: WorldLookup | undefined): void {
  if (lookup && !Number.isNaN(first)) {
    const { values, name, unit } = lookup;
    const [below, above] = [Math.floor, Math.ceil].map((round) => values[Math.min(values.length - 1, round(first))]);
    const value = below + (first % 1) * (above - below);
    describeAxis(world, n, { name, unit, kind: "number", values: () => Float64Array.of(value) });
  } else if (Number.isNaN(first) || isTabulated(world.header, n)) forgetAxis(world, n);
}

type WorldLookup = NonNullable<NonNullable<OutputLabels["source"]>["lookups"]>[number];

/** The `margin` samples at either end, which mode "full" adds, have coordinates that were only extrapolated. */
function settleAxis(world: World, n: number, axis: Axis, cut: Cut, unedited: Header, margin: number): void {
  const { header, stored } = world;
  const isSky = skyPairOf(header)?.includes(n);
  const refusal = () => {
    const rule = `has coordinates along ${axis.name} that its header's world coordinates cannot follow; cut it with select or rebin, or write { data, shape } alone`;
    return new ArgumentError("array", axis.name, rule);
  };
  if (axis.kind === "index" || axis.kind === "channel") {
    if (Number.isNaN(cut.first) && (isSky || stepsOf(header)(n, n))) throw refusal();
    if (isTabulated(header, n)) forgetAxis(world, n);
    return;
  }
  const values = axis.values();
  const [before, now] = [unedited, header].map((own) => worldAxis(own, n, stored.length));
  // A block's mean coordinate is not quite that of its middle, on an axis that is not linear.
  const fit = { values, margin, slack: cut.step === 1 ? 1e-6 : 1e-2, period: isLongitude(axis) ? 360 : 0 };
  const isAsRead = !Number.isNaN(cut.first) && [before, now].some((own) => own && agrees(own.at, fit));
  const found = !isAsRead && now?.unit === axis.unit ? cutFor(now, fit) : undefined;
  if (found) world.header = withCut(header, n, found);
  if (!isAsRead && !found) {
    if (isSky) throw refusal();
    describeAxis(world, n, axis);
  } else if (before && !isSky) {
    if (axis.unit !== before.unit) world.header[`CUNIT${n}`] = axis.unit;
    if (before.name && axis.name !== before.name && axis.name !== now?.name) {
      if (/^.{4}-/.test(textOf(header, `CTYPE${n}`)) || `WAT${n}_001` in header) describeAxis(world, n, axis);
      else world.header[`CTYPE${n}`] = axis.name;
    }
  }
}

interface Fit {
  values: Float64Array;
  margin: number;
  /** The share of a step by which a coordinate may be off. */
  slack: number;
  /** Coordinates that differ by this are the same; or 0. */
  period: number;
}

const within = (difference: number, period: number) =>
  period ? difference - period * Math.round(difference / period) : difference;

function agrees(at: WorldAxis["at"], { values, margin, slack, period }: Fit): boolean {
  const tolerance = slack * Math.abs(at(1) - at(0));
  for (let i = margin; i < values.length - margin; i++)
    if (!(Math.abs(within(values[i] - at(i), period)) <= tolerance + 1e-14 * Math.abs(values[i]))) return false;
  return true;
}

/** The even cut of the header's axis that has these coordinates, if there is one. */
function cutFor({ at }: WorldAxis, fit: Fit): Cut | undefined {
  const { values, period } = fit;
  const indexOf = (value: number) => {
    let index = 0;
    for (let round = 0; round < 30; round++) index += (value - at(index)) / (at(index + 0.5) - at(index - 0.5));
    return Math.abs(index - Math.round(index)) < 1e-7 ? Math.round(index) : index;
  };
  const last = values.length - 1;
  const turns = values[0] - at(0) - within(values[0] - at(0), period);
  const first = indexOf(values[0] - turns);
  const step = last > 0 ? (indexOf(values[last] - turns) - first) / last : 1;
  return step && agrees((i) => at(first + i * step), { ...fit, slack: 1e-6 }) ? { first, step } : undefined;
}

/** Readers give no coordinates past 180° from a plate carrée's reference point, which a cut across the seam can reach. */
function bringWithinHalfATurn({ header, stored }: World): void {
  const [n = 0, latitude] = skyPairOf(header) ?? [];
  const length = stored[stored.length - n];
  const axis =
    length && isLinearCarree(header) && !header[`CRVAL${latitude}`] ? worldAxis(header, n, stored.length) : undefined;
  const reference = numberOf(header, `CRVAL${n}`) ?? 0;
  if (!axis || [0, length - 1].every((end) => Math.abs(axis.at(end) - reference) <= 180)) return;
  header[`CRVAL${n}`] = ((axis.at((length - 1) / 2) % 360) + 360) % 360;
  header[`CRPIX${n}`] = (length + 1) / 2;
}

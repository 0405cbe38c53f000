// Makes a header's world coordinates agree with those of the array that is written. Changes are honoured or refused.

import type { Sky } from "@nanvolve/core";
import {
  ArgumentError,
  axesWithRole,
  type Cut,
  call,
  isLinearCarree,
  isLongitude,
  numberOf,
  say,
  skyKeywords,
  skyOf,
  skyPairOf,
  textOf,
  WORLD,
  type WorldAxis,
  withoutKeywords,
  worldAxis,
} from "@nanvolve/core/internal";
import type { Axis } from "../../contents/labels.js";
import type { OutputLabels } from "../../contents/output.js";
import type { Header } from "../../contents/types.js";
import { keptNumbers } from "./axes.js";
import { describeAxis, forgetAxis, mapKeywords, type World } from "./new-axes.js";

/** The FITS number of each axis, if the header's world coordinates apply to the array. */
export const inheritedNumbers = ({ agreed }: OutputLabels) => (agreed?.of === "table" ? undefined : agreed?.numbers);

export function worldOf(output: OutputLabels): World {
  const { provenance, source, shape, axes, header } = output;
  const numbers = inheritedNumbers(output);
  if (!numbers) return newWorld(output);
  const { cuts } = provenance;
  // Axes that reading or a call dropped come back with length 1, so that the keywords still number the axes rightly.
  const asRead = source?.format === "fits" ? source.shape : cuts.map(() => 0);
  const stored = new Array<number>(Math.max(asRead.length, ...numbers)).fill(1);
  for (const [axis, n] of numbers.entries()) stored[stored.length - n] = shape[axis];
  const world: World = { header: { ...header }, stored, tables: new Map() };
  const hasNewSky = output.sky && !isSameSky(output.sky, skyOf(header, numbers));
  if (hasNewSky) describeSky(world, output, numbers);
  const cutOf = (n: number) => {
    const axis = numbers.indexOf(n);
    return (axis < 0 ? cuts[keptNumbers(asRead).indexOf(n)] : cuts.find((own) => own.axis === axis)) ?? WHOLE;
  };
  for (let n = 1; n <= stored.length; n++) {
    const [axis, cut] = [numbers.indexOf(n), cutOf(n)];
    const isCarried = source?.carried?.some((table) => !table.isShift && table.axes.includes(n));
    if (isCarried && !Number.isNaN(cut.first) && (axis < 0 || axes[axis].kind === "index")) continue;
    if (axis < 0) settleDropped(world, n, cut, source?.lookups?.[n]);
    else if (!(hasNewSky && axes[axis].role === "sky")) settleAxis(world, n, axes[axis], cut);
  }
  bringWithinHalfATurn(world);
  return { ...world, cutOf };
}

const WHOLE: Cut = { first: 0, step: 1 };

function newWorld(output: OutputLabels): World {
  const { axes, shape, crs } = output;
  const world: World = { header: withoutKeywords(output.header, WORLD), stored: [...shape], tables: new Map() };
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

function settleAxis(world: World, n: number, axis: Axis, cut: Cut): void {
  const { header, stored } = world;
  const isSky = skyPairOf(header)?.includes(n);
  const refusal = () => {
    const rule = `has coordinates along ${axis.name} that its header's world coordinates cannot follow`;
    const remedies = [say`cut it with ${call("select")} or ${call("rebin")}`, "write its samples alone"];
    return new ArgumentError("array", axis.name, rule, ...remedies);
  };
  if (axis.kind === "index" || axis.kind === "channel") {
    if (Number.isNaN(cut.first) && isSky) throw refusal();
    if (isTabulated(header, n)) forgetAxis(world, n);
    return;
  }
  const own = worldAxis(header, n, stored.length);
  // The samples that mode "full" adds at either end have coordinates that were only extrapolated.
  const margin = Math.max(0, Math.ceil(-cut.first / cut.step));
  // A block's mean coordinate is not quite that of its middle, on an axis that is not linear.
  const fit = {
    values: axis.values(),
    margin,
    slack: cut.step === 1 ? 1e-6 : 1e-2,
    period: isLongitude(axis) ? 360 : 0,
  };
  if (!own || !agrees(own.at, fit)) {
    if (isSky) throw refusal();
    describeAxis(world, n, axis);
  } else if (!isSky) {
    if (axis.unit !== own.unit) header[`CUNIT${n}`] = axis.unit;
    if (!own.name || axis.name === own.name) return;
    if (/^.{4}-/.test(textOf(header, `CTYPE${n}`)) || `WAT${n}_001` in header) describeAxis(world, n, axis);
    else header[`CTYPE${n}`] = axis.name;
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

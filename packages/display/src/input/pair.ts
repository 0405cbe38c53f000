// Lines a result up with its source.
import type { ArrayInput, FloatArray } from "@nanvolve/core";
import {
  ArgumentError,
  call,
  formatShape,
  gather,
  isLabelled,
  labelsOf,
  onOneGrid,
  option,
  perBeamOf,
  say,
  stridesOf,
} from "@nanvolve/core/internal";
import { type Axis, resize } from "./axis.js";
import { plainText } from "./plain-text.js";
import type { Settings } from "./settings.js";
import { type Extras, extrasOf, type Sources, type Subject, toSubject } from "./subject.js";
import { survey } from "./survey.js";
import { typesetUnit } from "./units.js";

/** The subjects of `compare`. `after` takes the labels of `before`, but for a unit, beam or positions of its own. */
export function toPair(first: ArrayInput, second: ArrayInput, sources: Sources, settings: Settings): Subject[] {
  const before = toSubject(first, "before", sources, settings);
  const after = toSubject(second, "after", {}, settings);
  if (after.shape.length !== before.shape.length) {
    const rule = say`has shape ${formatShape(after.shape)}, but must have as many axes as ${option("before")}, ${formatShape(before.shape)}`;
    throw new ArgumentError("after", after.shape, rule, say`draw each with ${call("plot")} instead`);
  }
  after.perFirstBeam = perFirstBeam(first, second, before, after);
  const { data, shape, variance, clipped, beam } = after;
  const own = unitApart(extrasOf(first), extrasOf(second), settings);
  if (own && settings.panels.every((panel) => panel === "difference")) {
    const rule = `asks for the difference, but before is in ${before.unit || "no unit"} and after in ${own.unit}`;
    throw new ArgumentError("panels", settings.panels, rule, "leave it out");
  }
  const result = { ...before, data, shape, variance, clipped, beam, perFirstBeam: after.perFirstBeam, ...own };
  if (shape.length > 1) return [before, { ...result, ...onGridOf(before, after) }];

  const cut = cutOf(before.axes[0], after.axes[0]);
  if (cut && !after.axes[0].coords && !before.axes[0].coords) {
    const coords = Float64Array.from(data, (_, i) => cut.first + i * cut.step);
    return [before, { ...result, axes: [{ ...before.axes[0], length: shape[0], coords }] }];
  }
  const isPlaced = after.axes[0].coords !== undefined;
  const hasOwnX = extrasOf(second).x !== undefined;
  // Positions that were passed serve a labelled result too, if it has the samples of its source.
  if (!isPlaced || (sources.x !== undefined && !hasOwnX && !cut && shape[0] === before.shape[0])) {
    return [before, { ...result, axes: [resize(before.axes[0], shape[0])] }];
  }
  // varconvolve may have been given x in other units than the file's: angstroms for their logarithm, or days for dates.
  const isConverted = sources.x === undefined && hasOwnX && !overlap(before.axes[0], after.axes[0]);
  if (!before.axes[0].coords || isConverted) {
    if (before.shape[0] !== shape[0]) {
      const rule = "is missing, but after has positions that before lacks";
      throw new ArgumentError("x", undefined, rule, say`pass before's as ${option("x")}, in the same units`);
    }
    before.axes = after.axes;
  }
  return [before, { ...result, axes: [{ ...before.axes[0], length: shape[0], coords: after.axes[0].coords }] }];
}

function perFirstBeam(first: ArrayInput, second: ArrayInput, before: Subject, after: Subject): FloatArray | undefined {
  if (!isLabelled(first) || !isLabelled(second) || !before.beam || !after.beam) return undefined;
  const labels = labelsOf(second, second.shape, "after");
  return perBeamOf(before, { data: after.data, shape: labels.shape }, labels)?.data;
}

/** The name and unit of a result that is not in its source's. The option `unit` cannot undo a change that a call made. */
function unitApart(source: Extras, result: Extras, settings: Settings): Pick<Subject, "name" | "unit"> | undefined {
  const [from, to] = [source.unit ?? "", result.unit ?? ""];
  const isChanged = result.provenance?.unit === "changed";
  if (
    from === to ||
    !(isChanged || (from && to && settings.unit === undefined && from.toLowerCase() !== to.toLowerCase()))
  )
    return undefined;
  // The derivative of values without a unit is in "1/day", and takes the one that the user gives them.
  const unit = !from && settings.unit ? to.replace(/^1(?=\/)/, () => String(settings.unit)) : to;
  return { name: settings.name ?? plainText(result.name ?? ""), unit: typesetUnit(plainText(unit)) };
}

/** Whether two axes have enough in common to be seen together: the same samples, or a hundredth of their joint span. */
function overlap({ coords: a }: Axis, { coords: b }: Axis): boolean {
  if (!a || !b) return false;
  if (onOneGrid(a, b)) return true;
  const [[lowA, highA], [lowB, highB]] = [a, b].map((coords) => survey(coords, 0).range);
  const shared = Math.min(highA, highB) - Math.max(lowA, lowB);
  return shared >= (Math.max(highA, highB) - Math.min(lowA, lowB)) / 100;
}

/** Where `select` or `rebin` left the samples of `after`, counted in those of `before`. Undefined if neither moved them. */
function cutOf(before: Axis, after: Axis): Axis["cut"] {
  if (!after.cut) return undefined;
  const { first, step } = before.cut ?? { first: 0, step: 1 };
  const cut = { first: (after.cut.first - first) / step, step: after.cut.step / step };
  const isWhole = cut.first === 0 && cut.step === 1 && after.length === before.length;
  const isSameGrid = before.length === after.length && before.coords?.every((x, i) => x === after.coords?.[i]);
  const isApart = cut.first > before.length - 0.5 || cut.first + after.length * cut.step < 0.5;
  return isWhole || isSameGrid || isApart || Number.isNaN(cut.first) ? undefined : cut;
}

/** An image or cube on the pixels of `before`. A rebinned sample is repeated over those that it covers. */
function onGridOf(before: Subject, after: Subject): Pick<Subject, "axes" | "data" | "shape"> & Partial<Subject> {
  const cuts = before.axes.map((axis, i) => cutOf(axis, after.axes[i]));
  const { data, shape } = after;
  if (!cuts.some(Boolean)) return { data, shape, axes: before.axes.map((axis, i) => resize(axis, shape[i])) };
  const picks = before.axes.map((axis, i) => picksOf(axis, cuts[i] ?? { first: 0, step: 1 }, shape[i]));
  const axes = before.axes.map((axis, i) => {
    const { start, samples } = picks[i];
    return { ...axis, start, length: samples.length, coords: axis.coords?.subarray(start, start + samples.length) };
  });
  const runs = picks.map(({ samples }) => samples.map((sample): [number, number] => [Math.max(0, sample), 1]));
  const lengths = axes.map(({ length }) => length);
  const strides = stridesOf(lengths);
  const moved = (values: FloatArray) => {
    const picked = gather({ data: values, shape, stride: stridesOf(shape), offset: 0 }, runs);
    picks.forEach(({ samples }, i) => {
      if (!samples.includes(-1)) return;
      for (let at = 0; at < picked.length; at++)
        if (samples[Math.floor(at / strides[i]) % lengths[i]] < 0) picked[at] = NaN;
    });
    return picked;
  };
  const [variance, clipped, perFirstBeam] = [after.variance, after.clipped, after.perFirstBeam].map(
    (own) => own && moved(own),
  );
  return { data: moved(data), shape: lengths, variance, clipped, perFirstBeam, axes };
}

/** For each of the axis's samples from `start` on, the one of a cut of this `length` that covers it, or -1. */
function picksOf(axis: Axis, { first, step }: NonNullable<Axis["cut"]>, length: number) {
  // A cut across the seam of the longitudes runs on past the axis's end.
  const turns = axis.role === "longitude" ? [0, axis.length] : [0];
  const all = Array.from({ length: axis.length }, (_, index) => {
    const samples = turns.map((turn) => Math.floor((index + turn - first) / step + 0.5));
    return samples.find((sample) => sample >= 0 && sample < length) ?? -1;
  });
  const start = Math.max(
    0,
    all.findIndex((sample) => sample >= 0),
  );
  let end = all.length;
  while (end > start + 1 && all[end - 1] < 0) end--;
  return { start, samples: all.slice(start, end) };
}

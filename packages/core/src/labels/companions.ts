// The arrays that describe another one sample by sample, and what becomes of each when that one changes.
import { toView, type View } from "../arrays/input.js";
import { formatShape, sameShape } from "../arrays/shape.js";
import type { ArrayInput, NdArray } from "../arrays/types.js";
import { ArgumentError } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";

/** The arrays that describe another one sample by sample. Each has that array's shape. */
export interface Companions<Part = NdArray> {
  /** Each sample's variance, in the values' unit squared. */
  variance?: Part;
  /** The share of the kernel that fell on valid samples, from 0 to 1, when `coverage` was true. */
  coverage?: Part;
  /** 1 at each sample that `clip` left out, and 0 elsewhere. */
  clipped?: Part;
}

export type CompanionName = keyof Companions;

/** A cut takes the same samples of every companion as of the values. */
export interface CompanionRule {
  /** Its unit is the values' to this power. */
  unitPower: 0 | 2;
  /** What a block of `rebin` or `collapse` gets: the variance of its result, its samples' mean, or 1 if any has 1. */
  binned: "propagated" | "mean" | "any";
  /** What a weighted mean's result gets: the variance of that mean, or whatever that call itself finds. */
  smoothed: "propagated" | "replaced";
}

export const COMPANIONS: Readonly<Record<CompanionName, CompanionRule>> = {
  variance: { unitPower: 2, binned: "propagated", smoothed: "propagated" },
  coverage: { unitPower: 0, binned: "mean", smoothed: "replaced" },
  clipped: { unitPower: 0, binned: "any", smoothed: "replaced" },
};

export const COMPANION_NAMES = Object.keys(COMPANIONS) as readonly CompanionName[];

/** An array's companions, checked against its shape. One number stands for all samples. `owner` is its name in errors. */
export function companionsOf(array: unknown, shape: number[], owner: string): Companions<View> {
  return mapCompanions(array as Companions<ArrayInput | number>, (part, name) => {
    if (typeof part === "number") return { data: Float64Array.of(part), shape, stride: shape.map(() => 0), offset: 0 };
    const view = toView(part, `${owner}.${name}`);
    if (sameShape(view.shape, shape)) return view;
    const rule = `has shape ${formatShape(view.shape)}, but the samples have ${formatShape(shape)}`;
    throw new ArgumentError(`${owner}.${name}`, part, rule, say`cut the array with ${call("select")}`, "delete it");
  });
}

/** The companions that an array has, each changed by `change`. */
export function mapCompanions<From, To>(
  array: Companions<From>,
  change: (part: From, name: CompanionName) => To,
): Companions<To> {
  const changed: Companions<To> = {};
  for (const name of COMPANION_NAMES) {
    const part = array[name];
    if (part !== undefined) changed[name] = change(part, name);
  }
  return changed;
}

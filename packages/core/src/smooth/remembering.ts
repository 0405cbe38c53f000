// Planning takes longer than smoothing a small array, and one smoothing is often applied to many.
import { sizeOf } from "../arrays/shape.js";
import { Memo } from "../engine/caches/memo.js";
import type { Labels } from "../labels/types.js";
import type { MeanOptions } from "./options/table.js";
import type { Smoothing } from "./stages/smoothing.js";

export type Planner<Options> = (labels: Labels, options: Options, isPlain?: boolean) => Smoothing;

/** A larger array does not feel its planning, and its plan may hold much memory. */
const MOST_SAMPLES = 2 ** 20;

/** `plan`, which then gives the same smoothing for the same labels and options. */
export function remembering<Options extends MeanOptions>(plan: Planner<Options>): Planner<Options> {
  const memo = new Memo<[labels: Partial<Labels>, options: Options, isPlain: boolean], Smoothing>(6, 2 ** 17);
  return (labels, options, isPlain = false) => {
    // A smoothing that clips gives its warning once.
    if (options?.clip !== undefined || sizeOf(labels.shape) > MOST_SAMPLES) return plan(labels, options, isPlain);
    const { shape, correlation } = labels;
    return memo.get([isPlain ? { shape, correlation } : labels, withoutSamples(options), isPlain], ([own, kept]) =>
      plan(isPlain ? { ...labels, ...own } : (own as Labels), kept, isPlain),
    );
  };
}

/** Of the arrays that come with the data, only their presence counts. */
function withoutSamples<Options extends MeanOptions>(options: Options): Options {
  let plain = options;
  for (const name of ["mask", "weights", "variance"] as const)
    if (typeof options?.[name] === "object") plain = { ...plain, [name]: [1] };
  return plain;
}

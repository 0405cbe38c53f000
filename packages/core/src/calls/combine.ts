import { toArray, typedArrayName } from "../arrays/input.js";
import { formatShape, sameShape } from "../arrays/shape.js";
import type { ArrayInput, FloatArray, NdArray } from "../arrays/types.js";
import { Recent } from "../engine/caches/recent.js";
import { bulk } from "../engine/run/transfer/bulk.js";
import { newResult } from "../engine/run/transfer/results.js";
import { beamInDegrees, describeBeam, isSameBeam } from "../labels/beam.js";
import type { Companions } from "../labels/companions.js";
import { derive, withLabels } from "../labels/derive.js";
import { isLabelled, labelsOf } from "../labels/input.js";
import { gridDifference, TO_ONE_GRID } from "../labels/same-grid.js";
import type { Labels, ResultFor } from "../labels/types.js";
import { VARIANCE_DROPPED } from "../smooth/stages/noise.js";
import { ArgumentError, describe, warn } from "../validation/errors.js";
import { call, option, say } from "../validation/messages.js";
import { checkOptions } from "../validation/options.js";
import { perBeamOf } from "./per-beam.js";

export interface CombineOptions {
  /** What the new values are, and their unit. Both are empty unless given. */
  name?: string;
  unit?: string;
}

/**
 * Works out a new array sample by sample, on the first array's axes. Arrays on other coordinates are refused, and
 * values per beam are first taken to the first array's beam. A gap is passed to `formula` as NaN. The result has no variance.
 *
 * @example
 * combine([curve, trend], (flux, level) => flux / level - 1, { name: "relative flux" });
 */
export function combine<Input extends ArrayInput>(
  arrays: readonly [Input, ...ArrayInput[]] | readonly Input[],
  formula: (...samples: number[]) => number | boolean | null,
  options?: CombineOptions,
): ResultFor<Input>;
export function combine(
  arrays: readonly ArrayInput[],
  formula: (...samples: number[]) => unknown,
  options: CombineOptions = {},
): NdArray {
  checkArguments(arrays, formula, options);
  const inputs = arrays.map((array, i) => toArray(array, `arrays[${i}]`));
  const { shape } = inputs[0];
  inputs.forEach((input, i) => {
    if (sameShape(input.shape, shape)) return;
    const rule = say`has shape ${formatShape(input.shape)}, but ${option("arrays[0]")} has ${formatShape(shape)}`;
    throw new ArgumentError(`arrays[${i}]`, input.shape, rule, TO_ONE_GRID[0]);
  });
  const labelled = arrays.flatMap((array, i) =>
    isLabelled(array) ? { i, name: `arrays[${i}]`, labels: labelsOf(array, shape, `arrays[${i}]`) } : [],
  );
  for (const other of labelled.slice(1)) {
    const difference = gridDifference(other.labels, labelled[0].labels);
    if (!difference) continue;
    const rule = say`has ${difference[0]}, but ${option(labelled[0].name)} has ${difference[1]}`;
    throw new ArgumentError(other.name, other.labels.coords, rule, ...TO_ONE_GRID);
  }
  const beamed = labelled.filter(({ labels }) => labels.beam);
  const notes = new Set<string>();
  for (const other of beamed.slice(1)) {
    const scaled = perBeamOf(beamed[0].labels, inputs[other.i], other.labels);
    if (scaled) {
      inputs[other.i] = scaled;
      notes.add("; values taken to the first beam's area");
    } else warnOfOtherBeam(beamed[0], other);
  }
  if (arrays.some((array) => (array as Companions).variance !== undefined)) notes.add(`; ${VARIANCE_DROPPED}`);

  const result = { data: evaluate(inputs, formula), shape: [...shape] };
  if (!isLabelled(arrays[0])) return result;
  const { name = "", unit = "" } = options;
  const text = String(formula).replace(/\s+/g, " ");
  const names = arrays.map((array) => (isLabelled(array) && array.name) || "an array").join(", ");
  const history = `combine: ${text.length > 120 ? `${text.slice(0, 120)}...` : text} of ${names}${[...notes].join("")}`;
  // How each array was made is part of how the result was. Steps that they share stand once.
  const steps = [...(labelled[0].labels.history ?? [])];
  for (const { labels } of labelled) steps.push(...(labels.history ?? []).filter((line) => !steps.includes(line)));
  return withLabels(
    result,
    derive({ ...labelled[0].labels, history: steps }, { history, name, unit, isNoDirection: true }),
  );
}

function checkArguments(arrays: unknown, formula: unknown, options: CombineOptions): void {
  if (!Array.isArray(arrays) || arrays.length === 0)
    throw new ArgumentError("arrays", arrays, `is ${describe(arrays)}, but must be a list of arrays, such as [a, b]`);
  if (typeof formula !== "function")
    throw new ArgumentError(
      "formula",
      formula,
      `is ${describe(formula)}, but must be a function, such as (a, b) => a - b`,
    );
  if (formula.length > arrays.length) {
    const rule = say`takes ${formula.length} samples, but ${option("arrays")} has ${arrays.length}`;
    throw new ArgumentError("formula", formula, rule, "pass one array for each");
  }
  checkOptions("combine", options, ["name", "unit"]);
  for (const [key, text] of Object.entries(options)) {
    if (text !== undefined && typeof text !== "string")
      throw new ArgumentError(key, text, `is ${describe(text)}, but must be text`);
  }
}

type Formula = (...samples: number[]) => unknown;

/** From this many samples on, a formula gets a loop of its own. V8 can inline it there, which is four times as quick. */
const MANY = 2 ** 17;
const loops = new Recent<typeof applyFormula>(16);

function evaluate(inputs: NdArray[], formula: Formula): FloatArray {
  const sources = inputs.map(({ data }) => data);
  const result = newResult(
    sources[0].length,
    sources.every((data) => typedArrayName(data) === "Float32Array"),
  );
  const apply =
    result.length < MANY ? applyFormula : loops.get(String(formula), () => bulk.copyOf?.(applyFormula) ?? applyFormula);
  apply(formula, sources, result, numberFrom);
  return result;
}

function applyFormula(formula: Formula, sources: FloatArray[], result: FloatArray, convert: typeof numberFrom): void {
  const [a, b, c] = sources;
  const count = sources.length;
  const samples = sources.map(() => 0);
  for (let i = 0; i < result.length; i++) {
    for (let k = 0; count > 3 && k < count; k++) samples[k] = sources[k][i];
    // Spreading a list takes several times as long as most formulas.
    const value =
      count === 1
        ? formula(a[i])
        : count === 2
          ? formula(a[i], b[i])
          : count === 3
            ? formula(a[i], b[i], c[i])
            : formula(...samples);
    result[i] = typeof value === "number" ? value : convert(value, i);
  }
}

function numberFrom(value: unknown, sample: number): number {
  if (typeof value === "boolean") return Number(value);
  if (value === null) return Number.NaN;
  throw new ArgumentError(
    "formula",
    value,
    `returned ${describe(value)} at sample ${sample}, but must return a number`,
  );
}

type Named = { name: string; labels: Labels };

function warnOfOtherBeam(first: Named, other: Named): void {
  const stale = [first, other].filter(({ labels }) => labels.provenance?.beam === "stale");
  if (stale.length === 1) {
    warn(
      "other-beam",
      say`${option(stale[0].name)} was smoothed in a way that no beam describes, so the arrays differ in resolution`,
    );
    return;
  }
  const [own, others] = [first, other].map(({ name, labels }) =>
    [labels.beam ?? []].flat().map((beam) => beamInDegrees(beam, `${name}.beam`)),
  );
  for (let plane = 0; plane < Math.max(own.length, others.length); plane++) {
    const [a, b] = [own[plane % own.length], others[plane % others.length]];
    if (isSameBeam(a, b)) continue;
    warn(
      "other-beam",
      say`${option(other.name)} has a beam of ${describeBeam(b)}, but ${option(first.name)} has ${describeBeam(a)}, which the result keeps`,
      say`to compare like with like, bring both to their ${call("commonBeam")} with ${call("smoothTo")}`,
    );
    return;
  }
}

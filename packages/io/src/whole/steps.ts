// What is done with a file: which arrays are smoothed, and whether the rest is copied.
import type { DatasetParts } from "../cf/parts.js";
import type { Encoder } from "../contents/format.js";
import type { FitsParts } from "../fits/parts.js";
import type { OpenFile } from "../reading/open-file.js";
import { tiffEncoder } from "../tiff/format.js";
import { isOwnFamily } from "../writing/outline.js";
import { chooseSmoothed } from "./choice.js";
import { namesOneArray, smoothingOptions } from "./options.js";
import { byNames, gridOf, type Opening, type Step } from "./part-smoothing.js";
import type { SmoothFileOptions } from "./types.js";

export interface Steps {
  steps: Step[];
  /** Whether the input itself is written again. Otherwise the output is one array, as `write` would store it. */
  isRewritten: boolean;
}

export function stepsOf(file: OpenFile, opening: Opening, encoder: Encoder, options: SmoothFileOptions): Steps {
  const isRewritten = canRewrite(file, encoder, options);
  // Each order of an echelle spectrum is smoothed along its own wavelengths.
  if (isRewritten) file.parts = file.guard(() => (file.parts as FitsParts).byRows?.()) ?? file.parts;
  const { parts, guard } = file;
  const measurements = isRewritten && !namesOneArray(options) ? guard(parts.measurements) : [];
  if (measurements.length < 2) {
    const step = { part: measurements[0] ?? guard(parts.chosen), own: {} };
    // Only a new layout has a place for the beams of a variable's planes.
    const hasBeams = "dataset" in parts && Array.isArray(opening.measure(step).labels.beam);
    return { steps: [step], isRewritten: isRewritten && !hasBeams };
  }
  const steps = selecting(file, measurements, options);
  const candidates = steps.map((step) => ({
    shape: parts.parts[step.part].shape,
    grid: gridOf(file, step.part),
    labels: () => opening.measure(step).labels,
    plan: () => opening.plan(step),
  }));
  const verdicts = chooseSmoothed(candidates, smoothingOptions(options));
  return {
    isRewritten,
    steps: steps.flatMap(({ part, own }, index) =>
      verdicts[index] ? { part, own: { ...own, ...verdicts[index] } } : [],
    ),
  };
}

function canRewrite({ format, parts, guard }: OpenFile, encoder: Encoder, options: SmoothFileOptions): boolean {
  if (format === "tiff" && encoder === tiffEncoder)
    return parts.parts.length > 1 && !namesOneArray(options) && (options.select ?? options.extras) === undefined;
  if (!isOwnFamily(encoder, format) || options.extras !== undefined) return false;
  if ("dataset" in parts) {
    const { variables } = (parts as DatasetParts).dataset;
    if (options.variable === undefined && variables.length > 1) return true;
    // One array of a plain HDF5 file, or of a group, becomes a NetCDF file of its own.
    const { name, dimensions } = variables[guard(parts.chosen)];
    return !name.includes("/") && dimensions.length > 0 && dimensions.every(Boolean);
  }
  if (namesOneArray(options) || options.select !== undefined) return false;
  if (format === "fits") return true;
  return "reader" in parts && encoder.delimiters !== undefined;
}

/** Each variable takes the part of `select` that names its own axes. The one of most axes gives that its meaning. */
function selecting({ parts, guard }: OpenFile, measurements: number[], { select }: SmoothFileOptions): Step[] {
  if (select === undefined) return measurements.map((part) => ({ part, own: {} }));
  const rankOf = (part: number) => parts.parts[part].shape.length;
  const hasAll = (part: number) =>
    Object.keys(select ?? {}).every((key) => parts.parts[part].dimensions?.includes(key));
  const ranked = [...measurements].sort((a, b) => rankOf(b) - rankOf(a));
  const named = byNames(
    guard(() => parts.open(ranked.find(hasAll) ?? ranked[0]).labels),
    select ?? {},
  );
  return measurements.map((part) => {
    const own = Object.entries(named).filter(([name]) => parts.parts[part].dimensions?.includes(name));
    return { part, own: { select: own.length > 0 ? Object.fromEntries(own) : undefined } };
  });
}

// Settles an array's labels once, for every writer.

import type { ArrayInput, Beam, Crs, FloatArray, NdArray, Sky } from "@nanvolve/core";
import {
  ArgumentError,
  call,
  correlationOfBeam,
  describe,
  formatShape,
  type Labels,
  labelsOf,
  type Provenance,
  provenanceOf,
  sameShape,
  say,
  sizeOf,
  textOf,
  toArray,
  toFloat64,
  warn,
} from "@nanvolve/core/internal";
import { type Axis, indexAxes, squeeze } from "./labels.js";
import type { Marks } from "./parts.js";
import type { FileLabels } from "./stored.js";
import type { ErrorKind, Header, SourceInfo } from "./types.js";
import type { NumberType } from "./variables.js";

/** The labels of an array to write. All of them describe that array's own grid. */
export interface OutputLabels {
  shape: number[];
  axes: Axis[];
  bounds: Labels["bounds"];
  auxCoords: Labels["auxCoords"];
  name: string;
  unit: string;
  isTopDown: boolean;
  header: Header;
  source: SourceInfo | undefined;
  beam: Beam | Beam[] | undefined;
  sky: Sky | undefined;
  crs: Crs | undefined;
  period: number | undefined;
  /** The lines that the source had, and one for each step since. */
  history: string[];
  /** Whether the labels are those of a call's result, and not of an array as it was read. */
  isDerived: boolean;
  /** How the array lies on the one that was read. */
  provenance: Provenance;
  agreed: Labels["agreed"];
  correlation: Labels["correlation"];
  /** That which the beam implies, for a format that loses the beam. */
  ofBeam(): Labels["correlation"];
  /** The shape of chunk that suits the boxes to come, for a format that has a choice. */
  chunks?: number[];
}

/** A further array of the same shape, to be stored beside the main one. */
export interface Extra {
  name: string;
  unit: string;
  type: NumberType;
  /** What it is to the main array, unless the user has given it. Errors have a `kind`. */
  role?: "errors" | "flags" | "coverage" | "clipped";
  kind?: ErrorKind;
  attributes?: Record<string, unknown>;
  /** In a file that is written again, the part that it replaces. */
  part?: number;
}

export interface FilledExtra extends Extra {
  data: FloatArray;
}

/** All that is known of a file before its samples. */
export interface Outline extends OutputLabels {
  isFloat32: boolean;
  extras: Extra[];
  marks: Marks;
}

/** An array to write, with every label settled. */
export interface Output extends Outline, NdArray {
  extras: FilledExtra[];
}

type Given = Partial<FileLabels>;

export function toOutput(input: ArrayInput): OutputLabels & NdArray {
  const array = toArray(input, "array");
  const own = ("shape" in input ? input : {}) as Given;
  const labels = toOutputLabels({ ...own, shape: array.shape });
  const x = own.coords ? undefined : positionsOf(input, array.shape);
  if (x) labels.axes = [{ name: "x", unit: "", kind: "number", values: () => x }];
  return { ...array, ...labels };
}

/** The same from labels alone, for a writer that is given its samples a block at a time. */
export function toOutputLabels(own: Given & { shape: number[] }): OutputLabels {
  checkLabels(own);
  const { shape, source } = own;
  // Labels that lack coordinates, such as a header alone, are written too.
  const labels = labelsOf({ axisInfo: shape.map(() => ({})), ...own } as Labels, shape, "array");
  if (source && !source.table && !own.provenance) checkUncut(shape, source);
  const axes = indexAxes(shape).map((counted, axis): Axis => {
    const info = labels.axisInfo[axis];
    if (!own.coords) return info.role === "sky" ? { ...counted, role: "sky" } : counted;
    return info.kind === "index" ? { ...counted, ...info } : { ...info, values: () => labels.coords[axis] };
  });
  const { name, header = {}, beam, sky, crs, history = [], agreed, bounds, auxCoords } = labels;
  const unit = own.unit === undefined ? textOf(header, "BUNIT") : labels.unit;
  const provenance = provenanceOf(labels);
  if (provenance.beam === "stale")
    warn(
      "stale-beam",
      "the beam is stale: it is that of the data before smoothing",
      say`use ${call("smoothTo")}, which keeps the beam true`,
    );
  const [isTopDown, isDerived] = [own.origin === "top", own.provenance !== undefined];
  return {
    shape,
    axes,
    bounds,
    auxCoords,
    name,
    unit,
    isTopDown,
    header,
    source,
    beam,
    sky,
    crs,
    period: labels.period,
    history,
    isDerived,
    provenance,
    agreed,
    correlation: labels.correlation,
    ofBeam: () => correlationOfBeam(labels),
  };
}

function checkUncut(shape: number[], source: SourceInfo): void {
  const [now, asRead] = [shape, source.shape].map((own) => squeeze(own, own));
  if (sameShape(now, asRead) || sizeOf(asRead) === 1) return;
  const rule = `was cut by hand, so its labels, which are for shape ${formatShape(asRead)}, no longer place it`;
  throw new ArgumentError("array", shape, rule, say`cut it with ${call("select")} or ${call("rebin")}`);
}

function checkLabels(labels: Given): void {
  const { history = [] } = labels;
  const rules = [
    ["name", typeof (labels.name ?? "") === "string", "a string"],
    ["unit", typeof (labels.unit ?? "") === "string", "a string"],
    ["coords", Array.isArray(labels.coords ?? []), "a list with one array for each axis"],
    ["header", typeof (labels.header ?? {}) === "object" && !Array.isArray(labels.header), "an object of keywords"],
    ["history", Array.isArray(history) && history.every((line) => typeof line === "string"), "a list of strings"],
  ] as const;
  for (const [key, holds, rule] of rules)
    if (!holds)
      throw new ArgumentError(`array.${key}`, labels[key], `is ${describe(labels[key])}, but must be ${rule}`);
}

/** The x that a plain series brings with it, as varconvolve's results do. */
function positionsOf(input: ArrayInput, shape: readonly number[]): Float64Array | undefined {
  if (!("x" in input) || input.x === undefined || shape.length > 1) return undefined;
  const { data } = toFloat64(input.x as ArrayInput, "array.x");
  if (data.length === shape[0]) return data;
  const rule = `has ${data.length} positions, but the data has ${shape[0]} samples`;
  throw new ArgumentError("array.x", input.x, rule, "give one for each");
}

// Settles an array's labels once, for every writer.
import type { ArrayInput, Beam, Crs, Mode, NdArray, Sky } from "@nanvolve/core";
import {
  ArgumentError,
  describe,
  leftCoordinatesBehind,
  sameShape,
  toArray,
  toFloat64,
  warn,
  wasConvolved,
  withHeaderRules,
} from "@nanvolve/core/internal";
import { type Axis, wasRead } from "./labels.js";
import { place } from "./placement.js";
import type { FileLabels } from "./stored.js";
import type { EncodeOptions, Header, SourceInfo } from "./types.js";

/** The labels of an array to write. All of them describe that array's own grid. */
export interface OutputLabels {
  shape: number[];
  axes: Axis[];
  name: string;
  unit: string;
  isTopDown: boolean;
  header: Header;
  source: SourceInfo | undefined;
  beam: Beam | Beam[] | undefined;
  sky: Sky | undefined;
  crs: Crs | undefined;
  /** The lines that the source had, and one for each step since. */
  history: string[];
  /** Whether the labels are those of a call's result, and not of an array as it was read. */
  isDerived: boolean;
  /** How the array lies on the one that was read, a `mode` included. Undefined if it has a grid of its own. */
  provenance: FileLabels["provenance"];
  /** For each axis, the index in the labels' array of this array's first sample. Undefined if it has a grid of its own. */
  start: number[] | undefined;
  /** Whether the samples may have been smoothed since `beam` was known to describe them. */
  isBeamInDoubt: boolean;
  /** The shape of chunk that suits the boxes to come, for a format that has a choice. */
  chunks?: number[];
}

/** A further array of the same shape, to be stored beside the main one. */
export interface Extra extends NdArray {
  name: string;
  unit: string;
}

/** An array to write, with every label settled. */
export interface Output extends OutputLabels, NdArray {
  extras: Extra[];
}

type Given = Partial<FileLabels>;

export function toOutput(input: ArrayInput, like: EncodeOptions["like"], mode: Mode, extras: Extra[] = []): Output {
  const array = toArray(input, "array");
  const own = ("shape" in input ? input : {}) as Given;
  const labels = settle(own, array.shape, like, mode, positionsOf(input, array.shape));
  if (!like && !own.coords && leftCoordinatesBehind(array.data))
    warn(
      "this result leaves its input's coordinates behind, so the file has none; pass like: that input, or use smooth",
    );
  const hasOtherSamples = wasConvolved(array.data) || (!own.provenance && !!own.source && !wasRead(array.data));
  return { ...array, ...labels, isBeamInDoubt: labels.isBeamInDoubt || hasOtherSamples, extras };
}

/** The same from labels alone, for a writer that is given its samples a block at a time. */
export function toOutputLabels(own: Given & { shape: number[] }, like?: EncodeOptions["like"]): OutputLabels {
  return settle(own, own.shape, like, "same", undefined);
}

/** `like` wins over the array's own labels, except for a beam, unit or history that a call changed. */
function settle(
  own: Given,
  shape: number[],
  like: EncodeOptions["like"],
  mode: Mode,
  ownX: Float64Array | undefined,
): OutputLabels {
  const owner = like ? "like" : "array";
  checkLabels(like ?? own, owner);
  const labels = withEdits(like ?? own);
  const changes = own.provenance;
  if (like && changes) checkNotRolled(own, labels);
  const mine = like && changes ? withEdits(own) : labels;
  const beam = changes?.beam ? mine.beam : labels.beam;
  const grid = place({ ...labels, beam }, shape, mode, ownX, owner);
  const marks = { beam: changes?.beam ?? labels.provenance?.beam, unit: changes?.unit ?? labels.provenance?.unit };
  if (marks.beam === "stale")
    warn("the beam is stale: it is that of the data before smoothing; use smoothTo, which keeps the beam true");
  const history = (changes ? own.history : labels.history) ?? [];
  return {
    ...grid,
    shape,
    name: labels.name ?? "",
    unit: (changes?.unit ? mine.unit : labels.unit) ?? "",
    isTopDown: labels.origin === "top",
    header: labels.header ?? {},
    source: labels.source,
    history: [...history],
    isDerived: Boolean(changes ?? labels.provenance),
    provenance: grid.provenance && { ...grid.provenance, ...marks },
    isBeamInDoubt: Boolean(like) && !changes && !labels.provenance?.beam,
  };
}

/** A whole turn of longitudes from another meridian has its source's shape, but not its source's coordinates. */
function checkNotRolled(own: Given, like: Given): void {
  if (!own.source || !like.source || !sameShape(own.source.shape, like.source.shape)) return;
  for (const { axis, first } of own.provenance?.cuts ?? []) {
    if (axis === null || first === 0 || like.provenance?.cuts.some((cut) => cut.first !== 0)) continue;
    const [mine, other] = [own.coords?.[axis], like.coords?.[axis]];
    if (!mine || mine.length !== other?.length || mine[0] === other[0] || !sameShape(own.shape ?? [], like.shape ?? []))
      continue;
    const rule = `has ${like.axisInfo?.[axis]?.name} from ${other[0]}, but select has turned the data to start at ${mine[0]}; leave out like`;
    throw new ArgumentError("like", other, rule);
  }
}

/** The labels with whatever the user has edited in the header. */
function withEdits(labels: Given): Given {
  return labels.header && labels.axisInfo ? withHeaderRules(labels as FileLabels, "fromHeader") : labels;
}

function checkLabels(labels: Given, owner: string): void {
  if (owner === "like" && !Array.isArray(labels.shape)) {
    const rule = `is ${describe(labels)}, but must be an array that read or decode gave`;
    throw new ArgumentError("like", labels, rule);
  }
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
      throw new ArgumentError(`${owner}.${key}`, labels[key], `is ${describe(labels[key])}, but must be ${rule}`);
}

/** The x that a series brings with it, as varconvolve's results do. */
function positionsOf(input: ArrayInput, shape: readonly number[]): Float64Array | undefined {
  if (!("x" in input) || input.x === undefined || shape.length > 1) return undefined;
  const { data } = toFloat64(input.x as ArrayInput, "array.x");
  if (data.length === shape[0]) return data;
  const rule = `has ${data.length} positions, but the data has ${shape[0]} samples; give one for each`;
  throw new ArgumentError("array.x", input.x, rule);
}

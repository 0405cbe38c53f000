// One call on one measurement. Python counts the axes of its own array, which may have more of length 1 than the labels.
import type { FloatArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  checkSameGrid,
  conversionFactor,
  correlationFromText,
  type Halo,
  inputsOf,
  type Labels,
  literal,
  NO_HALO,
  quantityOf,
  say,
  sizeOf,
  toView,
  varianceFactor,
  WHOLE_AXIS,
  withBlockScope,
} from "@nanvolve/core/internal";
import {
  fromVariance,
  labelsOfObject,
  type ObjectMeasurement,
  type OpenObject,
  type Outcome,
  type OutputName,
  outcomeOf,
  type PythonObject,
  withCounts,
} from "@nanvolve/io/internal";
import { onProgress } from "../exchange/mailbox.js";
import type { Exchange } from "../exchange/wire.js";
import type { Reach } from "./slabs.js";
import type { Options, Planner, Work } from "./work.js";

type PerSampleName = "weights" | "variance" | "mask";

/** The weights, variance and mask that are given as arrays. Their samples come with each block. */
export type PerSample = Partial<Record<PerSampleName, PythonObject>>;

export interface BlockRequest {
  /** Where it starts in the whole array. */
  first: number[];
  /** The samples of the measurement's `inputs`, and of the options. */
  parts: NdArray[];
  given: Partial<Record<PerSampleName, NdArray>>;
}

const halos = new WeakMap<Work, Halo[]>();

export class Task {
  readonly work: Work;
  /** The shape of Python's array, and its axis for each of the labels'. */
  readonly shape: number[];
  private readonly kept: number[];
  /** A variance that is one number; or the factor that takes an array of them to the values' unit squared. */
  private readonly variance: { constant?: number; factor: number; isOwn: boolean };

  constructor(
    private readonly opened: OpenObject,
    readonly source: ObjectMeasurement,
    planner: Planner,
    given: Options,
    private readonly perSample: PerSample,
    correlation: string | null,
  ) {
    const { object } = opened;
    const { labels } = source;
    this.shape = object.parts[source.part].shape;
    this.kept = keptAxes(this.shape, labels.shape);
    if (correlation) labels.correlation ??= correlationFromText(correlation, labels.shape.length);
    if (object.main !== null)
      for (const [name, other] of Object.entries(perSample))
        if (other.form === "fits" && object.form === "fits") checkSameGrid(labels, labelsOfObject(other, name), name);
    this.variance = varianceOf(labels, given.variance, perSample.variance, source);
    const { constant, isOwn } = this.variance;
    const variance = isOwn ? 1 : (constant ?? given.variance);
    const options = {
      ...inUnitOfValues(given, labels.unit),
      ...(variance !== undefined && { variance }),
      ...this.axesIn(given),
    };
    this.work = planner(labels, options, object.form === "plain");
  }

  /** The arrays that each block gives. The object's own errors go back in their own kind. */
  get outputs(): OutputName[] {
    const { gives } = this.work;
    const errors = this.source.errors && gives.includes("variance") ? ["errors" as const] : [];
    return ["values", ...errors, ...gives.filter((name) => !this.variance.isOwn || name !== "variance")];
  }

  /** Python's axes that are cut, binned or dropped. */
  private get changed(): number[] {
    const { outputs, starts = [] } = this.work;
    return this.kept.filter((_, axis) => starts[axis] || outputs[axis] !== this.source.labels.shape[axis]);
  }

  /** The parts that do not hold for the result. */
  get void(): number[] {
    const { stale, errors, flags } = this.source;
    return [
      ...stale,
      ...(errors && !this.outputs.includes("errors") ? [errors.part] : []),
      ...(this.changed.length > 0 ? flags : []),
    ];
  }

  /** `axes`, with numbers that count the labels' axes; or the object's own default. */
  private axesIn({ axes, kernel }: Options): Options {
    const byDefault = this.opened.object.axis;
    if (axes === undefined) {
      const isLine = kernel === undefined || toView(kernel as NdArray, "kernel").shape.length === 1;
      return byDefault !== undefined && isLine && this.source.labels.shape.length > 1 ? { axes: [byDefault] } : {};
    }
    if (this.kept.length === this.shape.length) return {};
    const numberOf = (axis: unknown) => {
      if (typeof axis !== "number") return axis;
      const own = this.kept.indexOf(axis < 0 ? axis + this.shape.length : axis);
      if (own >= 0) return own;
      throw new ArgumentError(
        "axes",
        axis,
        `holds ${axis}, but the axes with several samples are ${this.kept.join(", ")}`,
      );
    };
    return { axes: [axes].flat().map(numberOf) };
  }

  /** A list with an entry for each of the labels' axes, on Python's axes. */
  private spread<Entry>(entries: readonly Entry[], rest: Entry): Entry[] {
    return this.shape.map((_, axis) => entries[this.kept.indexOf(axis)] ?? rest);
  }

  get type(): "float32" | "float64" {
    return this.source.isFloat32 ? "float32" : "float64";
  }

  /** It may take a search along the coordinates. */
  private halo(): Halo[] {
    if (!halos.has(this.work)) halos.set(this.work, this.work.halo());
    return halos.get(this.work) as Halo[];
  }

  /** `isWhole` asks for every axis whole. */
  reaches(isWhole = false): Reach[] {
    const { outputs, starts = [] } = this.work;
    const [counts, edges] = [this.spread(outputs, 1), this.spread(starts, undefined)];
    return this.spread(isWhole ? [] : this.halo(), isWhole ? WHOLE_AXIS : NO_HALO).map((own, axis) => ({
      ...own,
      length: this.shape[axis],
      outputs: counts[axis],
      starts: isWhole ? undefined : edges[axis],
    }));
  }

  /** The memory that a block of this shape takes. */
  bytesOf(shape: number[]): number {
    const arrays = this.source.inputs.length + Object.keys(this.perSample).length + 2 * this.outputs.length;
    const working = this.work.workingBytes?.(this.kept.map((axis) => shape[axis]));
    return arrays * sizeOf(shape) * (this.source.isFloat32 ? 4 : 8) + (working ?? 0);
  }

  /** What Python needs to put each output together. `counts` are those of the flagged samples, where they are known. */
  outcomes(gone: number[], counts: number[] = []): Partial<Record<OutputName, Outcome>> {
    const { source, work, opened } = this;
    const { dropped = [] } = work;
    const outputs = this.spread(work.outputs, 1);
    const axes = [...this.shape.keys()].filter((axis) => !dropped.includes(this.kept.indexOf(axis)));
    const { changed } = this;
    const result = {
      labels: work.labels(withCounts(source, counts, "data")),
      shape: axes.map((axis) => outputs[axis]),
      grid: changed.length > 0 ? { axes, changed } : undefined,
      void: gone,
    };
    return Object.fromEntries(this.outputs.map((name) => [name, outcomeOf(opened, source, result, name)]));
  }

  /** The block's outputs, halo and all, and its flags. */
  run({ first, parts, given }: BlockRequest, exchange: Exchange, foresee?: (nanoseconds: number) => void) {
    const { source, work, kept, variance } = this;
    const shape = kept.map((axis) => parts[0].shape[axis]);
    const origin = kept.map((axis) => first[axis]);
    const measured = source.read(shape, parts.map(floatsOf));
    const arrayOf = (array?: NdArray) => array && { data: array.data, shape };
    const own = variance.isOwn ? { data: measured.variance as FloatArray, shape } : arrayOf(given.variance);
    if (own && variance.factor !== 1) own.data = new Float64Array(own.data).map((value) => value * variance.factor);
    const arrays = { mask: arrayOf(given.mask), weights: arrayOf(given.weights), variance: own ?? variance.constant };
    const inputs = inputsOf(toView({ data: measured.data, shape }, "data"), arrays, origin);
    const blocks = 2 ** Math.ceil(Math.log2(sizeOf(this.shape) / sizeOf(shape)));
    const result = withBlockScope({ blocks: Math.max(1, blocks), roomFor: exchange.roomFor, foresee }, () =>
      work.run(inputs, origin, onProgress),
    );

    const samplesOf = (name: OutputName): FloatArray => {
      if (name === "values") return result.data;
      const { data } = result[name === "errors" ? "variance" : name] as NdArray;
      return name === "errors" && source.errors ? fromVariance(data, source.errors.kind, result.data) : data;
    };
    const placed: Partial<Record<OutputName, unknown>> = {};
    for (const name of this.outputs)
      placed[name] = exchange.place({ data: samplesOf(name), shape: this.spread(result.shape, 1) });
    return { arrays: placed, flags: measured.flags };
  }
}

const floatsOf = ({ data }: NdArray): FloatArray => (data instanceof Uint8Array ? Float64Array.from(data) : data);

/** A FITS image's labels leave out its axes of length 1. */
function keptAxes(shape: number[], labelled: number[]): number[] {
  const all = [...shape.keys()];
  if (labelled.length >= shape.length) return all;
  const long = all.filter((axis) => shape[axis] !== 1);
  return long.length > 0 ? long : all.slice(-1);
}

function varianceOf({ unit }: Labels, given: unknown, array: PythonObject | undefined, { errors }: ObjectMeasurement) {
  if (array) {
    const { units } = array.parts[array.main ?? 0].attributes;
    return {
      factor: varianceFactor(unit, array.form === "fits" ? labelsOfObject(array, "variance").unit : (units as string)),
      isOwn: false,
    };
  }
  if (given === true)
    throw new ArgumentError(
      "variance",
      true,
      say`is ${literal(true)}, but must be an array, a number or ${literal(false)}`,
    );
  const quantity = typeof given === "string" ? quantityOf(given) : undefined;
  if (quantity) return { constant: quantity.value * varianceFactor(unit, quantity.unit), factor: 1, isOwn: false };
  const constant = given === undefined || given === false ? undefined : (given as number);
  return { constant, factor: 1, isOwn: given === undefined && errors !== undefined };
}

/** These options are numbers in the values' unit, which Python may give as Quantities. */
function inUnitOfValues(given: Options, unit: string): Options {
  const options = { ...given };
  for (const name of ["period", "fillValue"]) {
    const quantity = typeof given[name] === "string" ? quantityOf(given[name]) : undefined;
    const factor = quantity && conversionFactor(quantity.unit, unit);
    if (quantity && factor) options[name] = quantity.value * factor;
  }
  return options;
}

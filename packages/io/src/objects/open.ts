// A Python object's measurements, each with the errors and flags that the same arrays would have in a file.
import type { FloatArray, NdArray } from "@nanvolve/core";
import { type Labels, labelsOf, sameShape, withLabels } from "@nanvolve/core/internal";
import type { ErrorKind, FileParts, Part } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { type FileLabels, runsOf, wholeBox } from "../contents/stored.js";
import { type Measured, openMeasurement, type StoredMeasurement, withFlagCounts } from "../reading/measurement.js";
import { naming, refused } from "../validation/errors.js";
import { hdusForm } from "./hdus.js";
import { tableForm } from "./table.js";
import { type Form, type PythonObject, unitOfPart } from "./types.js";
import { variablesForm } from "./variables.js";

export interface OpenObject {
  object: PythonObject;
  form: Form;
  /** The parts that a call works on. */
  measurements: number[];
  open(part: number, options?: ReadOptions): ObjectMeasurement;
}

export interface ObjectMeasurement {
  part: number;
  labels: FileLabels;
  isFloat32: boolean;
  /** The parts that it is read from, itself first. */
  inputs: number[];
  errors?: { part: number; kind: ErrorKind };
  /** What describes the old values alone: errors that are not read, coverage and clipped samples. */
  stale: number[];
  flags: number[];
  /** A block, from the same block of each of `inputs`, which it overwrites. */
  read(shape: number[], samples: FloatArray[]): Measured;
  measurement: StoredMeasurement;
}

const FORMS = { plain: plainForm, cf: variablesForm, fits: hdusForm, table: tableForm };

/** `name` is the argument's name in errors. */
export function openObject(object: PythonObject, name: string): OpenObject {
  const form = naming(name, () => FORMS[object.form](object));
  const measurements =
    object.main === null ? form.measurements().filter((part) => object.parts[part].hasSamples) : [object.main];
  return {
    object,
    form,
    measurements,
    open: (part, options = {}) => naming(name, () => measurementOf(object, form, part, options, name)),
  };
}

function plainForm({ parts: [part] }: PythonObject): Form {
  const { shape } = part;
  const unit = unitOfPart(part);
  const source = { format: "npy", table: false, shape, cards: [], primaryCards: [] };
  return {
    parts: [{ name: "", shape, unit, attributes: {} }],
    labelsOf: () => Object.assign(labelsOf([], shape, "data"), { unit, header: {}, source }) as unknown as FileLabels,
    measurements: () => [0],
    attendantsOf: () => ({ errors: [], flags: [] }),
    errorKindOf: () => undefined,
    flagRuleOf: () => ({}),
  };
}

function measurementOf(
  object: PythonObject,
  form: Form,
  owner: number,
  options: ReadOptions,
  name: string,
): ObjectMeasurement {
  const labels = form.labelsOf(owner);
  const { errors: declared } = object;
  const block = new Map<number, FloatArray>();
  const samplesOf = (part: number) => {
    const decode = form.decoderOf?.(part, options);
    const read = () => {
      const data = block.get(part) as FloatArray;
      decode?.(data);
      return data;
    };
    return { labels, isFloat32: ["f2", "f4"].includes(object.parts[part].type), read };
  };
  const file: FileParts = {
    ...form,
    // Python spreads an array of fewer dimensions over the others.
    parts: form.parts.map((part) =>
      liesOn(part, form.parts[owner]) ? { ...part, ...placeOf(form.parts[owner]) } : part,
    ),
    chosen: () => owner,
    open: samplesOf,
    attendantsOf(part) {
      if (declared !== undefined) return { errors: declared ? [declared] : [], flags: [] };
      const { errors, flags, ...others } = form.attendantsOf(part);
      const isAtHand = (one: { part: number }) => object.parts[one.part].hasSamples;
      return { ...others, errors: errors.filter(isAtHand), flags: flags.filter(isAtHand) };
    },
  };
  const measurement = openMeasurement(file, owner, options);
  const { errors, flags, coverage, clipped } = measurement.attending;
  const indicesOf = (list: ({ index?: number } | undefined)[]) => list.flatMap((one) => one?.index ?? []);
  const inputs = [owner, ...indicesOf([errors, ...flags])];
  const absent = inputs.find((part) => !object.parts[part].hasSamples);
  if (absent !== undefined)
    throw refused(`has no numbers to read in ${object.parts[absent].name}`, "name a variable or column");
  return {
    part: owner,
    labels: measurement.labels,
    isFloat32: measurement.isFloat32,
    inputs,
    errors: errors && { part: errors.index as number, kind: errors.kind },
    stale: [
      ...indicesOf([coverage, clipped]),
      ...(errors
        ? []
        : file
            .attendantsOf(owner)
            .errors.filter(({ doubt }) => !doubt)
            .map(({ part }) => part)),
    ],
    flags: indicesOf(flags),
    measurement,
    read(shape, samples) {
      for (const [index, part] of inputs.entries()) block.set(part, samples[index]);
      const measured = naming(name, () => measurement.readAll(runsOf(wholeBox(shape)), errors ? ["variance"] : []));
      block.clear();
      return measured;
    },
  };
}

const placeOf = ({ shape, dimensions }: Part) => ({ shape, dimensions });

function liesOn({ shape, dimensions }: Part, owner: Part): boolean {
  if (shape.length === 0) return false;
  if (dimensions?.length) return dimensions.every((name) => owner.dimensions?.includes(name));
  return sameShape(shape, owner.shape.slice(-shape.length));
}

/** The labels of a measurement whose flags have been counted. */
export function withCounts({ labels, measurement }: ObjectMeasurement, counts: number[], name: string): Labels {
  return naming(name, () => withFlagCounts(labels, measurement, counts));
}

/** The one array that an object is, or the first image or the flux of a whole file, from an object that has its samples. */
export function arrayOfObject(object: PythonObject, name: string): NdArray & Partial<FileLabels> {
  const { parts, samples = [] } = object;
  const floatsOf = (part: number) => {
    const { data } = samples[part] as NdArray;
    return data instanceof Uint8Array ? Float64Array.from(data) : data;
  };
  if (object.form === "plain" && !unitOfPart(parts[0])) return { data: floatsOf(0), shape: parts[0].shape };
  const own = firstOf(openObject(object, name), name);
  const { shape } = own.labels;
  const { data, variance, flags } = own.read(shape, own.inputs.map(floatsOf));
  const labels = withCounts(
    own,
    flags.map(({ count }) => count),
    name,
  );
  return withLabels({ data, shape, ...(variance && { variance: { data: variance, shape } }) }, labels);
}

/** The labels of that array alone. */
export function labelsOfObject(object: PythonObject, name: string): FileLabels {
  return firstOf(openObject(object, name), name).labels;
}

function firstOf({ object, measurements, open }: OpenObject, name: string): ObjectMeasurement {
  if (measurements.length === 1 || (measurements.length > 1 && object.form === "fits")) return open(measurements[0]);
  const names = measurements.map((part) => object.parts[part].name).join(", ");
  return naming(name, () => {
    const example = JSON.stringify(object.parts[measurements[0] ?? 0]?.name ?? "name");
    throw refused(
      names ? `has several arrays: ${names}` : "has no array of measurements",
      `open one, as in ${name}[${example}]`,
    );
  });
}

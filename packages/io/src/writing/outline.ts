// All that goes in a file with an array: its labels, the user's extras, its companions and its flags.
import type { ArrayInput, FloatArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  type CompanionName,
  type Companions,
  correlationToText,
  formatShape,
  sameShape,
  toArray,
} from "@nanvolve/core/internal";
import type { Encoder } from "../contents/format.js";
import {
  type Extra,
  type FilledExtra,
  type Outline,
  type Output,
  type OutputLabels,
  toOutput,
} from "../contents/output.js";
import type { FlagsSource, WriteOptions } from "../contents/types.js";
import {
  companionExtra,
  companionSamples,
  companionsLeft,
  flagsExtra,
  flagsOn,
  hasFilled,
  withOwnersName,
} from "./companions.js";
import { extrasOf } from "./extras.js";
import { headerFor } from "./formats.js";

/** Whether a format holds further arrays beside one of this shape. */
export const hasRoom = (encoder: Encoder, shape: readonly number[]) =>
  Boolean(encoder.takesExtras) && (encoder.family !== "text" || shape.length === 1);

/** Whether it can hold an array's flags. A TIFF's bands all have one type. */
export const takesFlags = (encoder: Encoder, shape: readonly number[]) =>
  hasRoom(encoder, shape) && encoder.family !== undefined;

const FAMILIES: Record<string, Encoder["family"]> = {
  fits: "fits",
  netcdf: "variables",
  zarr: "variables",
  text: "text",
};

export const isOwnFamily = (encoder: Encoder, format: string | undefined) =>
  encoder.family !== undefined && encoder.family === FAMILIES[format ?? ""];

/** `isFilled` tells that some of the samples that flags marked have values again. */
export function outlineOf(
  encoder: Encoder,
  labels: OutputLabels,
  isFloat32: boolean,
  extras: Extra[],
  isFilled: boolean,
): Outline {
  const { source, shape } = labels;
  const keepsBeam = encoder.family === "fits" || encoder.family === "variables";
  const correlation = labels.correlation ?? (keepsBeam ? undefined : labels.ofBeam());
  const flags = source?.flags ?? [];
  // Read again, the flags would be taken by the rule of the new file, and would empty what has been filled.
  const flagsApplied =
    flags.length > 0 && (isFilled || !isOwnFamily(encoder, source?.format) || flags.some((own) => !own.isOwnRule));
  const marks = { correlation: correlation && correlationToText(correlation, shape.length), flagsApplied };
  const isPlainText = encoder.family === "text" && !encoder.keepsMarks;
  // Where there is no place for the mark, flags get a name that is not taken unasked.
  const isRenamed = (extra: Extra) => extra.role === "flags" && flagsApplied && isPlainText;
  const isCrowded = shape.length === 1 && extras.some(({ role }) => !role);
  const named = extras
    .map((extra) => (isRenamed(extra) ? { ...extra, name: `${labels.name || "value"}_flags` } : extra))
    .map((extra) => (isCrowded ? withOwnersName(extra, labels) : extra));
  return { ...labels, correlation, header: headerFor(encoder, labels), isFloat32, extras: named, marks };
}

/** What goes beside a variance that has a file of its own. Independent noise needs nothing. */
export const correlationNote = ({ correlation, marks }: Outline) =>
  correlation?.length ? new TextEncoder().encode(`${marks.correlation}\n`) : undefined;

/** An array to write, and those of its companions for which the format has no room. */
export function outputFor(
  encoder: Encoder,
  input: ArrayInput,
  options: WriteOptions,
): { output: Output; beside: [CompanionName, NdArray][] } {
  const { data, ...labels } = toOutput(input);
  const given = extrasOf(options.extras, labels, encoder);
  const own = input as Companions<ArrayInput>;
  const arrays: Companions = {};
  const names = companionsLeft((name) => "shape" in input && own[name] !== undefined, labels, given);
  for (const name of names) arrays[name] = checkedCompanion(own[name] as ArrayInput, name, labels.shape);
  const isInside = hasRoom(encoder, labels.shape);
  const companions = (isInside ? names : []).map((name): FilledExtra => {
    const extra = companionExtra(labels, name, arrays[name]?.data.BYTES_PER_ELEMENT === 4);
    return { ...extra, data: companionSamples(extra, { data, ...arrays }) };
  });
  const isFree = ({ name }: FlagsSource) => !given.some((extra) => extra.name.toLowerCase() === name.toLowerCase());
  const flags = (takesFlags(encoder, labels.shape) ? (labels.source?.flags ?? []) : [])
    .filter(isFree)
    .flatMap((source) => {
      const values = flagsOn(source, labels);
      return values ? { source, extra: { ...flagsExtra(source), data: values } } : [];
    });
  const isFilled = flags.some(({ source, extra }) => hasFilled(extra.data, source, data));
  const extras = [...companions, ...flags.map(({ extra }) => extra), ...given];
  const outline = outlineOf(encoder, labels, data.BYTES_PER_ELEMENT === 4, extras, isFilled);
  const beside = isInside ? [] : names.map((name): [CompanionName, NdArray] => [name, arrays[name] as NdArray]);
  return { output: { ...outline, data, extras: outline.extras as FilledExtra[] }, beside };
}

function checkedCompanion(input: ArrayInput, name: string, shape: number[]): { data: FloatArray; shape: number[] } {
  const array = toArray(input, `array.${name}`);
  if (sameShape(array.shape, shape)) return array;
  const rule = `has shape ${formatShape(array.shape)}, but must have the data's, ${formatShape(shape)}`;
  throw new ArgumentError(`array.${name}`, input, rule);
}

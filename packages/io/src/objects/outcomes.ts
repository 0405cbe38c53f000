// What Python needs to put an object together around an array that a call made.
import { COMPANIONS, type CompanionName, companionLabels, correlationToText } from "@nanvolve/core/internal";
import { type ErrorKind, MARKS } from "../contents/parts.js";
import type { ObjectMeasurement, OpenObject } from "./open.js";
import type { Grid, Made, Outcome } from "./types.js";

/** The power of the values' unit that errors of each kind are in. */
const POWERS: Record<ErrorKind, number> = { sigma: 1, variance: 2, ivar: -2 };

export type OutputName = "values" | "errors" | CompanionName;

/** A call's result, on the axes of the Python array. */
export interface Result extends Pick<Made, "labels" | "void">, Pick<Outcome, "shape"> {
  grid?: Pick<Grid, "axes" | "changed">;
}

export function outcomeOf(
  { form }: OpenObject,
  source: ObjectMeasurement,
  result: Result,
  output: OutputName,
): Outcome {
  const { labels, shape } = result;
  const { correlation, history = [], unit, coords } = labels;
  const role = output === "values" || output === "errors" ? output : "companion";
  const errors = output === "errors" ? source.errors : undefined;
  const power = errors ? POWERS[errors.kind] : role === "companion" ? COMPANIONS[output as CompanionName].unitPower : 1;
  const marks: Outcome["marks"] = {};
  if (role === "values" && correlation) marks[MARKS.correlation] = correlationToText(correlation, labels.shape.length);
  if (role === "values" && (source.flags.length > 0 || form.parts[source.part].attributes[MARKS.flagsApplied]))
    marks[MARKS.flagsApplied] = "true";
  // Errors that came in another unit go back in the values'.
  const isConverted = errors && unit !== "" && form.parts[errors.part].unit !== (power === 1 ? unit : undefined);
  const outcome: Outcome = {
    shape,
    power: errors && unit === "" ? 1 : power,
    unit: unit === source.labels.unit && !isConverted ? undefined : unit,
    history: history.slice(source.labels.history?.length ?? 0),
    marks,
    grid: result.grid && { ...result.grid, x: shape.length === 1 ? { data: coords[0], shape } : undefined },
  };
  if (!form.describe) return outcome;
  const own = role === "companion" ? companionLabels(labels, output as CompanionName) : labels;
  const made: Made = { labels: own, part: errors?.part ?? source.part, owner: source.part, role, void: result.void };
  return { ...outcome, ...form.describe(made, outcome) };
}

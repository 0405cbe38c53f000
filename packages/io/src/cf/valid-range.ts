// Whether a variable's valid range can be believed. CF gives it in stored numbers, but many files give it in values.

import type { FloatArray } from "@nanvolve/core";
import { option, say, sizeOf } from "@nanvolve/core/internal";
import { type Box, wholeBox } from "../contents/stored.js";
import type { Variable } from "../contents/variables.js";
import { refused } from "../validation/errors.js";
import { numbersOf } from "./dataset.js";
import type { Packing } from "./packing.js";
import { inCfSpelling } from "./spellings.js";

export interface Unpacked {
  data: FloatArray;
  /** The number of gaps that the valid range made. */
  outside: number;
}

const KEYS = ["valid_range", "valid_min", "valid_max"];

/** A variable of more samples than this is judged from patches of it. */
const MOST_SURVEYED = 2 ** 22;
const [PATCHES, PATCH_SIDE] = [48, 32];

/**
 * Gives the check of each box that is read. A box in which the range blanks most may be only an ocean or a night, so the
 * verdict is that of the whole variable, and is the same however it is cut.
 */
export function rangeCheckOf(
  variable: Variable,
  packing: Packing,
  read: (box: Box) => Unpacked,
): (found: Unpacked) => void {
  let isSound = false;
  const refuse = (fault: string) => {
    const choices = [
      ...(packing.scale === 1 && packing.offset === 0
        ? []
        : [say`pass ${option("validRange", "values")} if it is in unpacked values`]),
      say`pass ${option("validRange", "ignore")} to keep every value`,
      say`${option("validRange", "stored")} if it is right`,
    ];
    return refused(
      `gives ${variable.name} a valid range of ${packing.valid?.join(" to ")}, which ${fault}`,
      ...choices,
    );
  };
  return (found) => {
    if (found.outside === 0 || isSound) return;
    if (isInValues(inCfSpelling(variable), packing))
      throw refuse("is not of the type of its stored numbers, and would blank some");
    if (excessOf(found) <= 0) return;
    const isWhole = found.data.length === sizeOf(variable.shape);
    const excess = isWhole ? 1 : patchesOf(variable.shape).reduce((sum, box) => sum + excessOf(read(box)), 0);
    if (excess > 0) throw refuse("would blank most of its values");
    isSound = true;
  };
}

/** By how many the samples that were blanked outnumber those that remain. */
function excessOf({ data, outside }: Unpacked): number {
  let kept = 0;
  for (let i = 0; i < data.length; i++) if (!Number.isNaN(data[i])) kept++;
  return outside - kept;
}

/** Whether packed integers have a range that is of floats, or that their type cannot hold. */
function isInValues(variable: Variable, { scale, offset }: Packing): boolean {
  const { type, types } = variable;
  if (type[0] === "f" || (scale === 1 && offset === 0)) return false;
  const isForeign = (end: number) => !Number.isInteger(end) || Math.abs(end) > 256 ** Number(type[1]);
  return KEYS.some((key) => types?.[key]?.[0] === "f" || numbersOf(variable, key).some(isForeign));
}

/** Boxes that are spread evenly over every axis, by steps that share no period. */
function patchesOf(shape: number[]): Box[] {
  if (sizeOf(shape) <= MOST_SURVEYED) return [wholeBox(shape)];
  const sides = shape.map((length, axis) => (axis < shape.length - 2 ? 1 : Math.min(length, PATCH_SIDE)));
  return Array.from({ length: PATCHES }, (_, n) => ({
    first: shape.map((length, axis) =>
      Math.floor((((n + 0.5) * 2 ** ((axis + 1) / (shape.length + 1))) % 1) * (length - sides[axis] + 1)),
    ),
    shape: sides,
  }));
}

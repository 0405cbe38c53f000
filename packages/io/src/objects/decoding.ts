// From a DataArray's numbers to its values. xarray may have applied some of its attributes already, or none.
import type { FloatArray } from "@nanvolve/core";
import { option, say } from "@nanvolve/core/internal";
import { PACKING_ATTRIBUTES, type Packing, packingOf, unpack } from "../cf/packing.js";
import { rangeCheckOf } from "../cf/valid-range.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { Variable } from "../contents/variables.js";
import { refused } from "../validation/errors.js";
import type { ObjectPart } from "./types.js";

/** Outside its valid range, a variable has at most this many codes, such as those for land and for cloud. */
const MOST_CODES = 8;

/** Decodes in place. Undefined where the numbers are the values. */
export function decoderOf(
  variable: Variable,
  { encoding }: ObjectPart,
  { validRange }: ReadOptions,
): ((data: FloatArray) => void) | undefined {
  const isStored = PACKING_ATTRIBUTES.some((key) => key in variable.attributes);
  const packing = packingOf(variable, validRange);
  if (!isStored && !packing.valid) return undefined;
  if (packing.valid && encoding && !isStored && validRange !== "values")
    packing.valid = scaled(packing.valid, encoding);
  // Only the block at hand can be looked at.
  const check = rangeCheckOf(variable, packing, () => ({ data: new Float64Array(0), outside: 0 }));
  return (data) => {
    if (!validRange && !encoding && !isStored) checkRangeHolds(variable, packing, data);
    const outside = unpack(data, packing);
    if (!validRange) check({ data, outside });
  };
}

/** A range of stored numbers, as one of the values that xarray made of them. One with fractions is of values already. */
function scaled(
  range: [number, number],
  { scale_factor = 1, add_offset = 0 }: Record<string, number>,
): [number, number] {
  if ((scale_factor === 1 && add_offset === 0) || range.some((end) => Math.round(end) !== end)) return range;
  // Half a step allows for the rounding of the values.
  const ends = [range[0] - 0.5, range[1] + 0.5].map((end) => end * scale_factor + add_offset);
  return [Math.min(...ends), Math.max(...ends)];
}

/** Arithmetic in xarray drops a variable's encoding but keeps its attributes, so anomalies may have their source's range. */
function checkRangeHolds({ name }: Variable, { valid }: Packing, data: FloatArray): void {
  const [low, high] = valid as [number, number];
  const codes = new Set<number>();
  for (let i = 0; i < data.length && codes.size <= MOST_CODES; i++)
    if (data[i] < low || data[i] > high) codes.add(data[i]);
  if (codes.size <= MOST_CODES) return;
  throw refused(
    `has many values outside the valid range of ${name || "its attributes"}, ${low} to ${high}, which may be left from other data`,
    say`pass ${option("validRange", "ignore")} to keep every value`,
    say`${option("validRange", "values")} to make them gaps`,
  );
}

import { multiples, outerSum, rowStarts } from "../../../arrays/shape.js";
import type { DirectLoop } from "../../plan/capabilities.js";
import type { Address } from "./address.js";
import type { LoopContext } from "./passes.js";

/** Lists where each of the loop's groups of rows starts. The last group may overlap the one before. */
export function storeGroups(
  { arena, geometry: { strides } }: LoopContext,
  box: readonly number[],
  { axis, height }: Pick<DirectLoop, "axis" | "height">,
): [rows: Address, rowCount: number] {
  const starts = outerSum(
    box
      .slice(0, -1)
      .map((length, other) =>
        other === axis
          ? multiples(Math.ceil(length / height), height).map((i) => Math.min(i, length - height) * strides[axis])
          : multiples(length, strides[other]),
      ),
  );
  return [arena.storeIntegers(starts), starts.length];
}

/** A box within a padded tile, as the inner loops take it: the list of its rows' starts, their number, and their width. */
export type Rows = readonly [rows: Address, rowCount: number, width: number];

export function storeRows({ arena, geometry }: LoopContext, box: readonly number[]): Rows {
  const starts = rowStarts(box, geometry.strides);
  return [arena.storeIntegers(starts), starts.length, box[box.length - 1]];
}

import { multiples, outerSum } from "../arrays/shape.js";
import type { Address } from "../backend/routines.js";
import type { DirectLoop } from "../plan/direct-loop.js";
import type { Workspace } from "../tile/workspace.js";

/** Writes the sums of a box of outputs at the start of a plane. */
export type BoxSums = (source: Address, target: Address) => void;

/** Lists where each of the loop's groups of rows starts. The last group may overlap the one before. */
export function storeGroups(
  { arena, geometry: { strides } }: Workspace,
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

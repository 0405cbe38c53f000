import { addScaled, dot } from "./vectors.js";

/** A vector that is 0 outside one stretch, as a narrow line is in a long spectrum. `data[0]` is its entry `from`. */
export interface Patch {
  readonly from: number;
  readonly data: Float64Array;
}

const endOf = ({ from, data }: Patch) => from + data.length;

/** A view of the entries from `from` up to, but without, `to`. The patch must cover them. */
const part = (patch: Patch, from: number, to: number) => patch.data.subarray(from - patch.from, to - patch.from);

export function dotPatches(a: Patch, b: Patch): number {
  const [from, to] = [Math.max(a.from, b.from), Math.min(endOf(a), endOf(b))];
  return from < to ? dot(part(a, from, to), part(b, from, to)) : 0;
}

/** sum += factor · patch, where `sum` covers the patch. */
export function addPatch(sum: Patch, patch: Patch, factor: number): void {
  addScaled(part(sum, patch.from, endOf(patch)), patch.data, factor);
}

/** Zeros over the shortest stretch that covers all of `patches`. */
export function zerosOver(patches: readonly Patch[]): Patch {
  const filled = patches.filter(({ data }) => data.length > 0);
  if (filled.length === 0) return { from: 0, data: new Float64Array(0) };
  const from = Math.min(...filled.map((patch) => patch.from));
  return { from, data: new Float64Array(Math.max(...filled.map(endOf)) - from) };
}

/** The same vector over a stretch that covers `others` too. It is `patch` itself if that does already. */
export function widened(patch: Patch, ...others: Patch[]): Patch {
  if (others.every((other) => other.from >= patch.from && endOf(other) <= endOf(patch))) return patch;
  const wider = zerosOver([patch, ...others]);
  addPatch(wider, patch, 1);
  return wider;
}

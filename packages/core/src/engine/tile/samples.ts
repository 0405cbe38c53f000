// Sorts a loaded tile's samples into valid and missing. This is the only place that knows what makes a gap.

import { rescaleWeights } from "../../arrays/weights.js";
import type { Address } from "../backends/common/address.js";
import type { Source } from "../backends/common/passes.js";
import type { Placement } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";
import { leavesPadding, listPadding, markIgnoredPadding } from "./padding.js";
import { paddingOf, travelsAsFloat32 } from "./slot.js";
import type { Workspace } from "./workspace.js";

/** Samples taken out of a padded tile, which holds zeros in their places. */
export interface Extracted {
  positions: number[];
  amounts: number[];
}

/** A padded tile ready to be summed, and the samples of it that are not finite. */
export interface Signal extends Source {
  nonFinite?: Extracted;
  /** Samples up to this size leave few of an FFT's sums in doubt, if that is known. */
  harmless?: number;
}

export interface Samples {
  /** x, or w·x with weights; 0 where missing. */
  values: Signal;
  /** w; 0 where missing. */
  weights?: Signal;
  /** The variance of x; 0 where missing. */
  variance?: Signal;
  /** The positions of the missing samples: gaps, unless they were filled, and ignored padding. */
  missing(): Listed;
  /** Present if the tile has ignored padding that need not be listed. Then this has the other missing samples. */
  inside?: Listed & { place: Placement };
  /** The positions of the gaps alone, ascending, if there are any and an option asks where they were. */
  gaps?: Listed;
}

export interface Listed {
  list: Address;
  count: number;
}

export const allocateLargest = ({ arena }: Workspace) => arena.allocate(1);
const allocateColumns = ({ arena, geometry: { padded } }: Workspace) =>
  arena.allocateIntegers(padded[padded.length - 1]);

export function sortSamples(space: Workspace, place: Placement): Samples {
  const { arena, geometry, plan } = space;
  const { nanTreatment, preserveNan, fillValue } = plan.problem;
  const values = unpack(space, place, "values") as Address;
  const mask = unpack(space, place, "mask");
  const weights = unpack(space, place, "weights");
  const variance = unpack(space, place, "variance");
  const list = space.scratch.list("missing");
  const largest = space.once.get(allocateLargest);
  const setListed = (address: Address | undefined, count: number, value: number) => {
    const { f64, i32 } = arena;
    if (address !== undefined) for (let i = 0; i < count; i++) f64[address + i32[2 * list + i]] = value;
  };

  if (mask !== undefined) arena.routines.blankSamples(values, mask, geometry.paddedSize, true);
  if (weights !== undefined) arena.routines.blankSamples(values, weights, geometry.paddedSize, false);
  if (paddingOf(plan, "values") !== 0) markIgnoredPadding(space, place, space.view(values), 0);
  let count = arena.routines.extractGaps(values, geometry.paddedSize, list, 0, largest);

  let gaps: Samples["gaps"];
  if (count > 0 && (preserveNan || nanTreatment === "propagate")) {
    gaps = { list: space.scratch.list("gaps"), count };
    arena.i32.copyWithin(2 * gaps.list, 2 * list, 2 * list + count);
  }
  if (count > 0 && nanTreatment === "fill") {
    setListed(values, count, fillValue);
    setListed(variance, count, 0);
    arena.f64[largest] = Math.max(arena.f64[largest], Math.abs(fillValue));
    count = 0;
  }
  // Ignored padding is listed only when it is asked for, and perhaps never.
  const withPadding = () => ({ list, count: listPadding(space, place, list, count) });
  const inside = weights === undefined && leavesPadding(space, place) ? { list, count, place } : undefined;
  let missing = inside ? undefined : withPadding();
  if (weights !== undefined) markIgnoredPadding(space, place, space.view(weights), 0);
  setListed(weights, count, 0);
  setListed(variance, count, 0);

  const weighting = weights === undefined ? undefined : applyWeights(space, values, weights);
  const isMeasured = weights === undefined && Number.isFinite(arena.f64[largest]);
  return {
    values: isMeasured ? { address: values, largest: arena.f64[largest] } : signalOf(space, values),
    weights: weighting,
    variance: variance === undefined ? undefined : signalOf(space, variance),
    missing: () => (missing ??= withPadding()),
    inside,
    gaps,
  };
}

/** Takes out every sample that is not finite, and gives the largest magnitude left. */
function extractNonFinite(samples: Float64Array): Extracted & { largest: number } {
  const positions: number[] = [];
  const amounts: number[] = [];
  let largest = 0;
  for (let i = 0; i < samples.length; i++) {
    const magnitude = Math.abs(samples[i]);
    if (magnitude <= largest) continue;
    if (magnitude <= Number.MAX_VALUE) largest = magnitude;
    else {
      positions.push(i);
      amounts.push(samples[i]);
      samples[i] = 0;
    }
  }
  return { positions, amounts, largest };
}

/** Spreads an input's packed rows over a padded tile, with their padding. */
function unpack(space: Workspace, place: Placement, name: InputName): Address | undefined {
  const { arena, geometry, plan } = space;
  if (!plan.inputs.includes(name)) return undefined;
  const { packed, left, outside } = place.columns;
  const width = packed + outside.length;
  const address = space.input(name);
  const isFloat32 = travelsAsFloat32(plan, name);
  if (outside.length === 0 && !isFloat32) return address;
  const table = storeColumns(space, place);
  arena.routines.spreadRows(
    address,
    isFloat32,
    geometry.paddedSize / width,
    width,
    left,
    packed,
    table,
    paddingOf(plan, name),
  );
  return address;
}

/** The table of margins that `spreadRows` takes. */
export function storeColumns(space: Workspace, { columns }: Placement): Address {
  const table = space.once.get(allocateColumns);
  space.arena.i32.set(columns.outside, 2 * table);
  return table;
}

/** Measures a padded tile, and takes out the samples that are not finite. */
export function signalOf(space: Workspace, address: Address): Signal {
  const { arena, geometry } = space;
  const [list, largest] = [space.scratch.list("doubts"), space.once.get(allocateLargest)];
  const count = arena.routines.extractGaps(address, geometry.paddedSize, list, 0, largest);
  if (count === 0 && Number.isFinite(arena.f64[largest])) return { address, largest: arena.f64[largest] };
  for (const position of arena.integers(list, count)) arena.f64[address + position] = Number.NaN;
  const nonFinite = extractNonFinite(space.view(address));
  return { address, largest: nonFinite.largest, nonFinite };
}

function applyWeights(space: Workspace, values: Address, address: Address): Signal {
  const measured = signalOf(space, address);
  const largest = rescaleWeights(space.view(address), measured.largest);
  space.arena.routines.multiply(values, address, 1, values, space.geometry.paddedSize);
  return { address, largest };
}

// Sorts a loaded tile's samples into valid and missing. This is the only place that knows what makes a gap.

import type { Address } from "../backends/common/address.js";
import type { Source } from "../backends/common/passes.js";
import { fillOutside, type Placement } from "../problem/geometry.js";
import type { InputName } from "../problem/inputs.js";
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
}

export interface Samples {
  /** x, or w·x with weights; 0 where missing. */
  values: Signal;
  /** w; 0 where missing. */
  weights?: Signal;
  /** The variance of `values`. */
  variance?: Signal;
  /** The positions of the missing samples: gaps, unless they were filled, and ignored padding. */
  missing: { list: Address; count: number };
  /** A padded tile with 1 at each gap, if there are any and an option asks where they were. */
  gaps?: Address;
}

const allocateLargest = ({ arena }: Workspace) => arena.allocate(1);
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
    if (address !== undefined)
      for (const position of arena.integers(list, count)) arena.f64[address + position] = value;
  };

  if (mask !== undefined) markMasked(space.view(values), space.view(mask));
  if (weights !== undefined) markWeightless(space.view(values), space.view(weights));
  // Ignored padding waits only where an option must tell it from the gaps.
  const isApart = preserveNan || nanTreatment === "propagate" || nanTreatment === "fill";
  if (!isApart) markIgnoredPadding(space, place, values);
  let count = arena.routines.extractGaps(values, geometry.paddedSize, list, 0, largest);

  let gaps: Address | undefined;
  if (count > 0 && (preserveNan || nanTreatment === "propagate")) {
    gaps = space.scratch.buffer("gaps");
    arena.routines.markGaps(gaps, geometry.paddedSize, 0, list, count, 1);
  }
  if (count > 0 && nanTreatment === "fill") {
    setListed(values, count, fillValue);
    setListed(variance, count, 0);
    arena.f64[largest] = Math.max(arena.f64[largest], Math.abs(fillValue));
    count = 0;
  }
  if (isApart && markIgnoredPadding(space, place, values))
    count = arena.routines.extractGaps(values, geometry.paddedSize, list, count, largest);
  setListed(weights, count, 0);
  setListed(variance, count, 0);

  if (weights !== undefined) {
    multiply(space.view(values), space.view(weights), 1);
    if (variance !== undefined) multiply(space.view(variance), space.view(weights), 2);
  }
  const isMeasured = weights === undefined && Number.isFinite(arena.f64[largest]);
  return {
    values: isMeasured ? { address: values, largest: arena.f64[largest] } : signalOf(space, values),
    weights: weights === undefined ? undefined : signalOf(space, weights),
    variance: variance === undefined ? undefined : signalOf(space, variance),
    missing: { list, count },
    gaps,
  };
}

/** Takes out every sample whose magnitude is not `limit` or less, and gives the largest magnitude left. */
export function extractAbove(samples: Float64Array, limit: number): Extracted & { largest: number } {
  const positions: number[] = [];
  const amounts: number[] = [];
  let largest = 0;
  for (let i = 0; i < samples.length; i++) {
    const magnitude = Math.abs(samples[i]);
    if (magnitude <= largest) continue;
    if (magnitude <= limit) largest = magnitude;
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
  const table = space.once.get(allocateColumns);
  arena.i32.set(outside, 2 * table);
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

function signalOf(space: Workspace, address: Address): Signal {
  const nonFinite = extractAbove(space.view(address), Number.MAX_VALUE);
  return { address, largest: nonFinite.largest, nonFinite };
}

function markMasked(values: Float64Array, mask: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (mask[i] !== 0) values[i] = Number.NaN;
}

function markWeightless(values: Float64Array, weights: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (!(weights[i] > 0)) values[i] = Number.NaN;
}

/** Puts NaN in the padding of each axis whose boundary is "ignore", and tells whether the tile has any. */
function markIgnoredPadding(space: Workspace, { first }: Placement, values: Address): boolean {
  const { boundary, dataShape } = space.plan.problem;
  const { padded } = space.geometry;
  let hasPadding = false;
  for (let axis = 0; axis < padded.length; axis++) {
    const from = -first[axis];
    const to = from + dataShape[axis];
    if (boundary[axis] !== "ignore" || (from <= 0 && to >= padded[axis])) continue;
    fillOutside(space.view(values), padded, axis, from, to, Number.NaN);
    hasPadding = true;
  }
  return hasPadding;
}

function multiply(samples: Float64Array, weights: Float64Array, power: 1 | 2): void {
  for (let i = 0; i < samples.length; i++) samples[i] = samples[i] * weights[i] * (power === 2 ? weights[i] : 1);
}

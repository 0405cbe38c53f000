// A kernel on the sphere, and its taps between one row and another.

import { medianStep } from "../../arrays/spacing/median-step.js";
import { distinctOf } from "../../arrays/spacing/order.js";
import { cosineOf, type Globe } from "../../grids/globe.js";
import { gaussianOnGrid, NARROW, REACH } from "../../kernels/gaussian-on-grid.js";
import { measureCells, RADIANS_PER_DEGREE } from "../../labels/cells.js";
import { decayOver, squaredArc } from "../scattered/kernel.js";
import type { Profile } from "../stages/taps.js";

/** A weight that depends only on the great-circle distance d. It is given as the haversine, sin²(d / 2), which is quicker. */
export interface Cap {
  /** The distance in degrees past which it is 0, and that distance's haversine. */
  reach: number;
  limit: number;
  /** The weight, which is above 0, at a haversine up to the limit. */
  at(haversine: number): number;
  /** Where it is widened to keep its variance: the factors on distances north and east, in a row at this latitude. */
  shrinkAt?(latitude: number): [north: number, east: number];
  /** It may then reach further along the parallels. */
  reachEast?: number;
}

function haversineOf(degrees: number): number {
  return Math.sin((degrees * RADIANS_PER_DEGREE) / 2) ** 2;
}

const squaredDistance = (haversine: number) => squaredArc(4 * haversine);

/** A Gaussian of this sigma, or a disc of this diameter, in degrees. */
export function capOf(globe: Globe, profile: Profile, width: number): Cap {
  if (profile === "gaussian") return gaussianCap(width, globe);
  return discCap(width, medianStep(globe.latitudes) || medianStep(globe.meridians.longitudes) || width);
}

function reaching(reach: number, at: Cap["at"]): Cap {
  return { reach, limit: reach >= 180 ? Number.POSITIVE_INFINITY : haversineOf(reach), at };
}

/** It reaches 5 sigma, and a sample at just that distance is within. Widths are in degrees. */
function gaussianCap(sigma: number, { latitudes, meridians: { step = 1, longitudes } }: Globe): Cap {
  const factor = 0.5 / (sigma * RADIANS_PER_DEGREE) ** 2;
  const cap = reaching(REACH * sigma, (h) => (h === 0 ? 1 : decayOver(factor * squaredDistance(h))));
  const shrinkOn = (cell: number) => (sigma < NARROW * cell ? sigma / cell / gaussianOnGrid(sigma / cell).sigma : 1);
  const shrinksOf = (latitude: number, height: number): [number, number] => [
    shrinkOn(height),
    shrinkOn(longitudes.length > 1 ? step * cosineOf(latitude) : 0),
  ];
  const distinct = distinctOf(latitudes);
  const heights = measureCells(distinct);
  const shrinks = new Map(Array.from(distinct, (latitude, row) => [latitude, shrinksOf(latitude, heights[row])]));
  const [north, east] = [0, 1].map((own) =>
    [...shrinks.values()].reduce((least, pair) => Math.min(least, pair[own]), 1),
  );
  if (north === 1 && east === 1) return cap;
  const typical = medianStep(latitudes);
  return {
    ...cap,
    reach: cap.reach / north,
    reachEast: cap.reach / Math.min(north, east),
    shrinkAt: (latitude) => shrinks.get(latitude) ?? shrinksOf(latitude, typical),
  };
}

/** A disc of this diameter. A sample covers one `step` of distance, and counts by the share of that inside. */
function discCap(width: number, step: number): Cap {
  const rim = (width + step) / 2;
  const at = (h: number) => Math.min(1, (rim - Math.sqrt(squaredDistance(h)) / RADIANS_PER_DEGREE) / step);
  // A share of under a millionth is the rounding of a sample that only touches the disc.
  return reaching(rim - 1e-6 * step, at);
}

export function squaredCap(cap: Cap): Cap {
  return { ...cap, at: (h) => cap.at(h) ** 2 };
}

/** Between two latitudes, the haversine of a distance is `base` + `factor` times that of the difference in longitude. */
function rowPairOf({ shrinkAt }: Cap, first: number, second: number): { base: number; factor: number } {
  const [[north, east], [otherNorth, otherEast]] = shrinkAt ? [shrinkAt(first), shrinkAt(second)] : UNSHRUNK;
  return {
    base: haversineOf((first - second) * Math.sqrt(north * otherNorth)),
    factor: cosineOf(first) * cosineOf(second) * east * otherEast,
  };
}

const UNSHRUNK = [
  [1, 1],
  [1, 1],
];

/** For each of these ascending latitudes, the first and the last that the cap reaches from it. */
export function rowsInReach(latitudes: Float64Array, { reach }: Pick<Cap, "reach">): [first: number, last: number][] {
  let [first, last] = [0, 0];
  return Array.from(latitudes, (latitude) => {
    while (latitude - latitudes[first] > reach) first++;
    while (latitudes[last + 1] - latitude <= reach) last++;
    return [first, last];
  });
}

/** The taps between rows, on slots that are `step` degrees apart. They are the same eastward and westward. */
export class RowTaps {
  /** The tap for each distance in slots, from 0, as `between` last left them. */
  readonly taps: Float64Array;
  private readonly haversines: Float64Array;
  private readonly passesHalfTurn: boolean;

  constructor(
    private readonly cap: Cap,
    step: number,
    farthest: number,
  ) {
    this.taps = new Float64Array(farthest + 1);
    this.haversines = this.taps.map((_, slots) => haversineOf(slots * step));
    this.passesHalfTurn = farthest * step > 180.000001;
  }

  /** Fills `taps`, and returns how many there are. Past half a turn slots come closer again, so some between may be 0. */
  between(first: number, second: number): number {
    const { cap, taps, haversines } = this;
    const { base, factor } = rowPairOf(cap, first, second);
    let count = 0;
    for (let slots = 0; slots < taps.length; slots++) {
      const haversine = base + factor * haversines[slots];
      const isWithin = haversine <= cap.limit;
      if (!isWithin && !this.passesHalfTurn) break;
      taps[slots] = isWithin ? cap.at(haversine) : 0;
      if (isWithin) count = slots + 1;
    }
    return count;
  }
}

/** The greatest difference of longitude, in degrees, that the cap spans about any of these ascending latitudes. */
export function longitudeReach(latitudes: Float64Array, cap: Cap): number {
  const reach = cap.reachEast ?? cap.reach;
  const highest = Math.max(-latitudes[0], latitudes[latitudes.length - 1]);
  if (highest + reach >= 90) return 180;
  return Math.asin(Math.sin(reach * RADIANS_PER_DEGREE) / cosineOf(highest)) / RADIANS_PER_DEGREE;
}

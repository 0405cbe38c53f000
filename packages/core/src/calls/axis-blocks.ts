// How one axis is cut into blocks, and where those lie.
import { stridesOf } from "../arrays/shape.js";
import { breaksOf, usualStep } from "../arrays/spacing/breaks.js";
import { directionOf } from "../arrays/spacing/order.js";
import { roleOf } from "../labels/axes.js";
import { beamArea, beamInDegrees } from "../labels/beam.js";
import { continuous } from "../labels/cells.js";
import type { AxisChange, Labels } from "../labels/types.js";

/** Blocks of `factor` samples. Absent rows, and those that a last partial block lacks, take up room in them as gaps would. */
export interface AxisBlocks {
  factor: number;
  /** Where each block starts, and then the axis's length. */
  starts: Int32Array;
  /** Where rows are absent: each sample's place on the axis with those put back, and each block's number on it. */
  absent?: { places: Float64Array; numbers: number[] };
}

/** Blocks with no row at all are left out where they would make the result this many times as long as the data. */
const MOST_GROWTH = 10;

export function axisBlocksOf(labels: Labels, axis: number, factor: number): AxisBlocks {
  const length = labels.shape[axis];
  const places = placesOf(labels, axis);
  if (!places) {
    const starts = new Int32Array(Math.ceil(length / factor) + 1);
    for (let block = 0; block < starts.length; block++) starts[block] = Math.min(block * factor, length);
    return { factor, starts };
  }
  const keepsEmpty = places[length - 1] / factor < MOST_GROWTH * length;
  const [starts, numbers] = [[0], [0]];
  for (let i = 1; i < length; i++) {
    const own = Math.floor(places[i] / factor);
    while (numbers[numbers.length - 1] < own) {
      numbers.push(keepsEmpty ? numbers[numbers.length - 1] + 1 : own);
      starts.push(i);
    }
  }
  return { factor, starts: Int32Array.from([...starts, length]), absent: { places, numbers } };
}

/** Undefined if no row is absent. Levels may lie at any distances. */
function placesOf({ coords, axisInfo }: Labels, axis: number): Float64Array | undefined {
  const info = axisInfo[axis];
  if ((info.kind !== "number" && info.kind !== "date") || roleOf(info) === "vertical") return undefined;
  const x = continuous(coords[axis], info);
  const breaks = directionOf(x) === 0 ? [] : breaksOf(x);
  if (breaks.length === 0) return undefined;
  const places = new Float64Array(x.length).fill(1, 1);
  for (const { after, step } of breaks)
    places[after + 1] = Math.round(Math.abs(x[after + 1] - x[after]) / meanStep(x, after, step));
  for (let i = 1; i < x.length; i++) places[i] += places[i - 1];
  return places;
}

/** The mean of the ordinary steps around a break. Over a long one, months and rounded times would drift from their median. */
function meanStep(x: Float64Array, after: number, usual: number): number {
  let [sum, count] = [0, 0];
  for (let i = Math.max(0, after - 24); i < Math.min(x.length - 1, after + 25); i++) {
    const step = Math.abs(x[i + 1] - x[i]);
    if (Math.abs(step - usual) > usual / 2) continue;
    sum += step;
    count++;
  }
  return sum / count || usual;
}

/** What becomes of the axis's labels. A block lies at the mean of its coordinates, with any that it lacks put back. */
export function changeByBlocks(labels: Labels, axis: number, blocks: AxisBlocks, isDropped: boolean): AxisChange {
  const { factor, starts, absent } = blocks;
  const x = continuous(labels.coords[axis], labels.axisInfo[axis]);
  const coords = new Float64Array(starts.length - 1);
  const isLatitude = roleOf(labels.axisInfo[axis]) === "latitude";
  let isEven = !absent;
  const placeOf = (i: number) => absent?.places[i] ?? i;
  for (let block = 0; block < coords.length; block++) {
    const [start, end] = [starts[block], starts[block + 1]];
    let [sum, count] = [0, 0];
    for (let i = start; i < end; i++) {
      if (Number.isNaN(x[i])) continue;
      sum += x[i];
      count++;
    }
    const present = sum / count;
    if (end - start < factor) {
      const first = (absent?.numbers[block] ?? block) * factor;
      for (let place = first, next = start; place < first + factor; place++) {
        if (next < end && placeOf(next) === place) next++;
        else {
          sum += between(x, placeOf, next, place);
          count++;
        }
      }
    }
    // No row lies past a pole, so a last block that would is left where its samples are.
    const isPastPole = isLatitude && Math.abs(sum / count) > 90 && Math.abs(present) <= 90;
    coords[block] = isPastPole ? present : sum / count;
    isEven &&= !isPastPole;
  }
  const hasBeam = beamsAlong(labels, axis);
  return {
    first: isEven ? (factor - 1) / 2 : Number.NaN,
    step: factor,
    starts,
    coords,
    isDropped,
    indexAt(block) {
      const middle = Math.min((starts[block] + starts[block + 1]) >> 1, x.length - 1);
      const other = hasBeam?.subarray(starts[block], starts[block + 1]).indexOf(1) ?? -1;
      return other < 0 || hasBeam?.[middle] ? middle : starts[block] + other;
    },
  };
}

/** The coordinate of a row that is absent at `place`, before sample `next`. Past the end, the axis goes on as it ended. */
function between(x: Float64Array, placeOf: (i: number) => number, next: number, place: number): number {
  const before = next - 1;
  const step =
    next < x.length
      ? (x[next] - x[before]) / (placeOf(next) - placeOf(before))
      : Math.sign(x[before] - x[0]) * usualStep(x, before - 3, before);
  return x[before] + (place - placeOf(before)) * step;
}

/** Where each plane has a beam of its own: 1 at each index along the axis whose planes are not all blank. */
function beamsAlong({ beam, shape, axisInfo }: Labels, axis: number): Uint8Array | undefined {
  if (!Array.isArray(beam) || axisInfo[axis].role === "sky") return undefined;
  const stride = stridesOf(shape.map((length, own) => (axisInfo[own].role === "sky" ? 1 : length)))[axis];
  const found = new Uint8Array(shape[axis]);
  beam.forEach((own, plane) => {
    if (beamArea(beamInDegrees(own)) > 0) found[Math.floor(plane / stride) % shape[axis]] = 1;
  });
  return found;
}

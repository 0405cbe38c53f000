// What becomes of cells' bounds, an axis's words and auxiliary coordinates when axes are cut, binned or dropped.
import { sizeOf } from "../arrays/shape.js";
import { isLongitude } from "./axes.js";
import { continuous } from "./cells.js";
import type { AuxCoord, AxisChange, AxisInfo } from "./types.js";

/** The old samples that a new one stands for, from `start` up to `end`. Past the old axis's ends there are none. */
function sourcesOf({ starts, indexAt }: AxisChange, sample: number, length: number): [start: number, end: number] {
  if (starts) return [starts[sample], starts[sample + 1]];
  return [Math.max(indexAt(sample), 0), Math.min(indexAt(sample) + 1, length)];
}

/** The words of an axis of text. A block is named by its first and last. */
export function wordsAfter(words: string[], change: AxisChange): string[] {
  return Array.from(change.coords, (_, sample) => {
    const [start, end] = sourcesOf(change, sample, words.length);
    return end - start > 1 ? `${words[start]} to ${words[end - 1]}` : start < end ? words[start] : "";
  });
}

/** Two edges for each new sample, in the order that the old ones had. Undefined if some sample lies past the old axis. */
export function boundsAfter(
  bounds: Float64Array,
  coords: Float64Array,
  info: AxisInfo,
  change: AxisChange,
): Float64Array | undefined {
  const edges = new Float64Array(2 * change.coords.length);
  const run = change.step > 1 ? continuous(coords, info) : undefined;
  const isCircle = isLongitude(info);
  for (let sample = 0; sample < change.coords.length; sample++) {
    const [start, end] = sourcesOf(change, sample, coords.length);
    if (start >= end) return undefined;
    let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
    for (let i = start; i < end; i++) {
      // Longitudes that run on past a seam take their edges along.
      const turns = isCircle ? (run?.[i] ?? change.coords[sample]) - coords[i] : 0;
      low = Math.min(low, bounds[2 * i] + turns, bounds[2 * i + 1] + turns);
      high = Math.max(high, bounds[2 * i] + turns, bounds[2 * i + 1] + turns);
    }
    edges.set(bounds[2 * start] <= bounds[2 * start + 1] ? [low, high] : [high, low], 2 * sample);
  }
  return edges;
}

/**
 * Areas add up over a block, and other coordinates take their mean. One is lost when all its axes are dropped, or when it is
 * a position and one of them is collapsed. `kept` lists the axes that remain.
 */
export function auxCoordsAfter(
  auxCoords: AuxCoord[],
  shape: number[],
  changes: readonly (AxisChange | undefined)[],
  kept: number[],
): AuxCoord[] {
  return auxCoords.flatMap((aux) => {
    const axes = aux.axes.filter((axis) => kept.includes(axis));
    const isCollapsed = aux.axes.some((axis) => changes[axis]?.isDropped && changes[axis].step > 1);
    if (axes.length === 0 || (isCollapsed && aux.role !== "area")) return [];
    const lengths = aux.axes.map((axis) => shape[axis]);
    let { data } = aux;
    aux.axes.forEach((axis, own) => {
      const change = changes[axis];
      if (!change) return;
      data = alongAxis({ ...aux, data }, lengths[own], sizeOf(lengths.slice(own + 1)), change);
      lengths[own] = change.coords.length;
    });
    return { ...aux, axes: axes.map((axis) => kept.indexOf(axis)), data };
  });
}

/** Changes one axis of a coordinate. It has this `length`, and neighbours along it lie `stride` apart. */
function alongAxis(aux: AuxCoord, length: number, stride: number, change: AxisChange): Float64Array {
  const { data, role } = aux;
  const count = change.coords.length;
  const changed = new Float64Array((data.length / length) * count);
  const isCircle = role !== "area" && isLongitude({ ...aux, role });
  for (let sample = 0; sample < count; sample++) {
    const [start, end] = sourcesOf(change, sample, length);
    for (let outer = 0; outer < data.length / (length * stride); outer++) {
      for (let inner = 0; inner < stride; inner++) {
        let [origin, offsets, valid] = [Number.NaN, 0, 0];
        for (let i = start; i < end; i++) {
          const value = data[(outer * length + i) * stride + inner];
          if (Number.isNaN(value)) continue;
          if (valid++ === 0) origin = value;
          offsets += value - origin - (isCircle ? 360 * Math.round((value - origin) / 360) : 0);
        }
        changed[(outer * count + sample) * stride + inner] =
          role === "area" ? origin * valid + offsets : origin + offsets / valid;
      }
    }
  }
  return changed;
}

// A long line is smoothed a segment at a time, so that its working arrays stay in the cache.

import { firstWhere } from "../../arrays/search.js";
import { indexOf, mapCells, type Nodes, type Stretches } from "./nodes.js";
import type { Weighting } from "./weighting.js";

const SEGMENT = 2 ** 14;
/** A segment is eight windows long, or this if that is less, to spare memory. It is never shorter than one. */
const LONG_SEGMENT = 2 ** 21;

/** Each segment has some of the outputs, `least` of them or more, and the nodes that their windows reach. */
export function segmentsOf(nodes: Nodes, weighting: Weighting, least = SEGMENT): Nodes[] {
  if (nodes.x.length <= least) return [nodes];
  const segments: Nodes[] = [];
  const { x, source, variable, cells } = nodes;
  const widest = widestReach(nodes, weighting);
  for (let start = nodes.start, end = start; start < nodes.end; start = end) {
    const low = firstWhere(0, start, (node) => x[start] - x[node] < widest);
    const ahead = firstWhere(start, x.length, (node) => x[node] - x[start] >= widest);
    end = Math.min(
      nodes.end,
      start + Math.max(Math.ceil(least), ahead - low, Math.min(8 * (ahead - low), LONG_SEGMENT)),
    );
    const high = firstWhere(end, x.length, (node) => x[node] - x[end - 1] >= widest);
    segments.push({
      x: x.subarray(low, high),
      source: source?.subarray(low, high),
      variable: variable?.subarray(low, high),
      cells: cells && mapCells(cells, (list) => list.subarray(low, high)),
      start: start - low,
      end: end - low,
      own: [nodes.own[0] - low, nodes.own[1] - low],
      offset: nodes.offset + low,
      isEven: nodes.isEven,
      rate: nodes.rate,
      first: nodes.first,
    });
  }
  return segments;
}

export function widestReach(nodes: Nodes, weighting: Weighting): number {
  const { reaches } = weighting.shape ?? {};
  let widest = 0;
  if (typeof reaches === "object" && !nodes.source) {
    for (let i = indexOf(nodes, nodes.start), end = indexOf(nodes, nodes.end); i < end; i++)
      if (reaches[i] > widest) widest = reaches[i];
    return widest;
  }
  for (let node = nodes.start; node < nodes.end && (weighting.isVarying || widest === 0); node++)
    widest = Math.max(widest, weighting.reach(indexOf(nodes, node)));
  return widest;
}

/** The runs of a segment's nodes that get an output. `wanted` counts the nodes of the whole. */
export function runsIn({ start, end, offset }: Nodes, whole: Nodes, wanted?: Stretches): Stretches {
  if (!wanted) return [[start, end]];
  const shift = offset - whole.offset;
  const runs: Stretches = [];
  let next = firstWhere(0, wanted.length, (i) => wanted[i][1] - shift > start);
  for (; next < wanted.length && wanted[next][0] - shift < end; next++)
    runs.push([Math.max(start, wanted[next][0] - shift), Math.min(end, wanted[next][1] - shift)]);
  return runs;
}

// Contour lines, by marching squares. They stop at gaps and at the edges, where d3-contour's polygons would run along them.
import type { Range } from "../input/settings.js";
import { type ColorScale, roundest, valueAt } from "./scale.js";

/** Values on a grid, row by row. */
export interface Grid {
  values: Float64Array;
  rows: number;
  columns: number;
}

/** Points as [column, row]. */
export type Line = Range[];

/** About `count` round levels, evenly spaced in colour. */
export function levelsOn(scale: ColorScale, count: number): number[] {
  const [low, high] = scale.limits;
  if (scale.stretch !== "linear") {
    const at = (i: number) => valueAt(scale, i / (count + 1));
    return [...new Set(Array.from({ length: count }, (_, i) => roundest(at(i + 0.85), at(i + 1.3))))];
  }
  const spacing = (high - low) / (count + 1);
  const step = roundest(0.8 * spacing, 1.6 * spacing);
  const first = Math.floor(low / step) + 1;
  const length = Math.max(0, Math.ceil(high / step) - first);
  return Array.from({ length: Math.min(length, 2 * count) }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** The lines on which the grid, interpolated linearly between its samples, has the value `level`. */
export function traceLevel({ values, rows, columns }: Grid, level: number): Line[] {
  // Edge 2i joins sample i to the next in its row, and edge 2i + 1 to the next in its column. Each segment leads from
  // one edge to another with the higher values on the same hand, so segments join head to tail.
  const next = new Map<number, number>();
  for (let row = 0; row < rows - 1; row++) {
    for (let i = row * columns; i < (row + 1) * columns - 1; i++) {
      const [a, b, c, d] = [values[i], values[i + 1], values[i + columns + 1], values[i + columns]];
      const count = Number(a >= level) + Number(b >= level) + Number(c >= level) + Number(d >= level);
      if (count === 0 || count === 4 || !Number.isFinite(a + b + c + d)) continue;
      const isHigh = [a, b, c, d, a].map((corner) => corner >= level);
      const edges = [2 * i, 2 * i + 3, 2 * (i + columns), 2 * i + 1];
      // At a saddle the mean of the corners says which pair is joined.
      const turn = (a + b + c + d) / 4 >= level ? 1 : 3;
      for (let side = 0; side < 4; side++) {
        if (!isHigh[side] || isHigh[side + 1]) continue;
        let exit = (side + turn) % 4;
        while (isHigh[exit] || !isHigh[exit + 1]) exit = (exit + turn) % 4;
        next.set(edges[side], edges[exit]);
      }
    }
  }
  const pointOn = (edge: number): Range => {
    const [i, isDown] = [edge >> 1, edge & 1];
    const share = (level - values[i]) / (values[i + (isDown ? columns : 1)] - values[i]);
    return [(i % columns) + (isDown ? 0 : share), Math.floor(i / columns) + (isDown ? share : 0)];
  };
  const tails = new Set(next.values());
  const heads = [...next.keys()];
  const lines: Line[] = [];
  // Open lines first, from their beginnings; what is left is loops.
  for (const head of [...heads.filter((edge) => !tails.has(edge)), ...heads]) {
    if (!next.has(head)) continue;
    const line: Line = [];
    for (let edge: number | undefined = head; edge !== undefined; ) {
      line.push(pointOn(edge));
      const following = next.get(edge);
      next.delete(edge);
      edge = following;
    }
    lines.push(line);
  }
  return lines;
}

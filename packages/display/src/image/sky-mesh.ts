// A projection as Vega's expressions can work it out: unit vectors on a mesh, interpolated linearly.
import { type Part, signal } from "../frame/figure.js";
import type { Range } from "../input/settings.js";
import type { Footprint } from "./plane.js";

/** The longitude and latitude, in degrees, at a column and row; NaN off the sky. */
export type ToSky = (column: number, row: number) => Range;

const RADIANS = Math.PI / 180;
const MOST_CELLS = 64;

/** The mesh is made finer until it is true to this share of a pixel. */
const TOLERANCE = 0.02;

function vectorOf([longitude, latitude]: Range): number[] {
  const across = Math.cos(latitude * RADIANS);
  return [across * Math.cos(longitude * RADIANS), across * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

/** `pixel` is a pixel's size in degrees. `at(name, …)` gives signals of which the last, `name`, is [longitude, latitude]. */
export function meshOf(toSky: ToSky, { start: [top, left], shape: [rows, columns] }: Footprint, pixel: number) {
  const vectorAt = (u: number, v: number) => vectorOf(toSky(left - 0.5 + u * columns, top - 0.5 + v * rows));
  const nodesOf = (cells: number) =>
    Array.from({ length: (cells + 1) ** 2 }, (_, i) =>
      vectorAt((i % (cells + 1)) / cells, Math.floor(i / (cells + 1)) / cells),
    );
  const isTrue = (cells: number, nodes: number[][]) =>
    nodes.every((node, i) => {
      const [u, v] = [i % (cells + 1), Math.floor(i / (cells + 1))];
      if (u === cells || v === cells) return true;
      // The middles of a cell's sides, where errors along the two axes cannot cancel.
      return [
        [1, 0],
        [0, 1],
      ].every(([du, dv]) => {
        const sum = node.map((part, k) => part + nodes[i + du + dv * (cells + 1)][k]);
        const exact = vectorAt((u + du / 2) / cells, (v + dv / 2) / cells);
        return Math.hypot(...sum.map((part, k) => part / Math.hypot(...sum) - exact[k])) <= TOLERANCE * pixel * RADIANS;
      });
    });
  let cells = 4;
  let nodes = nodesOf(cells);
  while (cells < MOST_CELLS && !isTrue(cells, nodes)) {
    cells *= 2;
    nodes = nodesOf(cells);
  }
  const decimals = Math.min(16, Math.max(4, Math.ceil(-Math.log10((TOLERANCE * pixel * RADIANS) / 4))));
  const value = nodes.map((node) =>
    Number.isFinite(node[0]) ? node.map((part) => Number(part.toFixed(decimals)) || 0) : [],
  );
  return {
    param: { name: "sky_mesh", value },
    at(name: string, column: string, row: string): Part[] {
      const place = [`(${column} - ${left - 0.5}) * ${cells / columns}`, `(${row} - ${top - 0.5}) * ${cells / rows}`];
      const [u, v] = [0, 1].map((i) => `clamp(floor(${name}_place[${i}]) || 0, 0, ${cells - 1})`);
      const corner = (offset: number, k: number) => `sky_mesh[${name}_cell[0] + ${offset}][${k}]`;
      const mix = (from: string, to: string, i: number) =>
        `(${from} * (1 - ${name}_cell[${i}]) + ${to} * ${name}_cell[${i}])`;
      const parts = [0, 1, 2].map((k) =>
        mix(mix(corner(0, k), corner(1, k), 1), mix(corner(cells + 1, k), corner(cells + 2, k), 1), 2),
      );
      const [x, y, z] = [0, 1, 2].map((k) => `${name}_vector[${k}]`);
      return [
        signal(`${name}_place`, `[${place}]`),
        signal(`${name}_cell`, `[${v} * ${cells + 1} + ${u}, ${name}_place[0] - ${u}, ${name}_place[1] - ${v}]`),
        signal(`${name}_vector`, `[${parts}]`),
        signal(name, `[atan2(${y}, ${x}) / ${RADIANS}, atan2(${z}, sqrt(${x} * ${x} + ${y} * ${y})) / ${RADIANS}]`),
      ];
    },
  };
}

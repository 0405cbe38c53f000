// What the formats of maps share: reference systems in WKT, and the axes that a transform gives.

import type { Crs } from "@nanvolve/core";
import { convert, metresInMapUnit, projectionOfSystem, projStringOfCode, unitOfStep } from "@nanvolve/core/internal";
import { type Axis, indexAxis, tabulate } from "./labels.js";

export type System = Pick<Crs, "epsg" | "wkt" | "isGeographic" | "unit">;

/** A WKT node such as UNIT["metre",1]. */
export interface WktNode {
  keyword: string;
  values: (string | number)[];
  children: WktNode[];
}

function parseWkt(wkt: string): WktNode | undefined {
  const open: WktNode[] = [{ keyword: "", values: [], children: [] }];
  for (const [token, keyword, text] of wkt.matchAll(/([a-z]\w{0,30})\s*[[(]|"((?:[^"]|"")*)"|[\])]|[^\s,\])]+/gi)) {
    const node = open[open.length - 1];
    if (keyword) {
      open.push({ keyword: keyword.toUpperCase(), values: [], children: [] });
      node.children.push(open[open.length - 1]);
    } else if (/^[\])]$/.test(token)) open.length = Math.max(1, open.length - 1);
    else node.values.push(text ?? (Number.isNaN(Number(token)) ? token : Number(token)));
    if (open.length > 32) return undefined;
  }
  let root: WktNode | undefined = open[0].children[0];
  // These wrap the horizontal system, which comes first.
  while (root && /^(COMPD_CS|COMPOUNDCRS|BOUNDCRS|SOURCECRS)$/.test(root.keyword)) root = root.children[0];
  return root;
}

const childOf = (node: WktNode | undefined, keyword: RegExp) =>
  node?.children.find((child) => keyword.test(child.keyword));

function epsgOf(node: WktNode | undefined): number | undefined {
  const [authority, code] = childOf(node, /^(AUTHORITY|ID)$/)?.values ?? [];
  return authority === "EPSG" && Number.isInteger(Number(code)) ? Number(code) : undefined;
}

/** The units of maps, with their size in metres and their EPSG code. */
export const LINEAR_UNITS: [unit: string, metres: number, code: number][] = [
  ["m", 1, 9001],
  ["ft", 0.3048, 9002],
  ["US survey ft", 1200 / 3937, 9003],
  ["km", 1000, 9036],
];

export const linearUnitOf = (metres: number) =>
  LINEAR_UNITS.find(([, size]) => Math.abs(size / metres - 1) < 1e-8)?.[0] ?? (metres > 0 ? `${metres} m` : "");

/** What WKT 1 or 2 says of a system. Undefined for other text. */
export function systemOfWkt(text: string): System | undefined {
  const root = parseWkt(text);
  if (!root || !/^(GEOG|GEOD|PROJ|LOCAL|ENG)/.test(root.keyword)) return undefined;
  const isGeographic = root.keyword.startsWith("GEO");
  const size = Number((childOf(root, /UNIT$/) ?? childOf(childOf(root, /^AXIS$/), /UNIT$/))?.values[1]);
  const angle = Math.abs(size - Math.PI / 200) < 1e-9 ? "grad" : "deg";
  const epsg = epsgOf(root);
  return { ...(epsg && { epsg }), wkt: text.trim(), isGeographic, unit: isGeographic ? angle : linearUnitOf(size) };
}

/** The axes of rows and columns, at the pixels' centres. On a turned grid they count pixels. */
export function mapAxes({ transform, isGeographic, unit }: Crs, [height, width]: readonly number[]): Axis[] {
  if (transform?.[1] !== 0 || transform[3] !== 0)
    return [indexAxis(height, "y", "pixel"), indexAxis(width, "x", "pixel")];
  const [a, , c, , e, f] = transform;
  const labels = (name: string, role: "latitude" | "longitude") => (isGeographic ? { name: role, role } : { name });
  return [
    { ...labels("y", "latitude"), unit, kind: "number", values: tabulate(height, (row) => f + (row + 0.5) * e) },
    { ...labels("x", "longitude"), unit, kind: "number", values: tabulate(width, (column) => c + (column + 0.5) * a) },
  ];
}

/** A map's coordinates may be this many steps from the even grid of its transform, besides their rounding. */
export const MAP_SLACK = 0.01;

/** What takes an axis's numbers to a system's unit. Numbers with no unit are in that already. Undefined if they do not convert. */
export function factorToSystem(unit: string, system: Pick<Crs, "epsg" | "wkt" | "unit">): number | undefined {
  if (unit === "" || system.unit === "" || unit === system.unit) return 1;
  const direct = convert({ value: 1, unit: unitOfStep(unit) }, system.unit);
  const metres = direct === undefined ? metresInMapUnit(unit, projectionOfSystem(system)?.height) : undefined;
  return metres === undefined ? direct : convert({ value: metres, unit: "m" }, system.unit);
}

/** The metres in the unit of a projected system. NaN if its code is not known. */
export function metresOfCode(epsg: number): number {
  const proj = projStringOfCode(epsg);
  return proj ? Number(/\+to_meter=(\S+)/.exec(proj)?.[1] ?? 1) : Number.NaN;
}

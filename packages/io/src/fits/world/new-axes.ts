// Keywords for coordinates that no header describes yet.
import type { Crs } from "@nanvolve/core";
import {
  type Cut,
  dispersionAxisOf,
  evenAxisOf,
  FRAME,
  MJD_OF_1970,
  matrixKeyOf,
  roleOf,
  skyPairOf,
  unitOf,
} from "@nanvolve/core/internal";
import type { Axis } from "../../contents/labels.js";
import type { Header } from "../../contents/types.js";
import { textOf } from "../header/cards.js";
import { toAscii } from "../header/format-cards.js";

/** World keywords as they are being settled, and the coordinates of each -TAB axis by its number. */
export interface World {
  header: Header;
  /** The shape to store, with the source's axes of length 1. */
  stored: number[];
  tables: Map<number, Float64Array>;
  /** How FITS axis `n` has been cut, where the keywords are the source's. */
  cutOf?(n: number): Cut;
}

/** Removes what every system says of FITS axis `n`. */
export function forgetAxis({ header, stored }: World, n: number): void {
  const own = new RegExp(
    `^((CTYPE|CUNIT|CRVAL|CRPIX|CDELT|CROTA|CNAME|CRDER|CSYER|LTV)${n}|(PV|PS|WAT|LTM)${n}_\\d+)[A-Z]?$`,
  );
  if (n === dispersionAxisOf(header, stored.length)) delete header["DC-FLAG"];
  const isSky = skyPairOf(header)?.includes(n);
  for (const keyword of Object.keys(header)) {
    const key = matrixKeyOf(keyword);
    if (
      own.test(keyword) ||
      key?.i === n ||
      key?.j === n ||
      (isSky && /^((LON|LAT)POLE|[AB]P?_(\d+_\d+|ORDER|DMAX))$/.test(keyword))
    )
      delete header[keyword];
  }
}

/** Describes FITS axis `n` by these coordinates: as linear if they are evenly spaced, and otherwise by a table. */
export function describeAxis(world: World, n: number, axis: Axis): void {
  const { header } = world;
  const oldType = textOf(header, `CTYPE${n}`);
  forgetAxis(world, n);
  const values = axis.values();
  // Coordinates that were rounded are kept as they are.
  const even = values.length === 1 ? { first: values[0], step: 1, error: 0 } : evenAxisOf(values);
  const { first, step } = even && even.error <= 1e-6 * Math.abs(even.step) ? even : { first: Number.NaN, step: 1 };
  const { name, unit } = spellingOf(axis);
  const keepsFrame = oldType.startsWith(`${name}-`) && FRAME.test(oldType.slice(5));
  const keywords: Header = { CTYPE: keepsFrame ? oldType : name, CUNIT: unit, CRPIX: 1, CRVAL: first, CDELT: step };
  if (Number.isNaN(first)) {
    const stem = name.toUpperCase().slice(0, 4).padEnd(4, "-");
    Object.assign(keywords, { CTYPE: `${stem}-TAB`, CNAME: name, CRVAL: 1 });
    world.tables.set(n, values);
  }
  for (const [keyword, value] of Object.entries(keywords)) header[keyword + n] = value;
  if (world.tables.has(n)) Object.assign(header, { [`PS${n}_0`]: `WCS-TAB${n}`, [`PS${n}_1`]: "COORDS" });
  // Where any axis has CD, readers set every CDELT aside.
  if (Object.keys(header).some((keyword) => /^CD\d+_\d+$/.test(keyword))) header[`CD${n}_${n}`] = step;
  if (axis.kind === "date") Object.assign(header, { TIMESYS: "UTC", MJDREF: MJD_OF_1970 });
  if (axis.calendar) header.CALENDAR = axis.calendar;
}

/** A name and a unit that FITS readers take, and from which the axis's role can be told again. */
function spellingOf(axis: Axis): { name: string; unit: string } {
  if (axis.kind === "date") return { name: "TIME", unit: "ms" };
  const [name, role] = [toAscii(axis.name), roleOf(axis)];
  if ((role !== "latitude" && role !== "longitude") || unitOf(axis.unit)?.size !== 1) return { name, unit: axis.unit };
  return { name: roleOf({ name, unit: "", kind: "number" }) === role ? name : role, unit: "deg" };
}

/** A map's reference system, for people; and the transform of a turned one, whose axes have no coordinates of their own. */
export function mapKeywords(crs: Crs, axes: readonly Axis[]): Header {
  const header: Header = crs.epsg ? { EPSG: crs.epsg } : crs.wkt ? { CRS_WKT: crs.wkt } : {};
  if (!crs.transform || crs.axes.some((axis) => axes[axis]?.kind !== "index")) return header;
  const [y, x] = crs.axes.map((axis) => axes.length - axis);
  const names = crs.isGeographic ? ["lon", "lat"] : ["x", "y"];
  [x, y].forEach((n, i) => {
    const [perColumn, perRow, corner] = crs.transform?.slice(3 * i) ?? [];
    const unit = crs.isGeographic ? "deg" : crs.unit;
    for (const [keyword, value] of Object.entries({
      CTYPE: names[i],
      CUNIT: unit,
      CRPIX: 0.5,
      CRVAL: corner,
      CDELT: 1,
    }))
      header[keyword + n] = value;
    Object.assign(header, { [`PC${n}_${x}`]: perColumn, [`PC${n}_${y}`]: perRow });
  });
  return header;
}

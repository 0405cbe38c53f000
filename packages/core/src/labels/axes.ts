// Finding an axis, and telling what it stands for.
import { ArgumentError, describe } from "../validation/errors.js";
import { nearest } from "../validation/options.js";
import type { AxisInfo, AxisRole, Labels } from "./types.js";
import { unitOf } from "./units.js";

const ROLES_BY_NAME: [AxisRole, RegExp][] = [
  ["latitude", /^(lat|latitude)$/i],
  ["longitude", /^(lon|long|longitude)$/i],
  ["spectral", /^(wave.*|wavn|awav|lambda|loglam|freq.*|vrad|vopt|velo.*|felo)$/i],
  [
    "vertical",
    /^(depth.?|lev|level|plev|pres|pressure|height|hght|alt|altitude|zlev|(depth|height|alt|altitude|pres|pressure)_(k?m|ft|h?pa|[dm]bar))$/i,
  ],
];

/** An axis's own role, or else the one that its kind, unit or name shows. */
export function roleOf({ role, kind, name, unit }: AxisInfo): AxisRole | undefined {
  if (role || kind === "index") return role;
  if (kind !== "number") return kind === "date" ? "time" : "band";
  if (/^degrees?[_ ]?(north|N)$/i.test(unit)) return "latitude";
  if (/^degrees?[_ ]?(east|E)$/i.test(unit)) return "longitude";
  const dimension = unitOf(unit)?.dimension;
  if (dimension === "time") return "time";
  if (dimension === "pressure") return "vertical";
  if (dimension === "wavenumber" || dimension === "energy") return "spectral";
  return ROLES_BY_NAME.find(([, pattern]) => pattern.test(name))?.[0];
}

export function axesWithRole({ axisInfo }: Pick<Labels, "axisInfo">, role: AxisRole): number[] {
  return axisInfo.flatMap((info, axis) => (roleOf(info) === role ? axis : []));
}

/** Whether an axis holds longitudes in degrees, on the globe or on the sky. */
export function isLongitude(info: AxisInfo): boolean {
  if (info.kind !== "number" || (info.unit !== "" && unitOf(info.unit)?.size !== 1)) return false;
  return roleOf(info) === "longitude" || (info.role === "sky" && /^(RA|.LON)$/i.test(info.name));
}

/** Whether an axis holds log10 of wavelengths in Ångströms. */
export function isLogWavelength({ name, kind }: AxisInfo): boolean {
  return kind === "number" && /^loglam$/i.test(name);
}

/** Whether these longitudes go all the way round, without repeating the first. */
export function goesAllTheWayRound(longitudes: Float64Array): boolean {
  const turn = longitudes.map((x) => ((x % 360) + 360) % 360).sort();
  const step = 360 / turn.length;
  const stepTo = (x: number, i: number) => x - (i > 0 ? turn[i - 1] : turn[turn.length - 1] - 360);
  return turn.length > 1 && turn.every((x, i) => Math.abs(stepTo(x, i) - step) < 0.3 * step);
}

/** The axes in words, for a message: `time (dates), lat (degrees_north), x (samples)`. */
export function describeAxes({ axisInfo }: Pick<Labels, "axisInfo">): string {
  const measure = ({ kind, unit, role }: AxisInfo) =>
    ({
      date: "dates",
      channel: "colours",
      text: "text",
      index: role === "sky" ? "angles on the sky" : "samples",
      number: unit || "no unit",
    })[kind];
  return axisInfo.map((info, axis) => `${info.name || axis} (${measure(info)})`).join(", ");
}

/** The axis with this number (from the end if negative), name in any case, or role. `argument` is for the error. */
export function axisNumberOf(labels: Pick<Labels, "axisInfo">, key: unknown, argument: string): number {
  const { axisInfo } = labels;
  const names = axisInfo.map(({ name }) => name);
  const number = typeof key === "string" && /^-?\d+$/.test(key) ? Number(key) : key;
  if (typeof number === "number" && Number.isInteger(number) && number >= -names.length && number < names.length)
    return (number + names.length) % names.length;
  if (typeof key === "string") {
    const tests = [
      (info: AxisInfo) => info.name === key,
      (info: AxisInfo) => info.name.toLowerCase() === key.toLowerCase(),
      (info: AxisInfo) => roleOf(info) === key,
    ];
    const matches = tests.map((test) => axisInfo.filter(test)).find((found) => found.length > 0);
    if (matches?.length === 1) return axisInfo.indexOf(matches[0]);
  }
  const near = typeof key === "string" ? nearest(key, names) : undefined;
  const remedy =
    near && near !== key ? `did you mean ${near}?` : `give a name, or a number from 0 to ${names.length - 1}`;
  throw new ArgumentError(
    argument,
    key,
    `names ${describe(key)}, which is not one of the axes ${describeAxes(labels)}; ${remedy}`,
  );
}

/** An `axes` argument as numbers, in the order given. */
export function listedAxes(labels: Pick<Labels, "axisInfo">, given: unknown): number[] {
  const axes = (Array.isArray(given) ? given : [given]).map((key) => axisNumberOf(labels, key, "axes"));
  if (axes.length > 0 && new Set(axes).size === axes.length) return axes;
  const rule = `is ${describe(given)}, but must list one or more of the axes ${describeAxes(labels)}, each once`;
  throw new ArgumentError("axes", given, rule);
}

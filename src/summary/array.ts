// An array in a few lines of text.
import type { AxisInfo, Beam, LabelledArray, NdArray } from "@nanvolve/core";
import { DAY_MS, formatCoordinate, formatShape, medianStep, sizeOf, typedArrayName } from "@nanvolve/core/internal";

/** The fields that a summary tells of. Any others are listed by name. */
const TOLD = [
  "data",
  "shape",
  "coords",
  "axisInfo",
  "name",
  "unit",
  "origin",
  "beam",
  "history",
  "source",
  "provenance",
];

export function isNdArray(value: unknown): value is NdArray {
  const { data, shape } = (value ?? {}) as Partial<NdArray>;
  return /^Float/.test(typedArrayName(data) ?? "") && Array.isArray(shape) && sizeOf(shape) === data?.length;
}

export function summaryOf(array: NdArray & Partial<LabelledArray>): string {
  const { data, shape, coords, axisInfo = [], name, unit, beam, history = [] } = array;
  const type = data.BYTES_PER_ELEMENT === 4 ? "float32" : "float64";
  const others = Object.keys(array).filter((key) => !TOLD.includes(key));
  const rows = [
    ...axisInfo.map((info, axis) => [info.name || `axis ${axis}`, describeAxis(info, shape[axis], coords?.[axis])]),
    ["values", describeValues(data, unit)],
    ...(beam ? [["beam", describeBeam(beam)]] : []),
    ...history.slice(-1).map((line) => ["history", history.length > 1 ? `… ${line}` : line]),
    ...(others.length > 0 ? [["also", others.join(", ")]] : []),
  ];
  const width = Math.max(...rows.map(([label]) => label.length));
  return [
    `${name || "array"} ${formatShape(shape)}, ${type}`,
    ...rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`),
  ].join("\n");
}

const short = (value: number, digits = 5) => Number(value.toPrecision(digits));

export function describeAxis(info: AxisInfo, length: number, coords?: Float64Array): string {
  if (info.kind === "channel") return `${length} colours`;
  if (info.kind === "index" || !coords) return `${length} ${info.unit === "pixel" ? "pixels" : "samples"}`;
  const isTime = info.kind === "date" || info.calendar !== undefined;
  const known = coords.filter(Number.isFinite);
  if (known.length === 0) return `${length}, with no coordinates`;
  const [first, last] = [known[0], known[known.length - 1]];
  const ends = isTime
    ? `${formatCoordinate(first, info)} to ${formatCoordinate(last, info)}`
    : `${short(first, 8)} to ${formatCoordinate(short(last, 8), info)}`;
  const step = medianStep(known);
  const stepText =
    info.kind === "date" ? describeDuration(step) : `${short(step)} ${info.unit.replace(/\s+since\s.*/, "")}`;
  return `${length}, from ${ends}${step > 0 ? `, step ${stepText.trim()}` : ""}`;
}

function describeDuration(milliseconds: number): string {
  const units = [
    ["d", DAY_MS],
    ["h", 3_600_000],
    ["min", 60_000],
  ] as const;
  const [unit, size] = units.find(([, length]) => milliseconds >= length) ?? ["s", 1000];
  return `${short(milliseconds / size)} ${unit}`;
}

function describeValues(data: NdArray["data"], unit = ""): string {
  let [least, most, gaps] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  for (let i = 0; i < data.length; i++) {
    if (data[i] < least) least = data[i];
    if (data[i] > most) most = data[i];
    if (Number.isNaN(data[i])) gaps++;
  }
  if (gaps === data.length) return "all gaps";
  const share = `${gaps.toLocaleString("en")} ${gaps === 1 ? "gap" : "gaps"} (${short((100 * gaps) / data.length, 2)}%)`;
  return `${`${short(least)} to ${short(most)} ${unit}`.trim()}; ${gaps > 0 ? share : "no gaps"}`;
}

export function describeBeam(beam: Beam | Beam[]): string {
  if (Array.isArray(beam)) return `one for each of ${beam.length} planes; the first is ${describeBeam(beam[0])}`;
  const [major, minor] = [beam.major, beam.minor].map((width) =>
    width.replace(/^[\d.e+-]+/, (number) => `${short(Number(number))}`),
  );
  return major === minor ? major : `${major} × ${minor}, at ${short(beam.angle, 4)}°`;
}

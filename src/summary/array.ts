// An array in a few lines of text.
import type { AxisInfo, Beam, LabelledArray, NdArray, Sky } from "@nanvolve/core";
import {
  axesWithRole,
  DAY_MS,
  formatCoordinate,
  formatShape,
  type Labels,
  medianStep,
  naturalStepOf,
  sizeOf,
  typedArrayName,
} from "@nanvolve/core/internal";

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
  "sky",
  "crs",
  "history",
  "source",
  "provenance",
];

export function isNdArray(value: unknown): value is NdArray {
  const { data, shape } = (value ?? {}) as Partial<NdArray>;
  return /^Float/.test(typedArrayName(data) ?? "") && Array.isArray(shape) && sizeOf(shape) === data?.length;
}

/** The range and the gaps of samples that may come in parts. */
export class Tally {
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;
  gaps = 0;
  count = 0;

  add(data: NdArray["data"]): this {
    let { least, most, gaps } = this;
    for (let i = 0; i < data.length; i++) {
      if (data[i] < least) least = data[i];
      if (data[i] > most) most = data[i];
      if (Number.isNaN(data[i])) gaps++;
    }
    return Object.assign(this, { least, most, gaps, count: this.count + data.length });
  }
}

export function summaryOf(array: NdArray & Partial<LabelledArray>): string {
  const others = Object.keys(array).filter((key) => !TOLD.includes(key));
  return describeLabels(array, array.data.BYTES_PER_ELEMENT === 4, new Tally().add(array.data), others);
}

/** `others` are the names of further fields. */
export function describeLabels(
  labels: Partial<Labels> & { shape: number[] },
  isFloat32: boolean,
  tally: Tally,
  others: string[] = [],
): string {
  const { shape, coords, axisInfo = [], name, unit, beam, sky, crs, history = [] } = labels;
  const rows = [
    ...axisInfo.map((info, axis) => [info.name || `axis ${axis}`, describeAxis(info, shape[axis], coords?.[axis])]),
    ["values", describeValues(tally, unit)],
    ...(sky ? [["sky", describeSky(labels as Labels, sky)]] : []),
    ...(crs ? [["crs", crs.epsg ? `EPSG:${crs.epsg}` : (/"(.*?)"/.exec(crs.wkt ?? "")?.[1] ?? `in ${crs.unit}`)]] : []),
    ...(beam ? [["beam", describeBeam(beam)]] : []),
    ...history.slice(-1).map((line) => ["history", history.length > 1 ? `… ${line}` : line]),
    ...(others.length > 0 ? [["also", others.join(", ")]] : []),
  ];
  const width = Math.max(...rows.map(([label]) => label.length));
  const title = `${name || "array"} ${formatShape(shape)}, ${isFloat32 ? "float32" : "float64"}`;
  return [title, ...rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`)].join("\n");
}

function describeSky(labels: Labels, { names, projection }: Sky): string {
  const steps = axesWithRole(labels, "sky")
    .map((axis) => naturalStepOf(labels, axis))
    .reverse();
  const pixel = steps.map(({ value, unit }) => `${short(value, 4)} ${unit}`).join(" × ");
  return `${names.join(", ")} in the ${projection} projection; pixels of ${pixel} at the centre`;
}

const short = (value: number, digits = 5) => Number(value.toPrecision(digits));

function describeAxis(info: AxisInfo, length: number, coords?: Float64Array): string {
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

function describeValues({ least, most, gaps, count }: Tally, unit = ""): string {
  if (gaps === count) return "all gaps";
  const share = `${gaps.toLocaleString("en")} ${gaps === 1 ? "gap" : "gaps"} (${short((100 * gaps) / count, 2)}%)`;
  return `${`${short(least)} to ${short(most)} ${unit}`.trim()}; ${gaps > 0 ? share : "no gaps"}`;
}

function describeBeam(beam: Beam | Beam[]): string {
  if (Array.isArray(beam)) return `one for each of ${beam.length} planes; the first is ${describeBeam(beam[0])}`;
  const [major, minor] = [beam.major, beam.minor].map((width) =>
    width.replace(/^[\d.e+-]+/, (number) => `${short(Number(number))}`),
  );
  return major === minor ? major : `${major} × ${minor}, at ${short(beam.angle, 4)}°`;
}

import type { ArrayInput, FloatArray, LabelledArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  formatShape,
  labelsOf,
  onOneGrid,
  option,
  roleOf,
  sameShape,
  say,
  toArray,
  toFloat64,
} from "@nanvolve/core/internal";
import { type Axis, axisOf, withDates } from "./axis.js";
import { plainText } from "./plain-text.js";
import { isDate, misplaced, type Settings } from "./settings.js";
import type { CompareOptions, Positions } from "./types.js";
import { typesetUnit } from "./units.js";

/** An array of rank 1 to 3, with all that a figure says about it. */
export interface Subject extends NdArray {
  axes: Axis[];
  name: string;
  unit: string;
  origin: "bottom" | "top";
  variance?: FloatArray;
  /** Above 0 at the samples that `smooth` left out. */
  clipped?: FloatArray;
  /** Absent where the resolution is unknown. */
  beam?: LabelledArray["beam"];
  sky?: LabelledArray["sky"];
  /** In the second of a pair, values per another beam than the first's: the same per that beam, for their difference. */
  perFirstBeam?: FloatArray;
  /** Where it lies along axes of one sample that the figure leaves out, and along those that `select` dropped. */
  dropped: Axis[];
  /** The latitudes and longitudes of a curvilinear grid, each row-major along some of `axes`. */
  places: { role: "latitude" | "longitude"; axes: Axis[]; data: Float64Array }[];
}

/** What `read`, `convolve`, `smooth` and `varconvolve` may put on an array. */
export type Extras = Partial<Omit<LabelledArray, "variance" | "clipped">> & {
  x?: Positions;
  variance?: ArrayInput;
  clipped?: ArrayInput;
};
export type Sources = Pick<CompareOptions, "x">;

export const extrasOf = (input: ArrayInput) => input as Extras;

/** The subject of `plot`, or the first of `compare`. */
export function toSubject(input: ArrayInput, name: string, { x }: Sources, settings: Settings): Subject {
  const { data, shape } = toArray(input, name);
  const positions = x ?? extrasOf(input).x;
  const labels = withHeaderEdits(extrasOf(input), shape, name);
  const all = shape.map((length, axis): Axis => {
    const made = axisOf(length, labels.axisInfo?.[axis], labels.coords?.[axis]);
    const { crs, provenance } = labels;
    const cut = provenance?.cuts.find((each) => each.axis === axis);
    return { ...withDates(made), cut, isNorthing: made.role === "latitude" || crs?.axes[0] === axis };
  });
  // Radio cubes often carry a Stokes axis of length 1.
  let axes = all.length > 3 ? all.filter(({ length }, axis) => length > 1 || axis >= shape.length - 2) : all;
  if (axes.length > 3) {
    const rule = `has shape ${formatShape(shape)}, but a figure shows at most 3 axes`;
    throw new ArgumentError(name, shape, rule, "pass one cube or plane of it");
  }
  if (x !== undefined && axes.length > 1) throw misplaced("x", x, "a series", name, shape);
  if (settings.style && axes.length > 1) throw misplaced("style", settings.style, "a series", name, shape);
  if (settings.slices && axes.length < 3) throw misplaced("slice", settings.slices, "a cube", name, shape);
  // Of the axes that are left out, a Stokes parameter of 1 or a depth of 0 would say nothing.
  const dropped = [
    ...(labels.scalarCoords ?? []).map(({ info, value }) => withDates(axisOf(1, info, [value]))),
    ...all.filter(
      (axis) => !axes.includes(axis) && axis.coords && axis.role && (axis.coords[0] !== 0 || axis.kind === "date"),
    ),
  ];
  if (positions !== undefined && axes.length === 1) axes = [placeAt(positions, axes[0].length, labels, name)];
  return {
    data,
    shape: axes.map(({ length }) => length),
    axes,
    name: settings.name ?? plainText(labels.name ?? ""),
    unit: settings.unit ?? typesetUnit(plainText(labels.unit ?? "")),
    origin: settings.origin ?? labels.origin ?? "top",
    variance: perSample(labels.variance, `${name}.variance`, data.length),
    clipped: perSample(labels.clipped, `${name}.clipped`, data.length),
    beam: labels.provenance?.beam === "stale" ? undefined : labels.beam,
    sky: labels.sky,
    dropped,
    places: (labels.auxCoords ?? []).flatMap(({ role: given, axes: own, data: degrees, ...info }) => {
      const role = given === "area" ? given : roleOf({ ...info, role: given });
      return role === "latitude" || role === "longitude"
        ? { role, axes: own.map((axis) => all[axis]), data: degrees }
        : [];
    }),
  };
}

/** The labels, with a beam or a projection that the user has edited in the header. Ill-fitting ones stay as they are. */
function withHeaderEdits(extras: Extras, shape: number[], name: string): Extras {
  const { coords, axisInfo, variance, clipped } = extras;
  const fits = axisInfo?.length === shape.length && sameShape(coords?.map((list) => list?.length) ?? [], shape);
  return fits ? { ...labelsOf(extras as LabelledArray, shape, name), variance, clipped } : extras;
}

function placeAt(positions: Positions, length: number, labels: Extras, owner: string): Axis {
  const areDates = Array.isArray(positions) && isDate(positions[0]);
  const numbers = areDates ? positions.map((date) => (isDate(date) ? date.getTime() : date)) : positions;
  const { data: coords, shape } = toFloat64(numbers as ArrayInput, "x");
  if (!sameShape(shape, [length])) {
    const rule = say`has shape ${formatShape(shape)}, but must give one position for each of the ${length} samples of ${option(owner)}`;
    throw new ArgumentError("x", shape, rule);
  }
  // The data's own coordinates, passed again, keep their name and kind.
  const own = axisOf(labels.coords?.[0]?.length ?? length, labels.axisInfo?.[0], labels.coords?.[0]);
  if (own.coords && onOneGrid(own.coords, coords)) return { ...own, length, coords };
  return { name: "", unit: "", kind: areDates ? "date" : "number", length, start: 0, coords };
}

export function perSample(input: ArrayInput | undefined, name: string, size: number): FloatArray | undefined {
  if (input === undefined) return undefined;
  const { data } = toArray(input, name);
  if (data.length === size) return data;
  throw new ArgumentError(name, input, `has ${data.length} samples, but must have one for each of the data's ${size}`);
}

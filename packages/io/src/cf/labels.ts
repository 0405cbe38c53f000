// A variable's labels, from its attributes and its coordinates, by the CF conventions.
import type { Beam, FloatArray } from "@nanvolve/core";
import { MAX_SAMPLES, provenanceOf, sizeOf, unitOf, warn } from "@nanvolve/core/internal";
import { type Axis, fileLabels, indexAxes, indexAxis } from "../contents/labels.js";
import type { FileLabels } from "../contents/stored.js";
import type { FileFormat } from "../contents/types.js";
import type { Annotated, Companion, Variable } from "../contents/variables.js";
import { checkClaim, MAX_COORDINATE_SAMPLES, MAX_PACKED_SAMPLES, MAX_STORED_SAMPLES } from "../validation/limits.js";
import { axisOf, roleOfVariable } from "./axes.js";
import {
  baseName,
  coordinateOf,
  type Dataset,
  groupsAround,
  isNumeric,
  namesIn,
  numbersOf,
  referredTo,
  textOf,
} from "./dataset.js";
import { crsOf, horizontalPair } from "./grid.js";
import { PACKING_ATTRIBUTES, unpacked } from "./packing.js";

export const BEAM_ATTRIBUTES = ["beam_major", "beam_minor", "beam_angle", "beam_stale"];

/** These attributes become labels, or are made again on writing, so they stay out of the header. */
const CONSUMED = [...PACKING_ATTRIBUTES, ...BEAM_ATTRIBUTES, "units", "coordinates", "grid_mapping"];

/** Coordinates that no axis needs are kept for writing only up to this size. */
const MAX_AUXILIARY_SAMPLES = 2 ** 25;

export function without(attributes: Annotated["attributes"], keys: readonly string[]): Annotated["attributes"] {
  return Object.fromEntries(Object.entries(attributes).filter(([key]) => !keys.includes(key)));
}

/** `kept` has the places of the dimensions that become axes. */
export function labelsOfVariable(format: FileFormat, dataset: Dataset, stored: Variable, kept: number[]): FileLabels {
  checkClaim(stored.shape, MAX_STORED_SAMPLES);
  // An axis's coordinates are held whole, and chunks that were never written can claim any length.
  for (const length of stored.shape) checkClaim([length], stored.chunks ? MAX_PACKED_SAMPLES : MAX_SAMPLES);
  const { variable, companions } = withCompanions(dataset, stored);
  const shape = kept.length > 0 ? kept.map((axis) => variable.shape[axis]) : [1];
  const coordinates = kept.map((axis) => dimensionCoordinate(companions, variable.dimensions[axis]));
  const axes = indexAxes(shape).map((counted, axis): Axis => {
    const [name, coordinate] = [variable.dimensions[kept[axis]], coordinates[axis]];
    if (coordinate && isNumeric(coordinate)) return axisOf(name, coordinate);
    return name ? indexAxis(shape[axis], name) : counted;
  });
  const mapping = companions.find(({ name }) => name === baseName(namesIn(variable, "grid_mapping")[0] ?? ""));
  const pair = horizontalPair(axes, coordinates, Boolean(mapping));
  const isRotated = coordinates.some(
    (coordinate) => coordinate && textOf(coordinate, "standard_name") === "grid_latitude",
  );
  const crs = pair && crsOf(axes, pair, mapping, isRotated);
  for (const axis of crs?.axes ?? []) if (axes[axis].kind === "number") axes[axis].unit ||= crs?.unit ?? "";
  const latitudes = companions.find(
    (one) => one.shape.length > 1 && isNumeric(one) && roleOfVariable(one) === "latitude",
  );
  const spanned = axes.filter(({ name }) => latitudes?.dimensions.slice(-2).includes(name));
  if (spanned.length === 2 && !spanned.every(isMeasured)) for (const axis of spanned) axis.curvilinear = true;
  const globals = globalsOf(dataset, stored);
  const history = [globals.attributes.history ?? []].flat().flatMap((text) => String(text).split("\n"));
  const labels = fileLabels(format, shape, axes, {
    name: baseName(variable.name),
    unit: textOf(variable, "units"),
    origin: risesWithRow(axes.at(-2), latitudes, crs?.transform) ? "bottom" : "top",
    header: structuredClone({
      ...without(globals.attributes, ["history", ...CONSUMED]),
      ...without(variable.attributes, CONSUMED),
    }),
    crs,
    beam: beamOf(variable),
    history: history.some(Boolean) ? history : undefined,
    source: {
      format,
      table: false,
      shape: [...variable.shape],
      cards: [],
      primaryCards: [],
      cf: { variable, axes: kept, globals, companions, crs: crs && structuredClone(crs) },
    },
  });
  if (labels.beam && textOf(variable, "beam_stale")) labels.provenance = { ...provenanceOf(labels), beam: "stale" };
  return labels;
}

export function dimensionCoordinate(companions: Companion[], dimension: string): Companion | undefined {
  return companions.find(
    ({ name, dimensions }) => name === dimension && dimensions.length === 1 && dimensions[0] === name,
  );
}

const isMeasured = ({ unit, role }: Axis) =>
  unitOf(unit)?.dimension === "length" || role === "latitude" || role === "longitude";

/** The variables that describe this one, with their values. */
function withCompanions(dataset: Dataset, stored: Variable): { variable: Variable; companions: Companion[] } {
  const found = new Map<string, Variable>();
  const scales = stored.shape.map((_, axis) => coordinateOf(dataset, stored, axis));
  const dimensions = stored.dimensions.map((name, axis) => baseName(scales[axis]?.name ?? name));
  for (const scale of scales) {
    if (scale) checkClaim(scale.shape, MAX_COORDINATE_SAMPLES);
    if (scale) found.set(baseName(scale.name), scale);
  }
  const add = (from: Variable, key: string, isApt: (other: Variable) => boolean) => {
    for (const name of namesIn(from, key)) {
      const other = referredTo(dataset, from, name);
      if (!other || other === stored || found.has(baseName(name)) || other.shape.includes(0) || !isApt(other)) continue;
      if (sizeOf(other.shape) <= MAX_AUXILIARY_SAMPLES) found.set(baseName(name), other);
      else
        warn(
          "coordinates-dropped",
          `the coordinate ${name} is too large to keep, so a file that is written from ${stored.name} will lack it`,
        );
    }
  };
  const fits = (other: Variable, count: number) =>
    other.dimensions
      .slice(0, count)
      .every((name, axis) => name && stored.shape[dimensions.indexOf(name)] === other.shape[axis]);
  add(stored, "coordinates", (other) => other.type !== "other" && fits(other, other.shape.length));
  for (const coordinate of [...found.values()])
    for (const key of ["bounds", "climatology"])
      add(
        coordinate,
        key,
        (other) =>
          isNumeric(other) &&
          other.shape.length === coordinate.shape.length + 1 &&
          fits(other, coordinate.shape.length),
      );
  const mappings = new Set(found.keys());
  add(stored, "grid_mapping", (other) => sizeOf(other.shape) === 1);
  // A grid mapping is only its attributes, whatever its type.
  const wanted = [...found].filter(([name, other]) => mappings.has(name) || isNumeric(other)).map(([, other]) => other);
  const values = dataset.valuesOf(wanted);
  const companions = [...found].flatMap(([name, other]): Companion | [] => {
    const { chunks: _, scales: __, ...own } = other;
    if (!wanted.includes(other))
      return { ...own, name, type: "i4", dimensions: [], shape: [], values: Float64Array.of(0) };
    const list = values[wanted.indexOf(other)];
    const axis = scales.indexOf(other);
    if (!list || axis < 0) return list ? { ...own, name, values: list } : [];
    return {
      ...own,
      name,
      dimensions: [name],
      shape: [stored.shape[axis]],
      values: list.slice(0, stored.shape[axis]) as FloatArray,
    };
  });
  return { variable: { ...stored, dimensions }, companions };
}

function globalsOf(dataset: Dataset, variable: Variable): Annotated {
  const around = groupsAround(variable.name)
    .reverse()
    .flatMap((path) => dataset.groups.filter(([own]) => own === path).map(([, group]) => group));
  return {
    attributes: Object.fromEntries(around.flatMap(({ attributes }) => Object.entries(attributes))),
    types: Object.fromEntries(around.flatMap(({ types = {} }) => Object.entries(types))),
  };
}

/** Whether row 0 belongs at the bottom of a figure: north is up, and so is any other rising coordinate but depth. */
function risesWithRow(
  rows: Axis | undefined,
  latitudes: Companion | undefined,
  transform: number[] | undefined,
): boolean {
  if (rows?.curvilinear && latitudes) {
    const values = unpacked(latitudes).filter(Number.isFinite);
    return values[values.length - 1] > values[0];
  }
  if (!rows || rows.kind === "index") return (transform?.[4] ?? 0) > 0;
  const values = rows.values();
  const isDownward = /^depth/i.test(rows.name) || /^(h?Pa|mb|millibars?|d?bar)$/.test(rows.unit);
  return values[values.length - 1] > values[0] !== isDownward;
}

function beamOf(variable: Variable): Beam | undefined {
  const [major, minor] = BEAM_ATTRIBUTES.map((key) => textOf(variable, key));
  return major && minor ? { major, minor, angle: numbersOf(variable, "beam_angle")[0] ?? 0 } : undefined;
}

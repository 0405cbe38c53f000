// A variable's labels, from its attributes and its coordinates, by the CF conventions.

import { type Labels, MAX_SAMPLES, provenanceOf, roleOf, unitOf } from "@nanvolve/core/internal";
import { type Axis, fileLabels, indexAxes, indexAxis } from "../contents/labels.js";
import type { FileLabels } from "../contents/stored.js";
import type { FileFormat, Header } from "../contents/types.js";
import type { Annotated, SmallVariable, Variable } from "../contents/variables.js";
import { checkClaim, MAX_PACKED_SAMPLES, MAX_STORED_SAMPLES } from "../validation/limits.js";
import { axisOf, roleOfVariable } from "./axes.js";
import { withCompanions } from "./companions.js";
import { auxCoordsOf, boundsOf, standInFor } from "./coordinates.js";
import { baseName, type Dataset, groupsAround, isNumeric, textOf, without } from "./dataset.js";
import { periodOf } from "./directions.js";
import { crsOf, horizontalPair, mappingNameOf } from "./grid.js";
import { PACKING_ATTRIBUTES, unpacked } from "./packing.js";
import { beamIn, SKY_SHAPE, skyIn } from "./sky.js";

export const BEAM_ATTRIBUTES = ["beam_major", "beam_minor", "beam_angle", "beam_stale"];

/** These attributes become labels, or are made again on writing, so they stay out of the header. */
const CONSUMED = [...PACKING_ATTRIBUTES, ...BEAM_ATTRIBUTES, SKY_SHAPE, "units", "coordinates", "grid_mapping"];

/** `kept` has the places of the dimensions that become axes. */
export function labelsOfVariable(format: FileFormat, dataset: Dataset, stored: Variable, kept: number[]): FileLabels {
  checkClaim(stored.shape, MAX_STORED_SAMPLES);
  // An axis's coordinates are held whole, and chunks that were never written can claim any length.
  for (const length of stored.shape) checkClaim([length], stored.chunks ? MAX_PACKED_SAMPLES : MAX_SAMPLES);
  const { variable, companions } = withCompanions(dataset, stored);
  const shape = kept.length > 0 ? kept.map((axis) => variable.shape[axis]) : [1];
  const dimensions = kept.map((axis) => variable.dimensions[axis]);
  const coordinates = dimensions.map((name) => dimensionCoordinate(companions, name) ?? standInFor(companions, name));
  const axes = indexAxes(shape).map((counted, axis): Axis => {
    const [name, coordinate] = [dimensions[axis], coordinates[axis]];
    if (coordinate) return axisOf(name, coordinate);
    return name ? indexAxis(shape[axis], name) : counted;
  });
  const mapping = companions.find(({ name }) => name === mappingNameOf(variable));
  const pair = horizontalPair(axes, coordinates, Boolean(mapping));
  const isRotated = coordinates.some(
    (coordinate) => coordinate && textOf(coordinate, "standard_name") === "grid_latitude",
  );
  const crs = pair && crsOf(axes, pair, mapping, isRotated);
  for (const axis of crs?.axes ?? []) if (axes[axis].kind === "number") axes[axis].unit ||= crs?.unit ?? "";
  // rioxarray leaves the y and x of a geographic system bare.
  for (const [place, axis] of (crs?.isGeographic && !isRotated ? crs.axes : []).entries())
    if (axes[axis].kind === "number") axes[axis].role ??= place === 0 ? "latitude" : "longitude";
  const latitudes = companions.find(
    (one) => one.shape.length > 1 && isNumeric(one) && roleOfVariable(one) === "latitude",
  );
  const spanned = axes.filter(({ name }) => latitudes?.dimensions.slice(-2).includes(name));
  const isCurvilinear = spanned.length === 2 && !spanned.every(isMeasured);
  const globals = globalsOf(dataset, stored);
  const sky = skyIn({ ...globals.attributes, ...variable.attributes } as Header, variable, axes, shape);
  const isUpward = sky
    ? globals.attributes.ROWORDER !== "TOP-DOWN"
    : risesWithRow(axes.at(-2), isCurvilinear ? latitudes : undefined, crs?.transform);
  const history = [globals.attributes.history ?? []].flat().flatMap((text) => String(text).split("\n"));
  const labels = fileLabels(format, shape, axes, {
    name: baseName(variable.name),
    unit: textOf(variable, "units"),
    origin: isUpward ? "bottom" : "top",
    header: structuredClone({
      ...without(globals.attributes, ["history", ...CONSUMED]),
      ...without(variable.attributes, CONSUMED),
    }),
    period: periodOf(variable),
    crs,
    bounds: boundsOf(coordinates, companions),
    auxCoords: auxCoordsOf(
      variable,
      dimensions,
      companions.filter((one) => !coordinates.includes(one)),
    ),
    sky,
    scalarCoords: scalarCoordsOf(companions.filter((one) => !coordinates.includes(one))),
    beam: beamIn(variable, axes, shape),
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

export function dimensionCoordinate(companions: SmallVariable[], dimension: string): SmallVariable | undefined {
  return companions.find(
    ({ name, dimensions }) => name === dimension && dimensions.length === 1 && dimensions[0] === name,
  );
}

const isMeasured = ({ unit, role }: Axis) =>
  unitOf(unit)?.dimension === "length" || role === "latitude" || role === "longitude";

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
  latitudes: SmallVariable | undefined,
  transform: number[] | undefined,
): boolean {
  if (latitudes) {
    const values = unpacked(latitudes);
    let last = values.length - 1;
    while (last > 0 && !Number.isFinite(values[last])) last--;
    return values[last] > (values.find(Number.isFinite) ?? Number.NaN);
  }
  if (!rows || rows.kind === "index" || rows.kind === "text") return (transform?.[4] ?? 0) > 0;
  const values = rows.values();
  const isDownward = /^depth/i.test(rows.name) || /^(h?Pa|mb|millibars?|d?bar)$/.test(rows.unit);
  return values[values.length - 1] > values[0] !== isDownward;
}

/** The date or the level that a file's one plane lies at. */
function scalarCoordsOf(others: SmallVariable[]): Labels["scalarCoords"] {
  const found = others.flatMap((one) => {
    if (!isNumeric(one) || one.values.length !== 1) return [];
    const { values, ...info } = axisOf(one.name, one);
    const [value] = values();
    const role = roleOf(info);
    return role === "time" || (role === "vertical" && value !== 0) ? { info, value } : [];
  });
  return found.length > 0 ? found : undefined;
}

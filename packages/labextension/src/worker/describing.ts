// What the page needs to know of an array to offer the right controls.
import type { LabelledArray } from "@nanvolve/core";
import {
  axesWithRole,
  beamInDegrees,
  canBeNormalised,
  isLogWavelength,
  type Labels,
  labelsOf,
  powerIn,
  statedScaleOf,
} from "@nanvolve/core/internal";
import type { BeamSize, Summary } from "../model/source.js";
import { type DataArray, forSmoothing } from "./data-array.js";
import { directionsOf } from "./directions.js";

export function describeArray(array: DataArray, role: "data" | "kernel") {
  const { data, shape, coords, axisInfo, header, source, x } = array;
  const labels = labelsOf(forSmoothing(array), shape, "data");
  const isPicture = shape.length === 3 && axisInfo?.[2]?.kind === "channel";
  const image = isPicture ? [0, 1] : imageAxes(labels);
  const extras = isPicture ? [] : [...shape.keys()].filter((axis) => !image.includes(axis));
  const float = data instanceof Float32Array ? "float32" : "float64";
  const bits = source?.table ? 0 : Number(header?.BITPIX);
  let gaps = 0;
  for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) gaps++;
  const { name = "", unit = "", kind = "index" } = axisInfo?.[0] ?? {};
  const [first, last] = [0, shape[0] - 1].map((index) => coords?.[0][index] ?? index);
  const isLog = isLogWavelength({ name, unit, kind });
  return {
    shape,
    layout: shape.length === 1 ? "series" : isPicture ? "picture" : extras.length > 0 ? "cube" : "map",
    type: bits > 0 ? `int${bits} → ${float}` : float,
    gaps,
    sumsToZero: role === "kernel" && !canBeNormalised(Float64Array.from(data)),
    isPerBeam: powerIn(labels.unit, "beam") !== 0,
    errors: array.variance && (source?.errors?.name ?? "variance"),
    flags: source?.flags?.length
      ? {
          names: source.flags.map(({ name }) => name),
          count: source.flags.reduce((sum, { count }) => sum + count, 0),
        }
      : undefined,
    ending: endingOf(array),
    x: {
      name: kind === "index" ? "" : name,
      unit,
      first,
      last,
      isDate: kind === "date",
      isLog,
      from: x ? "x" : coords ? "coords" : "index",
    },
    imageAxes: image,
    directions: directionsOf(labels, image, extras),
    hasPixelScale: role === "kernel" && statedScaleOf(array, shape, "kernel") !== undefined,
    extras: extras.map((axis) => ({
      axis,
      name: labels.axisInfo[axis].kind === "index" ? "" : labels.axisInfo[axis].name,
    })),
    beam: beamSizeOf(labels),
  } satisfies Partial<Summary>;
}

/** A globe's latitude and longitude, wherever they are, and else the last two axes. */
function imageAxes(labels: Labels): number[] {
  const globe = [...axesWithRole(labels, "latitude"), ...axesWithRole(labels, "longitude")];
  return globe.length === 2 ? globe.sort((a, b) => a - b) : [...labels.shape.keys()].slice(-2);
}

function endingOf({ source, shape, coords, axisInfo, crs }: DataArray): Summary["ending"] {
  if (source?.format === "fits") return "fits";
  if (source?.format === "netcdf" || source?.format === "zarr") return "nc";
  if (source?.format === "tiff" && crs) return "tif";
  if (source?.format === "text" || (shape.length === 1 && coords)) return "csv";
  return !source && axisInfo?.some(({ kind }) => kind !== "index") ? "nc" : "npy";
}

export function beamSizeOf({ beam }: Pick<LabelledArray, "beam">): BeamSize | undefined {
  const beams = [beam ?? []].flat().map((each) => beamInDegrees(each));
  if (beams.length === 0) return undefined;
  const { major, minor, angle } = beams.reduce((largest, each) => (each.major > largest.major ? each : largest));
  const varies = beams.some((each) => each.major !== major || each.minor !== minor);
  return { major: 3600 * major, minor: 3600 * minor, angle, varies };
}

// Ground control points and rational polynomial cameras, which place a picture that has no transform.

import type { AxisCut } from "@nanvolve/core/internal";
import { warn } from "@nanvolve/core/internal";
import { sidecarText, withExtension } from "../bytes/sidecars.js";
import { systemOfWkt } from "../contents/maps.js";
import type { OutputLabels } from "../contents/output.js";
import type { TiffSource } from "../contents/tiff-source.js";
import type { Fields } from "./directory.js";
import { KEY, keyFields, readKeys } from "./keys.js";
import type { Metadata } from "./metadata.js";
import { keysOfSystem } from "./systems.js";
import type { Page } from "./tags.js";

const [PIXEL_IS_AREA, PIXEL_IS_POINT] = [1, 2];

/** The camera's numbers in the order of their tag, as GDAL and _RPC.TXT name them, and as .RPB does. The last four are lists of 20. */
const CAMERA = [
  "ERR_BIAS errBias",
  "ERR_RAND errRand",
  "LINE_OFF lineOffset",
  "SAMP_OFF sampOffset",
  "LAT_OFF latOffset",
  "LONG_OFF longOffset",
  "HEIGHT_OFF heightOffset",
  "LINE_SCALE lineScale",
  "SAMP_SCALE sampScale",
  "LAT_SCALE latScale",
  "LONG_SCALE longScale",
  "HEIGHT_SCALE heightScale",
  "LINE_NUM_COEFF lineNumCoef",
  "LINE_DEN_COEFF lineDenCoef",
  "SAMP_NUM_COEFF sampNumCoef",
  "SAMP_DEN_COEFF sampDenCoef",
];
const [CAMERA_SIZE, ROW_OFFSET, ROW_SCALE] = [92, 2, 7];

export function placingOf(page: Page, metadata: Metadata): Pick<TiffSource, "controlPoints" | "camera" | "system"> {
  const keys = readKeys(page);
  const shift = keys[KEY.raster] === PIXEL_IS_POINT ? 0.5 : 0;
  const ties =
    page.has("ModelPixelScale") && page.list("ModelTiepoint").length === 6 ? [] : [...page.list("ModelTiepoint")];
  const points =
    metadata.controlPoints.length > 0
      ? metadata.controlPoints
      : ties.map((value, i) => (i % 6 < 2 ? value + shift : value));
  const stated = systemOfWkt(metadata.controlWkt ?? "");
  const camera = [[...page.list("RpcCoefficients")], cameraBeside(page, metadata)].find(
    ({ length }) => length === CAMERA_SIZE,
  );
  const own = (stated && keysOfSystem(stated)) ?? keys;
  return {
    ...(points.length > 0 && points.length % 6 === 0 && { controlPoints: points }),
    ...(camera && { camera }),
    ...(Object.keys(own).length > 0 && { system: { keys: own } }),
  };
}

function cameraBeside({ source }: Page, { items }: Metadata): number[] {
  const renames = [
    withExtension("RPB"),
    withExtension("rpb"),
    ...["_RPC.TXT", "_rpc.txt"].map((end) => (name: string) => name.replace(/\.\w+$/, end)),
  ];
  const text =
    renames.map((rename) => sidecarText(source, rename)).find(Boolean) ??
    items.flatMap(({ name, text: own, domain }) => (domain === "RPC" ? `${name}: ${own}` : [])).join("\n");
  return CAMERA.flatMap((names, index) => {
    const entries = text.matchAll(
      new RegExp(`\\b(?:${names.replace(" ", "|")})(?:_\\d+)?\\s*[:=]\\s*(\\([^)]*|.*)`, "g"),
    );
    const numbers = [...entries].flatMap(([, list]) => list.match(/[-+]?[\d.]+(e[-+]?\d+)?/gi) ?? []).map(Number);
    // -1 stands for an error that is not known.
    return index < ROW_OFFSET ? (numbers[0] ?? -1) : numbers;
  });
}

/** The tags that place a result as its source was placed. `axes` are the result's rows and columns. */
export function placingFields({ source, provenance }: OutputLabels, axes: number[], hasTransform: boolean): Fields {
  const { controlPoints, camera, system, axes: asRead } = source?.tiff ?? {};
  if (!asRead || !(controlPoints ?? camera)) return {};
  const cuts: (AxisCut | undefined)[] = [0, 1].map((i) => provenance.cuts[asRead.rows + i]);
  if (cuts.some((cut, i) => cut?.axis !== axes[i] || Number.isNaN(cut.first))) {
    warn("placing-lost", "the source's control points or camera do not fit these rows and columns, and are left out");
    return {};
  }
  /** Takes a place along the rows (0) or columns (1), counted from the first pixel's centre, to the result's. */
  const moved = (place: number, axis: number) => (place - (cuts[axis] as AxisCut).first) / (cuts[axis] as AxisCut).step;
  const points = hasTransform
    ? undefined
    : controlPoints?.map((value, i) => (i % 6 < 2 ? moved(value - 0.5, 1 - (i % 6)) + 0.5 : value));
  const numbers = camera?.map((value, i) => {
    if (i === ROW_OFFSET || i === ROW_OFFSET + 1) return moved(value, i - ROW_OFFSET);
    return i === ROW_SCALE || i === ROW_SCALE + 1 ? value / (cuts[i - ROW_SCALE] as AxisCut).step : value;
  });
  return {
    ...(points && { ModelTiepoint: ["f8", points] }),
    ...(numbers && { RpcCoefficients: ["f8", numbers] }),
    ...(system && !hasTransform && keyFields({ ...system.keys, [KEY.raster]: PIXEL_IS_AREA })),
  };
}

// The ASCII grids of GIS programs: a short header, and then the values in rows, with line breaks anywhere.

import type { Crs } from "@nanvolve/core";
import { describe, onLine, option, say } from "@nanvolve/core/internal";
import { blankOut } from "../../bytes/samples.js";
import { sidecarText, withExtension } from "../../bytes/sidecars.js";
import type { Source } from "../../bytes/source.js";
import { labelled } from "../../contents/labels.js";
import { mapAxes, systemOfWkt } from "../../contents/maps.js";
import type { ReadOptions } from "../../contents/read-options.js";
import type { FileArray } from "../../contents/types.js";
import { damaged, type FileError, refused } from "../../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../../validation/limits.js";
import { isGap, parseNumber } from "../parsing/cells.js";
import { numberIn } from "../parsing/digits.js";
import type { Lines } from "../parsing/lines.js";

interface RasterHeader {
  shape: number[];
  transform: NonNullable<Crs["transform"]>;
  /** The first line of values. */
  first: number;
  gap?: string;
  /** Values from this up are gaps. */
  ceiling?: number;
  multiplier?: number;
}

const numberOf = (word = "") => parseNumber(word, ".") ?? parseNumber(word, ",") ?? Number.NaN;

export function asciiRaster(
  lines: Lines,
  source: Source,
  options: ReadOptions,
): { shape: number[]; read(): FileArray } | undefined {
  const header = keyedHeader(lines) ?? surferHeader(lines);
  if (!header) return undefined;
  const { shape, transform } = header;
  if (!shape.every((length) => Number.isInteger(length) && length > 0) || !transform.every(Number.isFinite))
    throw damaged("the header of its ASCII grid lacks a size, a corner or a cell size");
  checkClaim(shape, MAX_PACKED_SAMPLES);
  // Each value takes a character and a space.
  if (2 * shape[0] * shape[1] > source.size) throw wrongCount(shape, "fewer");
  const read = () => {
    const wkt = sidecarText(source, withExtension("prj"));
    const crs: Crs = { isGeographic: false, unit: "", ...(wkt && systemOfWkt(wkt)), axes: [0, 1], transform };
    const origin = transform[4] > 0 ? "bottom" : "top";
    return labelled("text", { data: valuesOf(lines, header, options), shape }, mapAxes(crs, shape), { crs, origin });
  };
  return { shape, read };
}

/** ESRI's "ncols 3", and GRASS's "north: 220". */
function keyedHeader(lines: Lines): RasterHeader | undefined {
  const keys = new Map<string, string>();
  let first = 0;
  for (; first < 20; first++) {
    const [, key, value] = /^\s*([a-z_]{2,12})(?::\s*|\s+)(\S+)\s*$/i.exec(lines.at(first).slice(0, 200)) ?? [];
    if (key && !isGap(key)) keys.set(key.toLowerCase(), value);
    else if (lines.at(first).trim() !== "") break;
  }
  const get = (key: string) => numberOf(keys.get(key));
  if (keys.has("ncols") && keys.has("nrows") && [...keys.keys()].some((key) => /^(xll|cellsize)/.test(key))) {
    const shape = [get("nrows"), get("ncols")];
    const [dx, dy] = ["dx", "dy"].map((key) => get(keys.has(key) ? key : "cellsize"));
    const corner = (axis: string, step: number) =>
      keys.has(`${axis}llcorner`) ? get(`${axis}llcorner`) : get(`${axis}llcenter`) - step / 2;
    const transform: Crs["transform"] = [dx, 0, corner("x", dx), 0, -dy, corner("y", dy) + shape[0] * dy];
    return { shape, transform, first, gap: keys.get("nodata_value") ?? keys.get("nodata") };
  }
  if (!["north", "south", "east", "west", "rows", "cols"].every((key) => keys.has(key))) return undefined;
  const shape = [get("rows"), get("cols")];
  const [dx, dy] = [(get("east") - get("west")) / shape[1], (get("north") - get("south")) / shape[0]];
  const multiplier = keys.has("multiplier") ? get("multiplier") : undefined;
  return {
    shape,
    transform: [dx, 0, get("west"), 0, -dy, get("north")],
    first,
    gap: keys.get("null") ?? "*",
    multiplier,
  };
}

/** Surfer's DSAA: the counts, and the ranges of x, y and z. Its rows run upwards, and its ranges join centres. */
function surferHeader(lines: Lines): RasterHeader | undefined {
  if (lines.at(0).trim() !== "DSAA") return undefined;
  const [[columns, rows], [west, east], [south, north]] = [1, 2, 3].map((line) =>
    lines.at(line).trim().split(/\s+/).map(numberOf),
  );
  const [dx, dy] = [(east - west) / (columns - 1), (north - south) / (rows - 1)];
  return {
    shape: [rows, columns],
    transform: [dx, 0, west - dx / 2, 0, dy, south - dy / 2],
    first: 5,
    ceiling: 1.7014e38,
  };
}

function valuesOf(
  lines: Lines,
  { shape, first, gap, ceiling, multiplier }: RasterHeader,
  options: ReadOptions,
): Float64Array {
  const data = new Float64Array(shape[0] * shape[1]);
  const given = [options.missing ?? []].flat();
  let count = 0;
  for (let line = first; line < lines.length; line++) {
    lines.locate(line);
    const { bytes, end } = lines;
    for (let at = lines.start; at < end; at++) {
      if (bytes[at] <= 32) continue;
      const start = at;
      while (at < end && bytes[at] > 32) at++;
      if (count === data.length) throw wrongCount(shape, "more");
      data[count] = numberIn(bytes, start, at, 46);
      if (!Number.isNaN(data[count++])) continue;
      const word = lines.text(start, at);
      data[count - 1] = parseNumber(word.replace(",", "."), ".") ?? Number.NaN;
      if (!Number.isNaN(data[count - 1]) || isGap(word) || word === gap || given.includes(word)) continue;
      const missing = given.length > 0 ? [...given, word] : word;
      const problem = say`has ${describe(word)} on ${onLine(line + 1)}, which is not a number`;
      throw refused(problem, say`if it marks a gap, pass ${option("missing", missing)}`);
    }
  }
  if (count < data.length) throw wrongCount(shape, "fewer");
  const sentinel = numberOf(gap);
  blankOut(data, sentinel);
  // The least float32 is often spelt with fewer digits in the values than in the header.
  const limit = ceiling ?? (Math.abs(sentinel) > 3.4e38 ? 3.4e38 : undefined);
  if (limit === undefined && multiplier === undefined) return data;
  return data.map((value) =>
    limit !== undefined && Math.abs(value) >= limit ? Number.NaN : value * (multiplier ?? 1),
  );
}

function wrongCount([rows, columns]: number[], comparison: string): FileError {
  return refused(
    `is truncated or damaged: it has ${comparison} values than the ${rows} rows of ${columns} in its header`,
  );
}

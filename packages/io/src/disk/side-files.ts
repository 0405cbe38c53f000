// The files beside a result that describe it. Those of an earlier result would be taken to describe a new one.

import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { COMPANION_NAMES, sameShape, withWarnings } from "@nanvolve/core/internal";
import { withExtension } from "../bytes/sidecars.js";
import { FileError } from "../validation/errors.js";
import { besidePath } from "./beside.js";
import { openArray } from "./read.js";

/** GDAL adds these to a file's whole name: its notes, mask and overviews. */
const ENDINGS = [".aux.xml", ".msk", ".msk.ovr", ".ovr"];

/** These place a TIFF, and replace its extension, so that they may belong to another file with the same stem. */
const PLACING = ["tfw", "TFW", "tifw", "tiffw", "wld", "prj", "aux", "RPB", "rpb"];
const OTHER_MAPS = ["tif", "tiff", "tif.gz", "asc", "asc.gz", "grd", "txt", "shp", "png", "jpg", "bil", "flt", "img"];

const statsOf = (path: string) => fs.statSync(path, { throwIfNoEntry: false });
const isFile = (path: string) => statsOf(path)?.isFile() ?? false;

/** The files that must go when this path is written. */
export function staleBeside(path: string): string[] {
  const own = [...ENDINGS.map((ending) => path + ending), besidePath(path, "correlation")].filter(isFile);
  return statsOf(path) ? [...own, ...placingFiles(path), ...companionFiles(path)] : own;
}

function placingFiles(path: string): string[] {
  if (!/\.tiff?(\.gz)?$/i.test(path)) return [];
  const named = (extension: string) => join(dirname(path), withExtension(extension)(basename(path)));
  const others = OTHER_MAPS.filter(
    (extension) => isFile(named(extension)) && statsOf(named(extension))?.ino !== statsOf(path)?.ino,
  );
  const isShared = (extension: string) => others.some((other) => !/^t/i.test(extension) || other.startsWith("tif"));
  const cameras = isShared("tif") ? [] : ["_RPC.TXT", "_rpc.txt"].map((ending) => path.replace(/\.tiff?$/i, ending));
  const own = [...PLACING.filter((extension) => !isShared(extension)).map(named), ...cameras];
  return own.filter((side) => side !== path && isFile(side));
}

/** A file that merely has such a name is the user's own. One of ours is no newer than its result, and has the same history. */
function companionFiles(path: string): string[] {
  const isOurs = (beside: string) => {
    if (!((statsOf(beside)?.mtimeMs ?? Number.NaN) <= fs.statSync(path).mtimeMs)) return false;
    const [result, other] = [path, beside].map(labelsAt);
    if (!result || !other || !sameShape(result.shape, other.shape)) return false;
    return (
      result.source.format === "npy" ||
      (Boolean(result.history?.length) && String(result.history) === String(other.history))
    );
  };
  return COMPANION_NAMES.map((name) => besidePath(path, name)).filter(isOurs);
}

function labelsAt(path: string) {
  try {
    const { labels, close } = withWarnings(
      () => {},
      () => openArray(path),
    );
    close();
    return labels;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

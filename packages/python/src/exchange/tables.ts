// The options that each of Python's calls takes: the engine's own, and those that say how to read an object.
import {
  CONVOLVE_OPTIONS,
  declared,
  ERROR_OPTIONS,
  INTERPOLATE_NANS_OPTIONS,
  MEAN_OPTIONS,
  type OptionTable,
  REBIN_OPTIONS,
  SHARED_OPTIONS,
  SMOOTH_OPTIONS,
  SMOOTH_TO_OPTIONS,
  VARCONVOLVE_OPTIONS,
  without,
  yesOrNo,
} from "@nanvolve/core/internal";
import { READ_OPTIONS } from "@nanvolve/io/internal";

/** Python's adapters take these. */
export const HINTS: OptionTable = {
  x: declared({
    help: "an array's coordinates along its last axis, or a tuple of them for each axis; or a table's column of coordinates",
    takes: ["array", "text"],
  }),
  header: declared({ help: "an array's FITS header, or its WCS", takes: ["array"] }),
};

const { errors, flags, bits, missing, validRange } = READ_OPTIONS;

export const READING: OptionTable = { errors, flags, bits, missing, validRange };

const by = declared({
  help: "the column or level that tells a long table's series apart",
  takes: ["text", "boolean"],
  takesList: true,
});

const { threads, onProgress } = SHARED_OPTIONS;
const { axes } = MEAN_OPTIONS;
const ANY: OptionTable = { ...HINTS, ...READING, threads, onProgress };
const MEANS = { ...ANY, by, clipped: yesOrNo("mark the samples that clip leaves out") };

type Call = "convolve" | "smooth" | "smoothTo" | "interpolateNans" | "rebin" | "collapse" | "varconvolve";

export const TABLES: Record<Call, OptionTable> = {
  convolve: { ...without(CONVOLVE_OPTIONS, "out"), axes, ...ANY, by },
  smooth: { ...SMOOTH_OPTIONS, ...MEANS },
  smoothTo: { ...SMOOTH_TO_OPTIONS, ...MEANS },
  interpolateNans: { ...INTERPOLATE_NANS_OPTIONS, axes, ...ANY, by },
  rebin: { ...REBIN_OPTIONS, ...ANY },
  collapse: { ...ERROR_OPTIONS, ...ANY },
  varconvolve: { ...VARCONVOLVE_OPTIONS, ...without(ANY, "x") },
};

// The options of a file's smoothing, and which of them go to which step.
import { checkAgainst, declared, optionsIn, SMOOTH_OPTIONS, STOPPING_OPTIONS, without } from "@nanvolve/core/internal";
import type { ReadOptions } from "../contents/read-options.js";
import { READ_OPTIONS } from "../contents/read-options.js";
import { STREAMING_OPTIONS } from "../contents/streaming-options.js";
import { checkReadOptions } from "../reading/options.js";
import { ARRAY_OPTIONS } from "./array-options.js";
import type { SmoothFileOptions } from "./types.js";

/** Each of these is checked where it is used. */
const later = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [name, declared({ help: "", takes: [] })]));

const ALL = {
  ...SMOOTH_OPTIONS,
  ...STREAMING_OPTIONS,
  ...STOPPING_OPTIONS,
  ...later(...ARRAY_OPTIONS, "to", "format", "extras", "overwrite"),
};

export function checkFileOptions(owner: string, options: SmoothFileOptions, ...more: string[]): void {
  checkAgainst(owner, options, { ...ALL, ...READ_OPTIONS, ...later(...more) });
  checkReadOptions(owner, optionsIn(options, READ_OPTIONS), READ_OPTIONS);
}

/** `bits` are the mask's where that is a file, unless flags are named too. */
export const hasMaskBits = ({ bits, mask, flags }: SmoothFileOptions) =>
  bits !== undefined && mask !== undefined && !flags;

export function readingOptions(options: SmoothFileOptions): ReadOptions {
  return optionsIn(hasMaskBits(options) ? { ...options, bits: undefined } : options, READ_OPTIONS);
}

export const smoothingOptions = (options: SmoothFileOptions) => ({
  ...optionsIn(options, without(SMOOTH_OPTIONS, "onProgress")),
  to: options.to,
});

export const namesOneArray = ({ variable, hdu, column, row }: SmoothFileOptions) =>
  [variable, hdu, column, row].some((given) => given !== undefined);

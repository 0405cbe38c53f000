// From the flags of `nanvolve smooth` to the options of `smoothFile`.
import { existsSync } from "node:fs";
import { commonBeam } from "@nanvolve/core";
import { withWarnings } from "@nanvolve/core/internal";
import { read, type SmoothFileOptions } from "@nanvolve/io";
import { openArray } from "@nanvolve/io/internal-node";
import { ALL_FLAGS, type Flags, optionsOf, READ_FLAGS } from "./flags.js";

/** The flags that may name a file to read. */
const FILE_FLAGS = Object.keys(ALL_FLAGS).filter((name) => ALL_FLAGS[name].placeholder === "file");

const LINE_WIDTH_FLAGS = ["fwhm", "resolvingPower", "fromFwhm", "fromSigma", "fromResolvingPower"];

/** Those of a line's widths that are files, with a width for each wavelength. Without a present one, --fwhm is a kernel's. */
function widthFilesOf(flags: Flags): string[] {
  const isFile = (text: unknown) => typeof text === "string" && /\.[a-z]\w*$/i.test(text) && existsSync(text);
  const hasPresent = LINE_WIDTH_FLAGS.slice(2).some((name) => flags[name] !== undefined);
  return hasPresent ? LINE_WIDTH_FLAGS.filter((name) => isFile(flags[name])) : [];
}

/** The other files that these flags name. */
export function filesNamedBy(flags: Flags): string[] {
  const places = [
    ...[...FILE_FLAGS, ...widthFilesOf(flags)].map((name) => flags[name]),
    ...[flags.errors, flags.flags].map((own) => (own as { path?: string })?.path),
  ];
  return places.filter((path): path is string => typeof path === "string");
}

const KERNEL_FLAGS = ["fwhm", "sigma", "box", "resolvingPower", "kernel", "beam", "psf"];

export function smoothOptionsOf(flags: Flags): SmoothFileOptions {
  if (KERNEL_FLAGS.filter((name) => flags[name] !== undefined).length !== 1)
    throw new Error(
      "say how to smooth with exactly one of --fwhm, --sigma, --box, --resolving-power, --kernel, --beam and --psf",
    );
  const given = optionsOf(flags, ALL_FLAGS);
  if (typeof given.variance === "string" && !/[./]/.test(given.variance) && !existsSync(given.variance))
    throw new Error(`--variance takes a file or a number; for an array of the input, pass --errors ${given.variance}`);
  for (const name of ["kernel", "psf", "fromPsf", ...widthFilesOf(flags)])
    if (name in given) given[name] = read(given[name] as string);
  const take = (names: string[], rename = (name: string) => name): Flags => {
    const taken = names.filter((name) => name in given).map((name) => [rename(name), given[name]]);
    for (const name of names) delete given[name];
    return Object.fromEntries(taken);
  };
  const present = Object.keys(given).filter((name) => name.startsWith("from"));
  const from = take(present, (name) => name[4].toLowerCase() + name.slice(5));
  const isTarget = present.length > 0 || "beam" in given || "psf" in given;
  const to = isTarget ? { ...take(KERNEL_FLAGS), ...(present.length > 0 && { from }) } : undefined;
  return { ...given, to, format: flags.format, overwrite: flags.overwrite } as SmoothFileOptions;
}

/** For several files, "common" is one beam for all. A file that is not read here is reported when its turn comes. */
export function withCommonBeam(options: SmoothFileOptions, inputs: string[], flags: Flags): SmoothFileOptions {
  if (flags.beam !== "common" || inputs.length === 1 || flags.fromBeam !== undefined) return options;
  const beams = inputs.flatMap((input) => {
    try {
      const stored = withWarnings(
        () => {},
        () => openArray(input, optionsOf(flags, READ_FLAGS)),
      );
      stored.close();
      return stored.labels.beam ?? [];
    } catch {
      return [];
    }
  });
  return beams.length === 0 ? options : { ...options, to: { ...options.to, beam: commonBeam(beams) } };
}

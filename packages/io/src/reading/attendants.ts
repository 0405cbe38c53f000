// Settles which errors and flags an array gets: those that its file gives it, or those that the options name.

import {
  ArgumentError,
  checkSameGrid,
  conversionFactor,
  describe,
  formatShape,
  joined,
  nearest,
  option,
  say,
  type Words,
} from "@nanvolve/core/internal";
import { POWERS } from "../contents/errors-and-flags.js";
import { kindSuggested } from "../contents/names.js";
import {
  type ErrorKind,
  type FileParts,
  type FlagRule,
  lazily,
  marksOf,
  type Part,
  titleOf,
} from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { FileLabels, Samples } from "../contents/stored.js";
import { refused } from "../validation/errors.js";
import { asStored, placesOn, repeated } from "./samples.js";

/** Opens another file, which is closed with the first. `isAsStored` leaves a picture's scale and palette unapplied. */
export type Opener = (path: string | URL, options: ReadOptions, isAsStored: boolean) => FileParts;

/** A part of this file or another, on the axes of the array that it describes. */
export interface Attendant {
  samples: Samples;
  /** Whether it is held whole, so that what is read from it may be the array itself. */
  isInMemory(): boolean;
  part: Part;
  /** Its place in the array's own file. */
  index?: number;
}

export interface Attending {
  /** `factor` takes the variance to the values' unit squared. */
  errors?: Attendant & { kind: ErrorKind; factor: number };
  flags: (Attendant & { rule: FlagRule; isOwnRule: boolean })[];
  coverage?: Attendant;
  clipped?: Attendant;
}

interface Subject {
  file: FileParts;
  owner: number;
  labels: FileLabels;
  openOther: Opener | undefined;
}

export function attendantsFor(subject: Subject, options: ReadOptions): Attending {
  const { file, owner } = subject;
  const found = file.attendantsOf(owner);
  const own = (part: number | undefined) => (part === undefined ? undefined : attendantOf(subject, file, part));
  return {
    errors: errorsFor(subject, found.errors, options),
    flags: flagsFor(subject, found.flags, options),
    coverage: own(found.coverage),
    clipped: own(found.clipped),
  };
}

type Found = ReturnType<FileParts["attendantsOf"]>;

function errorsFor(subject: Subject, all: Found["errors"], options: ReadOptions): Attending["errors"] {
  const { errors: given } = options;
  if (given === false) return undefined;
  const { file, labels } = subject;
  const { kind: stated, ...place } =
    typeof given === "string" ? { name: given, kind: undefined } : { ...(given as object) };
  const { name, path } = place as { name?: string; path?: string };
  const without = say`pass ${option("errors", false)} to do without`;
  let attendant: Attendant | undefined;
  let kind = stated as ErrorKind | undefined;
  if (name !== undefined || path !== undefined) {
    const [other, part] = named(subject, "errors", { name, path });
    attendant = required(subject, other, part, "errors");
    kind ??= other.errorKindOf(part) ?? kindByUnit(attendant.part.unit, labels.unit) ?? kindSuggested(stemOf(path));
  } else {
    const found = all.filter(({ part }) => attendantOf(subject, file, part));
    const choices = found.map(({ part }) => say`pass ${option("errors", file.parts[part].name)}`);
    const titles = found.map(({ part }) => describe(titleOf(file.parts[part])));
    if (found.length > 1) throw refused(say`has several arrays of errors: ${joined(titles)}`, ...choices, without);
    if (found.length === 0 && given !== undefined)
      throw new ArgumentError("errors", given, "names no array, and the file has no evident one", "give its name");
    if (found.length === 0) return undefined;
    // One column is right without errors that may be another's. A whole table would keep them beside values that have changed.
    if (found[0].doubt && given === undefined && options.column !== undefined) return undefined;
    if (found[0].doubt && given === undefined)
      throw refused(`has errors in ${titles[0]}, which ${found[0].doubt}`, ...choices, without);
    attendant = attendantOf(subject, file, found[0].part) as Attendant;
    kind ??= found[0].kind;
  }
  const { part } = attendant;
  const withKind = (own: ErrorKind) =>
    option("errors", { ...(path ? { name, path } : { name: part.name }), kind: own });
  if (!kind) {
    const rule = "names an array that could hold standard deviations, variances or inverse variances";
    throw new ArgumentError("errors", given, rule, say`say which, as in ${withKind("sigma")}, or "variance" or "ivar"`);
  }
  const factor = factorOf(part.unit, labels.unit, kind) ?? (stated || kind !== "sigma" ? 1 : undefined);
  if (factor !== undefined) return { ...attendant, kind, factor };
  const fact = `has errors in ${describe(titleOf(part))} whose unit, ${part.unit}, does not convert to the values', ${labels.unit}`;
  throw refused(fact, say`pass ${withKind(kind)} to take them as they are`, without);
}

const stemOf = (path: unknown) => String(path ?? "").replace(/^.*[\\/]/, "");

/** Pipelines often give every HDU the values' own unit, and spell its square in ways that nothing parses. */
function factorOf(unit: string, values: string, kind: ErrorKind): number | undefined {
  if (!unit || !values || unit.toLowerCase() === values.toLowerCase()) return 1;
  const power = POWERS[kind];
  const factor = conversionFactor(unit, power === 1 ? values : `(${values})^${power}`);
  return factor === undefined ? undefined : factor ** (2 / power);
}

function kindByUnit(unit: string, values: string): ErrorKind | undefined {
  const kinds = (Object.keys(POWERS) as ErrorKind[]).filter((kind) => {
    return unit && values && conversionFactor(unit, `(${values})^${POWERS[kind]}`) !== undefined;
  });
  return kinds.length === 1 ? kinds[0] : undefined;
}

function flagsFor(subject: Subject, all: Found["flags"], options: ReadOptions): Attending["flags"] {
  const { file, owner } = subject;
  const { flags: given } = options;
  if (given === false && options.bits !== undefined)
    throw new ArgumentError("bits", options.bits, say`cannot go with ${option("flags", false)}`, "leave one out");
  if (given === false) return [];
  const {
    bits = options.bits,
    name,
    path,
  } = typeof given === "string"
    ? { name: given }
    : ({ ...(given as object) } as { bits?: number; name?: string; path?: string });
  const ruled = (attendant: Attendant, rule: FlagRule) => ({
    ...attendant,
    samples: asStored(attendant.samples, attendant.part.noData),
    rule: bits === undefined ? rule : { bits },
    isOwnRule: bits === undefined,
  });
  if (name !== undefined || path !== undefined) {
    const [other, part] = named(subject, "flags", { name, path });
    return [ruled(required(subject, other, part, "flags"), other.flagRuleOf(part))];
  }
  const isAsked = given !== undefined || bits !== undefined;
  if (!isAsked && marksOf(file.parts[owner]).flagsApplied) return [];
  const found = all.flatMap(({ part, doubt, ...rule }) => {
    const attendant = attendantOf(subject, file, part);
    if (!attendant || !doubt || bits !== undefined) return attendant ? ruled(attendant, rule) : [];
    const remedies = [
      say`say which bits are bad, as in ${option("bits", rule.bits)}`,
      say`pass ${option("flags", false)}`,
    ];
    throw refused(`has flags in ${describe(titleOf(attendant.part))}, which ${doubt}`, ...remedies);
  });
  if (found.length > 0 || !isAsked) return found;
  const rule = "needs flags, and the file has no evident ones";
  throw new ArgumentError(bits === undefined ? "flags" : "bits", bits, rule, say`name them with ${option("flags")}`);
}

/** The file and the part that an option names. Of several with one name, it is the one of the array's own version or group. */
function named(
  { file, owner, labels, openOther }: Subject,
  argument: "errors" | "flags",
  { name, path }: { name?: string; path?: string },
): [FileParts, number] {
  if (path !== undefined && !openOther)
    throw new ArgumentError(`${argument}.path`, path, "names another file, but only bytes are at hand", "leave it out");
  const other = path === undefined ? file : (openOther as Opener)(path, {}, argument === "flags");
  const band = name === undefined ? undefined : other.band?.(name, argument === "flags");
  if (band) return [band, band.chosen()];
  const refuse = (rule: string, ...remedies: Words[]) =>
    new ArgumentError(argument, name, `is ${describe(name)}, ${rule}`, ...remedies);
  const all = [...other.parts.keys()].filter((part) => other !== file || part !== owner);
  const fold = (text: string) => text.trim().toLowerCase();
  const spellings = (part: Part) => [part.name, titleOf(part), part.name.replace(/.*\//, "")].map(fold);
  const matches =
    name === undefined ? [other.chosen()] : all.filter((part) => spellings(other.parts[part]).includes(fold(name)));
  const near = matches.filter((part) => other.parts[part].scope === file.parts[owner].scope);
  const titles = (parts: number[]) => parts.slice(0, 40).map((part) => titleOf(other.parts[part]));
  const chosen = near.length === 1 ? near : matches;
  if (chosen.length > 1) throw refuse(`which could be ${titles(chosen).join(" or ")}`, "pass one of those");
  if (chosen.length === 0) {
    const meant = nearest(name ?? "", titles(all));
    const remedy = meant
      ? `did you mean ${describe(meant)}?`
      : say`name another file with ${option(argument, { path: name })}`;
    throw refuse(`but the file's other arrays are ${titles(all).filter(Boolean).join(", ") || "none"}`, remedy);
  }
  if (other !== file) checkSameGrid(labels, other.open(chosen[0]).labels, argument);
  return [other, chosen[0]];
}

function required(subject: Subject, file: FileParts, part: number, argument: string): Attendant {
  const attendant = attendantOf(subject, file, part);
  if (attendant) return attendant;
  const [own, wanted] = [file.parts[part], subject.labels].map(({ shape }) => formatShape(shape));
  throw new ArgumentError(
    argument,
    part,
    `has shape ${own}, but must have the data's, ${wanted}, or that of some of its axes`,
  );
}

/** Undefined if the part does not lie on the array's axes. */
function attendantOf({ file: own, owner, labels }: Subject, file: FileParts, index: number): Attendant | undefined {
  const part = file.parts[index];
  const places = placesOn(part, { ...labels, dimensions: own.parts[owner].dimensions }, labels.source.table);
  if (!places) return undefined;
  const stored = lazily(() => file.open(index));
  const samples: Samples = {
    get isFloat32() {
      return stored().isFloat32;
    },
    read: (box) => repeated(stored(), places, labels.shape.length).read(box),
  };
  return { samples, part, isInMemory: () => Boolean(stored().isInMemory), ...(file === own && { index }) };
}

// An array's variance, coverage, clipped samples and flags, as the further arrays of a file.
import type { FloatArray } from "@nanvolve/core";
import {
  COMPANION_NAMES,
  type CompanionName,
  type Companions,
  gather,
  powerOfUnit,
  type Run,
  sizeOf,
  stridesOf,
} from "@nanvolve/core/internal";
import { badnessOf, fromVariance, POWERS } from "../contents/errors-and-flags.js";
import { kindAlone, kindBeside, namesCompanion } from "../contents/names.js";
import type { Extra, OutputLabels } from "../contents/output.js";
import type { ErrorKind, FlagsSource } from "../contents/types.js";

const WORDS: Record<ErrorKind, string> = { sigma: "err", variance: "variance", ivar: "ivar" };

type Owner = Pick<OutputLabels, "name" | "unit" | "source">;

/** Errors keep their source's convention. Without one they are a variance. */
export const errorKindOf = ({ source }: Owner): ErrorKind => source?.errors?.kind ?? "variance";

/**
 * The extra that holds one companion. Errors keep their source's name wherever that still says what they are and whose.
 * `isFloat32` is whether the companion's own numbers fit in float32.
 */
export function companionExtra(owner: Owner, companion: CompanionName, isFloat32: boolean): Extra {
  const stem = owner.name;
  const named = (word: string) => (stem ? `${stem}_${word}` : word);
  const type = isFloat32 ? "f4" : "f8";
  if (companion !== "variance") return { name: named(companion), unit: "", type, role: companion };
  const kind = errorKindOf(owner);
  const sourceName = owner.source?.errors?.name.replace(/.*\//, "");
  const isTelling = sourceName && (kindBeside(sourceName, stem) ?? kindAlone(sourceName)) === kind;
  const unit = owner.unit && (kind === "sigma" ? owner.unit : powerOfUnit(owner.unit, POWERS[kind]));
  return { name: isTelling ? sourceName : named(WORDS[kind]), unit, type, role: "errors", kind };
}

/** Among the user's own columns, errors with a name such as `ivar` would belong to none. They get their owner's too. */
export function withOwnersName(extra: Extra, { name }: Owner): Extra {
  const isLone = extra.role === "errors" && extra.kind && name && !kindBeside(extra.name, name);
  return isLone ? { ...extra, name: `${name}_${WORDS[extra.kind as ErrorKind]}` } : extra;
}

/** The samples of a companion's extra. */
export function companionSamples(
  extra: Extra,
  result: { data: FloatArray } & Companions<{ data: FloatArray }>,
  isSpare = false,
): FloatArray {
  const { data } = result[extra.role === "errors" ? "variance" : (extra.role as CompanionName)] as { data: FloatArray };
  return extra.kind ? fromVariance(data, extra.kind, result.data, isSpare) : data;
}

/** The companions that need an extra of their own. One that the user has named as such stands in, or `read` would find two. */
export function companionsLeft(
  has: (name: CompanionName) => unknown,
  owner: Owner,
  given: readonly Extra[],
): CompanionName[] {
  const standsFor = (companion: CompanionName, { name }: Extra) =>
    companion === "variance"
      ? (kindBeside(name, owner.name) ?? kindAlone(name, true))
      : namesCompanion(name, owner.name, companion, true);
  return COMPANION_NAMES.filter((name) => has(name) && !given.some((extra) => standsFor(name, extra)));
}

export function flagsExtra({ name, type = "f8", attributes }: Omit<FlagsSource, "count">): Extra {
  return { name: name.replace(/.*\//, "") || "flags", unit: "", type, role: "flags", attributes };
}

/** The flags that an array was read with, on its present grid. Undefined once it has been binned, or picked unevenly. */
export function flagsOn({ samples }: FlagsSource, { provenance, shape }: OutputLabels): FloatArray | undefined {
  if (samples?.cuts.length !== provenance.cuts.length) return undefined;
  const runs: Run[][] = samples.shape.map(() => []);
  for (const [index, asRead] of samples.cuts.entries()) {
    if (asRead.axis === null) continue;
    const { axis, first, step } = provenance.cuts[index];
    const [length, count] = [samples.shape[asRead.axis], axis === null ? 1 : shape[axis]];
    const start = first - asRead.first;
    if (step !== 1 || !(start >= 0 && start < length && count <= length)) return undefined;
    // Past the seam of a longitude, the index starts again.
    const head = Math.min(count, length - start);
    runs[asRead.axis] =
      head < count
        ? [
            [start, head],
            [0, count - head],
          ]
        : [[start, count]];
  }
  const data = gather({ data: samples.data, shape: samples.shape, stride: stridesOf(samples.shape), offset: 0 }, runs);
  return data.length === sizeOf(shape) ? data : undefined;
}

/** Whether a sample that its flag marks as bad has a value again. */
export function hasFilled(flags: FloatArray, rule: FlagsSource, values: FloatArray): boolean {
  const isBad = badnessOf(rule);
  for (let i = 0; i < flags.length; i++) if (!Number.isNaN(values[i]) && isBad(flags[i])) return true;
  return false;
}

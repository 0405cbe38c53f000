// Which columns hold measurements, and which their errors and flags.
import { isAuxiliary, kindAlone, kindBeside, kindSuggested, namesCompanion } from "../contents/names.js";
import type { Attendants, FlagRule, Part, Roles } from "../contents/parts.js";

/** The values, where several columns could be: the first of these that there is. Kepler and TESS have the later ones. */
export const FLUX_NAMES = [/^flux$/i, /^(pdcsap|kspsap|det)_flux$/i, /^sap_flux$/i];

const QUALITY = /^(SAP_)?QUALITY$/;
const SECOND_X = /(^|[ _])(time|date|year|[bhm]?jd|timestamp|doy|wavelength|wavenumber)$|^time(corr|stamp)$/i;

export interface ColumnFacts {
  /** The columns of numbers that could be values: all but x, by and the parts of dates. By default, all. */
  candidates?: () => number[];
  /** Whether a column holds whole numbers, and whether those count its rows. By default, from its type. */
  isInteger?: (part: number) => boolean;
  countsRows?: (part: number) => boolean;
  /** What the table's quality flags mean. */
  flagRule?: FlagRule;
}

export function columnRoles(columns: readonly Pick<Part, "name" | "type">[], facts: ColumnFacts = {}): Roles {
  const { candidates = () => [...columns.keys()], flagRule = {}, countsRows = () => false } = facts;
  const { isInteger = (part) => /^[iu]/.test(columns[part].type ?? "") } = facts;
  const nameOf = (part: number) => columns[part].name;
  const fluxOf = (parts: number[]) =>
    FLUX_NAMES.map((pattern) => parts.filter((part) => pattern.test(nameOf(part)))).find(({ length }) => length === 1);

  function measurements(): number[] {
    const all = candidates();
    const describes = (part: number) =>
      all.some(
        (owner) =>
          kindBeside(nameOf(part), nameOf(owner)) || namesCompanion(nameOf(part), nameOf(owner), "coverage", true),
      );
    const isMeasured = (part: number) =>
      !(describes(part) || SECOND_X.test(nameOf(part)) || isAuxiliary(nameOf(part), () => isInteger(part)));
    const measured = fluxOf(all) ?? all.filter(isMeasured);
    const others = measured.length > 1 ? measured.filter((part) => !countsRows(part)) : [];
    return others.length > 0 ? others : measured;
  }

  function attendantsOf(owner: number): Attendants {
    const stem = nameOf(owner);
    const others = [...columns.keys()].filter((part) => part !== owner && mayAttend(nameOf(part), stem));
    const found: Attendants = { errors: [], flags: [] };
    // Most tables have nothing of the kind, and need not be looked into.
    if (others.length === 0) return found;
    const [numeric, measured] = [candidates(), measurements()];
    const lone: Attendants["errors"] = [];
    for (const part of others.filter((other) => numeric.includes(other))) {
      const [name, isMeasured] = [nameOf(part), measured.includes(owner)];
      const [beside, alone] = [
        kindBeside(name, stem),
        kindAlone(name, fluxOf(numeric) !== undefined && !/^stat$/i.test(name)),
      ];
      const doubt = measured.length > 1 ? `could belong to any of ${measured.map(nameOf).join(", ")}` : undefined;
      if (beside) found.errors.push({ part, kind: beside });
      else if (alone && isMeasured) lone.push({ part, kind: alone, ...(doubt && { doubt }) });
      // In lower case the word has many meanings, but for a light curve.
      const isFlags = QUALITY.test(fluxOf(numeric) ? name.toUpperCase() : name);
      if (isFlags && (isMeasured || /flux/i.test(stem)) && !kindSuggested(stem))
        found.flags.push({ part, ...flagRule });
      for (const companion of ["coverage", "clipped"] as const)
        if (namesCompanion(name, stem, companion, isMeasured && !doubt && stem === "value")) found[companion] = part;
    }
    return found.errors.length > 0 ? found : { ...found, errors: lone };
  }

  return { measurements, attendantsOf, errorKindOf: (part) => kindSuggested(nameOf(part)), flagRuleOf: () => flagRule };
}

const mayAttend = (name: string, owner: string) =>
  kindBeside(name, owner) ||
  kindAlone(name, true) ||
  QUALITY.test(name.toUpperCase()) ||
  /(coverage|clipped)$/i.test(name);

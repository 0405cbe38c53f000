// What the name of an HDU, a column or a variable says of it.
import type { ErrorKind } from "./parts.js";

const KINDS: [ErrorKind, RegExp][] = [
  ["sigma", /^(err|errors?|sigma|unc|uncert|uncertainty|stderr|standard_error)$/],
  ["variance", /^(var|variance|stat)$/],
  ["ivar", /^(ivar|invvar)$/],
];

/** Beside other columns these are as often something else, unless they are joined to the values' name. */
const VAGUE = /^(sigma|var|stat|unc)$/;

const fold = (name: string) =>
  name
    .trim()
    .toLowerCase()
    .replace(/[\s.-]+/g, "_");

const kindOf = (word: string) => KINDS.find(([, pattern]) => pattern.test(word))?.[0];

/** The word that a name adds to its owner's: "err" for FLUX_ERR or ERR_FLUX beside FLUX. */
export function wordBeside(name: string, owner: string): string | undefined {
  const [own, stem] = [fold(name), fold(owner)];
  if (own.startsWith(`${stem}_`)) return own.slice(stem.length + 1);
  return own.endsWith(`_${stem}`) ? own.slice(0, -stem.length - 1) : undefined;
}

/** The kind of errors that a name such as FLUX_ERR, magerr or e_flux gives its owner. */
export function kindBeside(name: string, owner: string): ErrorKind | undefined {
  const joined =
    owner && fold(name).startsWith(fold(owner))
      ? /^(err|error|ivar)$/.exec(fold(name).slice(fold(owner).length))
      : null;
  const word = wordBeside(name, owner) ?? joined?.[0] ?? "";
  return fold(name) === `e_${fold(owner)}` ? "sigma" : word === "stat" ? undefined : kindOf(word);
}

/** The kind of errors that a name such as ERR gives by itself. `isBesideFlux` lets in vaguer ones, such as sigma. */
export function kindAlone(name: string, isBesideFlux = false): ErrorKind | undefined {
  return isBesideFlux || !VAGUE.test(fold(name)) ? kindOf(fold(name)) : undefined;
}

/** The kind that any word of a name suggests, once the user has said that it holds errors. */
export function kindSuggested(name: string): ErrorKind | undefined {
  const kinds = new Set(
    fold(name)
      .split(/[_/\\]/)
      .flatMap((word) => (/^(rms|std|stdd?ev|noise)$/.test(word) ? "sigma" : (kindOf(word) ?? []))),
  );
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** Whether this is the name of an array's coverage or clipped samples: `isAlone` allows it without its owner's. */
export const namesCompanion = (name: string, owner: string, companion: string, isAlone: boolean) =>
  wordBeside(name, owner) === companion || (isAlone && fold(name) === companion);

const DESCRIBING =
  /(^|_)(flags?|dq|qc|qa|qf|qual|quality|status|id|err|errors?|unc|uncert|uncertainty|stderr|variance|ivar|wht|clipped)(_|$)|mask(_|$)/;
const PLACING =
  /^(index|idx|row|unnamed:_\d+|coverage|lat|lon|long|latitude|longitude|(cell_?)?area|areacell[ao]|e[123][tuvfw](_0)?|lsm)$/;
const COUNTING = /(^|_)(n|num|count|nobs|npts|ndays|cadenceno|code)(_|$)/;

/** Whether a name is that of flags, a mask, errors, positions or areas; or, for whole numbers, of a counter. */
export function isAuxiliary(name: string, isInteger: () => boolean): boolean {
  const own = fold(name);
  return DESCRIBING.test(own) || PLACING.test(own) || (COUNTING.test(own) && isInteger());
}

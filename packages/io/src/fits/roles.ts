// Which image HDUs hold measurements, and which their errors and flags.
import { sameShape } from "@nanvolve/core/internal";
import { isAuxiliary, kindAlone, kindBeside, kindSuggested, namesCompanion, wordBeside } from "../contents/names.js";
import type { Attendants, ErrorKind, FlagRule, Part, Roles } from "../contents/parts.js";

/** Where a file has HDUs of these names, its other images are by-products. */
const SCIENCE = /(^|[_.])(SCI|DATA|FLUX|IMAGE)$/i;
const FLAGS = /^(DQ|MASK)$/i;
const BY_PRODUCT =
  /(^|[_.])(WEIGHTS?|WGT|EXP|EXPTIME|EXPMAP|CON|CTX|CONTEXT|SAMP|TIME|WAVE|WAVELENGTH|PSF|APERTURE|SEG|SEGMAP|RMS|BPM|HITS|VAR|STAT|SIGMA|COVERAGE|D2IMARR|WCSDVARR)([_.]|$)/i;

/** astropy's UTYPE, and ESO's HDUCLAS3. */
const DECLARED: Record<string, ErrorKind> = {
  StdDevUncertainty: "sigma",
  VarianceUncertainty: "variance",
  InverseVariance: "ivar",
  RMSE: "sigma",
  MSE: "variance",
  INVMSE: "ivar",
};

/** The bits that mean bad, where a mission sets others on sound samples too. Kepler's and TESS's are lightkurve's defaults. */
const BAD_BITS: [telescope: RegExp, bits: number][] = [
  [/^(JWST|ROMAN)/i, 1],
  [/^(Kepler|K2)/i, 1130799],
  [/^TESS/i, 17087],
];

/** What a mission's flags mean, from the keywords of their HDU and of the primary one. */
export function missionRuleOf(...headers: Part["attributes"][]): FlagRule {
  const names = headers.flatMap(({ TELESCOP, MISSION }) => [String(TELESCOP).trim(), String(MISSION).trim()]);
  const bits = BAD_BITS.find(([telescope]) => names.some((name) => telescope.test(name)))?.[1];
  return bits === undefined ? {} : { bits };
}

/** `images` are a file's image HDUs that have data, in order. `primary` is its first header. */
export function hduRoles(images: readonly Part[], primary: Part["attributes"] = {}): Roles {
  const all = [...images.keys()];
  const versionOf = (part: number) => images[part].attributes.EXTVER ?? 1;
  const declaredKind = (part: number) => {
    const { UTYPE, HDUCLAS3 } = images[part].attributes;
    return [UTYPE, HDUCLAS3].map((word) => DECLARED[String(word).trim()]).find((kind) => typeof kind === "string");
  };
  const isByProduct = (part: number) =>
    declaredKind(part) || BY_PRODUCT.test(images[part].name) || isAuxiliary(images[part].name, () => false);
  const named = all.filter((part) => !isByProduct(part));
  // Whole numbers beside an image of floats are a mask or counts, unless they have its name.
  const isCounting = ({ type = "f8", name }: Part, first: Part) =>
    type[0] !== "f" && first.type?.[0] === "f" && !(name && name === first.name);
  const others = named.filter((part) => part === named[0] || !isCounting(images[part], images[named[0]]));
  const science = others.filter((part) => SCIENCE.test(images[part].name) || part === others[0]);
  const measurements = science.some((part) => SCIENCE.test(images[part].name)) ? science : others;

  /** An HDU with a bare name such as ERR belongs to the last measurement of its shape and version before it. */
  const ownerOf = (part: number) => {
    const peers = measurements.filter((own) => isPeer(own, part));
    return peers.filter((own) => own < part).at(-1) ?? peers[0];
  };
  const isPeer = (a: number, b: number) =>
    a !== b && versionOf(a) === versionOf(b) && sameShape(images[a].shape, images[b].shape);
  const flagRuleOf = (part: number) => missionRuleOf(images[part].attributes, primary);

  function attendantsOf(owner: number): Attendants {
    const { name: whole, attributes } = images[owner];
    // B_IVAR goes with B_FLUX, and so does B_FLUX_IVAR.
    const stems = [whole, whole.replace(SCIENCE, "")].filter(Boolean);
    const found: Attendants = { errors: [], flags: [] };
    for (const part of all.filter((other) => isPeer(owner, other))) {
      const { name } = images[part];
      const isOwn = ownerOf(part) === owner;
      const stem = stems.find((own) => wordBeside(name, own) !== undefined && !name.startsWith(whole)) ?? whole;
      const byName = kindBeside(name, stem) ?? (isOwn ? kindAlone(name, true) : undefined);
      const kind = byName || name === attributes.ERRDATA ? (declaredKind(part) ?? byName) : undefined;
      if (kind) found.errors.push({ part, kind });
      if (FLAGS.test(wordBeside(name, stem) ?? "") || (isOwn && FLAGS.test(name)) || name === attributes.QUALDATA)
        found.flags.push({ part, ...flagRuleOf(part), ...planesOf(images[part]) });
      for (const companion of ["coverage", "clipped"] as const)
        if (namesCompanion(name, stem, companion, isOwn)) found[companion] = part;
    }
    return found;
  }

  return {
    measurements: () => measurements,
    attendantsOf,
    errorKindOf: (part) => declaredKind(part) ?? kindSuggested(images[part].name),
    flagRuleOf,
  };
}

/** The Rubin pipeline names the bits of a mask, and sets one of them on every source that it detects. */
function planesOf({ attributes }: Part): { bits?: number; doubt?: string } {
  if (!("MP_DETECTED" in attributes)) return {};
  const planes = ["MP_BAD", "MP_SAT", "MP_NO_DATA"].map((key) => attributes[key]).filter(Number.isInteger);
  return { bits: planes.reduce<number>((sum, bit) => sum + 2 ** Number(bit), 0), doubt: "marks detected sources too" };
}

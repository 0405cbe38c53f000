// The header of an image extension that goes with another image.
import { WORLD } from "@nanvolve/core/internal";
import { kindAlone } from "../contents/names.js";
import type { Extra, Outline } from "../contents/output.js";
import type { Header } from "../contents/types.js";
import { inheritCards } from "./header/inherit.js";
import { FRAME_OF_WORLD } from "./header/keywords.js";
import { bitpixOf, offsetKeywordsOf } from "./pieces.js";
import { axisCounts, cardsOf } from "./table-bytes.js";

const UTYPES = { sigma: "StdDevUncertainty", variance: "VarianceUncertainty", ivar: "InverseVariance" };
const NAMES = { sigma: "ERR", variance: "VARIANCE", ivar: "IVAR" };

/** The cards that every image extension starts with. */
export function extensionCards(type: Extra["type"], stored: readonly number[]): string[] {
  return cardsOf({
    XTENSION: "IMAGE",
    ...bitpixOf(type),
    ...axisCounts(stored),
    PCOUNT: 0,
    GCOUNT: 1,
    ...offsetKeywordsOf(type),
  });
}

/** The name by which `read` finds an extra again: its source's, if that is one that FITS files use. */
export function extensionName({ name, role, kind }: Extra, { source }: Outline): string {
  if (role === "coverage" || role === "clipped") return role.toUpperCase();
  if (!kind) return name;
  const own = source?.errors?.name ?? "";
  return /^UNCERT$/i.test(own) || kindAlone(own, true) === kind ? own.toUpperCase() : NAMES[kind];
}

/** `main` is the header of the image that it goes with, whose version and world coordinates it shares. */
export function attendantCards(
  extra: Extra,
  name: string,
  outline: Outline,
  main: Header,
  stored: readonly number[],
): string[] {
  const { unit, type, kind } = extra;
  const own = {
    EXTNAME: name,
    ...(main.EXTVER !== undefined && { EXTVER: main.EXTVER }),
    ...(unit && { BUNIT: unit }),
    ...(kind && name === "UNCERT" && { UTYPE: UTYPES[kind] }),
  };
  const placing = Object.entries(main).filter(([key]) => WORLD.test(key) || FRAME_OF_WORLD.test(key));
  return [
    ...extensionCards(type, stored),
    ...cardsOf(own),
    ...inheritCards(Object.fromEntries(placing), outline.source?.cards ?? []),
  ];
}

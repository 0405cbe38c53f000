// FITS keywords that travel as another format's attributes, and may come back from there.
import { skyKeywords, skyPairOf, warn, withoutKeywords } from "@nanvolve/core/internal";
import type { OutputLabels } from "../../contents/output.js";
import type { Header } from "../../contents/types.js";
import { withoutLookups } from "../header/inherit.js";
import { STATISTICS, WORLD } from "../header/keywords.js";
import { inheritedNumbers } from "./settle.js";

const KEEP = "write .fits to lose nothing";

/** The header, with world keywords that are true of the array's own pixels, or else with none. */
export function carriedHeader(output: OutputLabels): Header {
  const { axes, provenance, source } = output;
  if (source?.carried) warn("sky-lost", "this format has no place for the tables that the header names", KEEP);
  const header = source?.format === "fits" ? withoutLookups(withoutKeywords(output.header, STATISTICS)) : output.header;
  const [y, x] = axes.flatMap(({ role }, axis) => (role === "sky" ? axes.length - axis : []));
  const own = output.sky && x !== undefined ? skyKeywords(output.sky, x, y) : undefined;
  if (!Object.keys(header).some((keyword) => WORLD.test(keyword))) return { ...header, ...own };
  const numbers = inheritedNumbers(output);
  const pair: number[] = skyPairOf(header) ?? [];
  // Only FITS keeps axes of length 1, so elsewhere an axis's number is its place. Coordinates can correct that; pixels cannot.
  const holds =
    pair.every((n) => numbers?.includes(n)) &&
    provenance.cuts.every(({ axis, first }) => axis === null || !Number.isNaN(first)) &&
    numbers?.every((n, axis) => n === axes.length - axis || !(pair.includes(n) || axes[axis].kind === "index"));
  if (holds) return header;
  if (!own && axes.some(({ role, kind }) => role === "sky" && kind === "index"))
    warn("sky-lost", "this format cannot say where these pixels lie on the sky", KEEP);
  return { ...withoutKeywords(header, WORLD), ...own };
}

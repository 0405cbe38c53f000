// FITS keywords that travel as another format's attributes, and may come back from there.
import { warn } from "@nanvolve/core/internal";
import type { OutputLabels } from "../../contents/output.js";
import type { Header } from "../../contents/types.js";
import { without } from "../header/inherit.js";
import { STATISTICS, WORLD } from "../header/keywords.js";
import { skyPairOf } from "./matrix.js";
import { withCuts } from "./placing.js";
import { inheritedNumbers } from "./settle.js";

/** The header, with world keywords that are true of the array's own pixels, or else with none. */
export function carriedHeader(output: OutputLabels): Header {
  const { axes, provenance, source } = output;
  const header = source?.format === "fits" ? without(output.header, STATISTICS) : output.header;
  if (!Object.keys(header).some((keyword) => WORLD.test(keyword))) return header;
  const numbers = inheritedNumbers(output);
  const cuts = provenance?.cuts ?? [];
  const pair: number[] = skyPairOf(header) ?? [];
  // Only FITS keeps axes of length 1, so elsewhere an axis's number is its place. Coordinates can correct that; pixels cannot.
  const holds = cuts.every(({ axis, first }, own) => {
    const n = numbers?.[own] ?? 0;
    if (axis === null) return !pair.includes(n);
    return !Number.isNaN(first) && (n === axes.length - axis || !(pair.includes(n) || axes[axis].kind === "index"));
  });
  if (numbers && holds) return withCuts(header, cuts, numbers);
  if (axes.some(({ role, kind }) => role === "sky" && kind === "index"))
    warn("this format cannot say where these pixels lie on the sky; .fits can");
  return without(header, WORLD);
}

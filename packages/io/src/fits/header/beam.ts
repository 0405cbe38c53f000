// What a header says of its beam, besides BMAJ, BMIN and BPA.

import type { Beam } from "@nanvolve/core";
import { beamIfAny } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import { historyOf } from "./history.js";

/** Our mark for a beam that no longer describes the pixels. */
export const STALE_BEAM = "BEAMSTAL";

const NUMBER = "([+-]?[\\d.]+(?:E[+-]?\\d+)?)";

/** How imagers record the restoring beam in the history, and how many of their unit make a degree. */
const IN_HISTORY: [RegExp, number][] = [
  [new RegExp(`BMAJ\\s*=\\s*${NUMBER}\\s+BMIN\\s*=\\s*${NUMBER}\\s+BPA\\s*=\\s*${NUMBER}`, "i"), 1],
  [new RegExp(`restoration:\\s*${NUMBER} by ${NUMBER} \\(arcsec\\) at pa ${NUMBER}`, "i"), 3600],
];

/** The last beam that AIPS or CASA noted. Other tasks of AIPS note their own, in arcseconds, and those are passed over. */
export function beamOfHistory(header: Header): Beam | undefined {
  for (const line of historyOf(header).reverse()) {
    if (!/^\s*AIPS\b|restoration:/i.test(line)) continue;
    for (const [pattern, perDegree] of IN_HISTORY) {
      const [major, minor, angle] = pattern.exec(line)?.slice(1).map(Number) ?? [];
      const beam = beamIfAny(major / perDegree, minor / perDegree, angle);
      if (beam) return beam;
    }
  }
  return undefined;
}

// The one beam that a header gives.
import type { Beam } from "@nanvolve/core";
import { beamFromDegrees, beamInDegrees } from "@nanvolve/core/internal";
import type { Header } from "../../contents/types.js";
import { numberOf } from "./cards.js";
import { historyOf } from "./history.js";
import { without } from "./inherit.js";

export const BEAM_KEYWORDS = ["BMAJ", "BMIN", "BPA"];

/** Our mark for a beam that no longer describes the pixels. */
export const STALE_BEAM = "BEAMSTAL";

const NUMBER = "([+-]?[\\d.]+(?:E[+-]?\\d+)?)";

/** How imagers record the restoring beam in the history, and how many of their unit make a degree. */
const IN_HISTORY: [RegExp, number][] = [
  [new RegExp(`BMAJ\\s*=\\s*${NUMBER}\\s+BMIN\\s*=\\s*${NUMBER}\\s+BPA\\s*=\\s*${NUMBER}`, "i"), 1],
  [new RegExp(`restoration:\\s*${NUMBER} by ${NUMBER} \\(arcsec\\) at pa ${NUMBER}`, "i"), 3600],
];

/** From BMAJ, BMIN and BPA, in degrees. Without BMIN the beam is round. */
export function beamOfKeywords(header: Header): Beam | undefined {
  const major = numberOf(header, "BMAJ") ?? 0;
  return beamOf(major, numberOf(header, "BMIN") || major, numberOf(header, "BPA") ?? 0);
}

/** The last beam that AIPS or CASA noted. Other tasks of AIPS note their own, in arcseconds, and those are passed over. */
export function beamOfHistory(header: Header): Beam | undefined {
  for (const line of historyOf(header).reverse()) {
    if (!/^\s*AIPS\b|restoration:/i.test(line)) continue;
    for (const [pattern, perDegree] of IN_HISTORY) {
      const [major, minor, angle] = pattern.exec(line)?.slice(1).map(Number) ?? [];
      const beam = beamOf(major / perDegree, minor / perDegree, angle);
      if (beam) return beam;
    }
  }
  return undefined;
}

function beamOf(major: number, minor: number, angle: number): Beam | undefined {
  const isBeam = major > 0 && minor > 0 && Number.isFinite(major + minor + angle);
  return isBeam ? beamFromDegrees({ major, minor, angle }) : undefined;
}

export const isSameLabel = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/** The header with this beam. Keywords that give it already keep their digits. A list needs a BEAMS table as well. */
export function withBeam(header: Header, beam: Beam | Beam[] | undefined): Header {
  if (Array.isArray(beam)) return { ...without(header, /^(BMAJ|BMIN|BPA|PPBEAM)$/), CASAMBM: true };
  const single = header.CASAMBM === true ? without(header, /^CASAMBM$/) : header;
  if (!beam || isSameLabel(beam, beamOfKeywords(header))) return single;
  const { major, minor, angle } = beamInDegrees(beam);
  const [BMAJ, BMIN] = [major, minor].map((width) => Number(width.toPrecision(14)));
  return { ...without(single, /^PPBEAM$/), BMAJ, BMIN, BPA: angle };
}

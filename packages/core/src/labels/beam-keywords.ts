// The one beam that a header's keywords give.
import { beamFromDegrees, beamInDegrees } from "./beam.js";
import { type Header, numberOf, withoutKeywords } from "./keywords.js";
import type { Beam } from "./types.js";

export const BEAM_KEYWORDS = /^(BMAJ|BMIN|BPA)$/;

/** From BMAJ, BMIN and BPA, in degrees. Without BMIN the beam is round. */
export function beamOfKeywords(header: Header): Beam | undefined {
  const major = numberOf(header, "BMAJ") ?? 0;
  return beamIfAny(major, numberOf(header, "BMIN") || major, numberOf(header, "BPA") ?? 0);
}

export function beamIfAny(major: number, minor: number, angle: number): Beam | undefined {
  const isBeam = major > 0 && minor > 0 && Number.isFinite(major + minor + angle);
  return isBeam ? beamFromDegrees({ major, minor, angle }) : undefined;
}

export const isSameLabel = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/** The header with this beam. Keywords that give it already keep their digits. A list needs a BEAMS table as well. */
export function withBeam(header: Header, beam: Beam | Beam[] | undefined): Header {
  if (Array.isArray(beam)) return { ...withoutKeywords(header, /^(BMAJ|BMIN|BPA|PPBEAM)$/), CASAMBM: true };
  const single = header.CASAMBM === true ? withoutKeywords(header, /^CASAMBM$/) : header;
  if (!beam || isSameLabel(beam, beamOfKeywords(header))) return single;
  const { major, minor, angle } = beamInDegrees(beam);
  const [BMAJ, BMIN] = [major, minor].map((width) => Number(width.toPrecision(14)));
  return { ...withoutKeywords(single, /^PPBEAM$/), BMAJ, BMIN, BPA: angle };
}

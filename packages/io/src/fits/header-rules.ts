// Keeps an array's FITS header and its labels in step, whichever of the two is changed.

import { keepHeadersBy, type Labels, provenanceOf } from "@nanvolve/core/internal";
import { squeeze } from "../contents/labels.js";
import type { FileLabels } from "../contents/stored.js";
import type { Header, SourceInfo } from "../contents/types.js";
import { BEAM_KEYWORDS, beamOfKeywords, isSameLabel, withBeam } from "./header/beam.js";
import { originalOf, textOf } from "./header/cards.js";
import { WORLD } from "./header/keywords.js";
import { withEditedAxes } from "./world/edited.js";
import { withHandCuts } from "./world/hand-cuts.js";
import { skyPairOf } from "./world/matrix.js";
import { numbersOf, withCuts } from "./world/placing.js";
import { skyOf } from "./world/sky.js";

type Given = Labels & Partial<Pick<FileLabels, "header" | "source">>;

export function keepFitsHeaders(): void {
  keepHeadersBy({ fromHeader, toHeader });
}

/** What `source.agreed` holds, for a header and a beam that agree. */
export function agreementOf(header: Header, beam: Labels["beam"]): SourceInfo["agreed"] {
  const keywords = Object.fromEntries(
    [...BEAM_KEYWORDS, "BUNIT"].flatMap((key) => (key in header ? [[key, header[key]]] : [])),
  );
  return { keywords, ...(beam && { beam }) };
}

const agreedKeywords = (source?: SourceInfo) => source?.agreed?.keywords ?? originalOf(source?.cards ?? []);

/** Whether the user has given the array a beam, in its header or its label, since it was read or made. */
export function hasEditedBeam({ header = {}, source, beam }: Pick<Given, "header" | "source" | "beam">): boolean {
  const agreed = agreedKeywords(source);
  return (
    BEAM_KEYWORDS.some((key) => header[key] !== agreed[key]) ||
    (!!source?.agreed && !isSameLabel(beam, source.agreed.beam))
  );
}

function fromHeader(labels: Given): Given {
  const { header, source } = labels;
  if (!header || source?.format !== "fits") return labels;
  const agreed = agreedKeywords(source);
  const cut = withHandCuts(labels, squeeze(source.shape, source.shape));
  const edited = { ...withEditedSky(withEditedAxes(cut, header, source), header, source) };
  if (!source.table && header.BUNIT !== agreed.BUNIT && labels.unit === textOf(agreed, "BUNIT"))
    edited.unit = textOf(header, "BUNIT");
  if (BEAM_KEYWORDS.some((key) => header[key] !== agreed[key])) {
    edited.beam = beamOfKeywords(header);
    if (!edited.beam) delete edited.beam;
  }
  if (hasEditedBeam(labels)) edited.provenance = { ...provenanceOf(edited), beam: "changed" };
  return edited;
}

function withEditedSky(labels: Given, header: Header, source: SourceInfo): Given {
  const original = originalOf(source.cards);
  const isEdited = (keyword: string) => header[keyword] !== original[keyword] && WORLD.test(keyword);
  if (source.table || ![header, original].some((own) => Object.keys(own).some(isEdited))) return labels;
  const { cuts } = provenanceOf(labels);
  const numbers = numbersOf(cuts, source.shape);
  if (!numbers || cuts.some(({ first }) => Number.isNaN(first))) return labels;
  const kept = numbers.filter((_, axis) => cuts[axis].axis !== null);
  const sky = skyOf(withCuts(header, cuts, numbers), kept);
  const { sky: _, ...rest } = labels;
  if (!sky) return rest;
  const pair: number[] = skyPairOf(header) ?? [];
  const axisInfo = labels.axisInfo.map((info, axis) =>
    pair.includes(kept[axis]) ? { ...info, role: "sky" as const } : info,
  );
  return { ...rest, sky, axisInfo };
}

function toHeader(labels: Given): Given {
  const { source, beam, unit } = labels;
  if (!labels.header || source?.format !== "fits") return labels;
  const header = { ...withBeam(labels.header, beam) };
  if (!source.table && unit !== textOf(header, "BUNIT")) header.BUNIT = unit;
  return { ...labels, header, source: { ...source, agreed: agreementOf(header, beam) } };
}

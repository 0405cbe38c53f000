// A FITS header says some of what the labels say. These keep the two in step, whichever of them is changed.
import { formatShape, sameShape } from "../arrays/shape.js";
import { ArgumentError } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { BEAM_KEYWORDS, beamOfKeywords, isSameLabel, withBeam } from "./beam-keywords.js";
import { type Header, numberOf, STATISTICS, textOf, WORLD, withoutKeywords } from "./keywords.js";
import type { Agreement, Labels } from "./types.js";
import { type WorldAxis, worldAxis } from "./wcs-axis.js";
import { type Cut, withCut } from "./wcs-cuts.js";
import { skyPairOf } from "./wcs-matrix.js";
import { skyOf } from "./wcs-sky.js";

const isShared = (keyword: string) => WORLD.test(keyword) || BEAM_KEYWORDS.test(keyword) || keyword === "BUNIT";

/** Records that a header and these labels agree, so that a later edit of either can be told. */
export function agreementOf(
  header: Header,
  { shape, beam }: Pick<Labels, "shape" | "beam">,
  { of, numbers }: Pick<Agreement, "of" | "numbers">,
): Agreement {
  const keywords = Object.fromEntries(Object.entries(header).filter(([keyword]) => isShared(keyword)));
  return { of, numbers, shape: [...shape], keywords, ...(beam && { beam }) };
}

/** The labels, with whatever the user has edited in the header. `name` is the array's name in errors. */
export function withHeaderEdits(labels: Labels, name: string): Labels {
  const { header, shape, agreed } = labels;
  if (!header) return labels;
  if (!agreed) {
    if (!Object.keys(header).some((keyword) => WORLD.test(keyword))) return labels;
    const numbers = shape.map((_, axis) => shape.length - axis);
    return { ...labels, agreed: agreementOf(header, labels, { of: "attributes", numbers }) };
  }
  if (agreed.of !== "table") checkUncut(labels, agreed, name);
  const { keywords } = agreed;
  const isEdited = (family: RegExp) =>
    [header, keywords].some((own) => Object.keys(own).some((key) => header[key] !== keywords[key] && family.test(key)));
  const edited = agreed.of !== "table" && isEdited(WORLD) ? withEditedWorld(labels, header, agreed) : { ...labels };
  if (agreed.of === "image" && header.BUNIT !== keywords.BUNIT && labels.unit === textOf(keywords, "BUNIT"))
    edited.unit = textOf(header, "BUNIT");
  if (isEdited(BEAM_KEYWORDS)) {
    edited.beam = beamOfKeywords(header);
    if (!edited.beam) delete edited.beam;
  }
  // A beam that the user has set is not stale.
  if (edited.provenance && !isSameLabel(edited.beam, agreed.beam))
    edited.provenance = { ...edited.provenance, beam: "changed" };
  return { ...edited, agreed: agreementOf(header, edited, agreed) };
}

/** The header and the sky place samples by their index, so they are not true of an array that was cut by hand. */
function checkUncut({ shape, coords, axisInfo }: Labels, agreed: Agreement, name: string): void {
  const isRecounted = axisInfo.some(
    ({ kind, role }, axis) =>
      kind === "index" && role === "sky" && (coords[axis][0] !== 0 || coords[axis].at(-1) !== shape[axis] - 1),
  );
  if (sameShape(shape, agreed.shape) && !isRecounted) return;
  const rule = `was cut by hand, so its header, which is for pixels of shape ${formatShape(agreed.shape)}, no longer places it`;
  throw new ArgumentError(name, shape, rule, say`cut it with ${call("select")} or ${call("rebin")}`);
}

/** An axis whose coordinates or unit were changed by hand keeps them. */
function withEditedWorld({ sky: _, ...labels }: Labels, header: Header, { numbers, keywords }: Agreement): Labels {
  const rank = numberOf(header, "NAXIS") ?? Math.max(...numbers);
  const known = { ...withoutKeywords(header, WORLD), ...keywords };
  const [coords, axisInfo] = [[...labels.coords], [...labels.axisInfo]];
  const sky = skyOf(header, numbers);
  numbers.forEach((n, axis) => {
    const [before, now] = [known, header].map((own) => worldAxis(own, n, rank));
    const isAsBefore = describes(before, labels, axis);
    if (now && isAsBefore && !(before?.name === now.name && describes(now, labels, axis))) {
      const { at, name, ...info } = now;
      coords[axis] = coords[axis].map((_, index) => at(index));
      axisInfo[axis] = { ...info, name: (name !== before?.name && name) || axisInfo[axis].name };
    }
    if (!sky || !skyPairOf(header)?.includes(n)) return;
    if (!now && isAsBefore) {
      coords[axis] = coords[axis].map((_, index) => index);
      axisInfo[axis] = { name: axisInfo[axis].name, unit: "pixel", kind: "index" };
    }
    axisInfo[axis] = { ...axisInfo[axis], role: "sky" };
  });
  return { ...labels, coords, axisInfo, ...(sky && { sky }) };
}

/** Without a world axis, the samples are counted. */
function describes(world: WorldAxis | undefined, { coords, axisInfo, provenance }: Labels, axis: number): boolean {
  const { kind, unit } = axisInfo[axis];
  if (world ? unit !== world.unit || kind !== world.kind : kind !== "index") return false;
  const at = world?.at ?? ((index: number) => index);
  // A block's mean coordinate is not quite that of its middle, on an axis that is not linear.
  const isBinned = provenance?.cuts.some((cut) => cut.axis === axis && cut.step !== 1);
  const tolerance = (isBinned ? 1e-2 : 1e-6) * Math.abs(at(1) - at(0));
  return coords[axis].every((x, index) => Math.abs(x - at(index)) <= tolerance + 1e-14 * Math.abs(x));
}

/** The header of an array whose axes have been cut, binned or dropped, which leaves it this `shape`. */
export function headerAfterCuts(
  { header, agreed }: Labels,
  changes: readonly ((Cut & { isDropped: boolean }) | undefined)[],
  shape: number[],
): Pick<Labels, "header" | "agreed"> {
  if (!header || !agreed) return {};
  const numbers = agreed.numbers.filter((_, axis) => !changes[axis]?.isDropped);
  let cut: Header = { ...header };
  for (const [axis, n] of agreed.numbers.entries()) {
    const change = changes[axis];
    if (!change) continue;
    if (`NAXIS${n}` in cut) cut[`NAXIS${n}`] = shape[numbers.indexOf(n)] ?? 1;
    if (agreed.of === "table") continue;
    // No keywords describe samples that were picked unevenly.
    const placing = new RegExp(`^((CRPIX|CRVAL|CDELT)${n}|(CD|PC)${n}_\\d+)[A-Z]?$`);
    cut = Number.isNaN(change.first) ? withoutKeywords(cut, placing) : withCut(cut, n, change);
  }
  return { header: cut, agreed: agreementOf(cut, { shape, beam: agreed.beam }, { of: agreed.of, numbers }) };
}

/** A result's labels, with a header that has their beam and unit, and no statistics of the old values. */
export function withTrueHeader(labels: Labels): Labels {
  const { agreed, beam, unit } = labels;
  if (!labels.header) return labels;
  let header = withoutKeywords(labels.header, STATISTICS);
  if (!agreed) return { ...labels, header };
  if (agreed.of !== "attributes") header = withoutKeywords(withBeam(header, beam), /^(CHECKSUM|DATASUM)$/);
  if (agreed.of === "image" && unit !== textOf(header, "BUNIT")) header.BUNIT = unit;
  return { ...labels, header, agreed: agreementOf(header, labels, agreed) };
}

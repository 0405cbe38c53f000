// astropy's HDUs, and whatever else has a FITS header, as the images of a FITS file.
import type { Beam } from "@nanvolve/core";
import {
  ArgumentError,
  agreementOf,
  beamFromDegrees,
  beamInDegrees,
  powerOfUnit,
  WORLD,
  withoutKeywords,
} from "@nanvolve/core/internal";
import { MARKS } from "../contents/parts.js";
import type { FileLabels } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import type { Hdu } from "../fits/hdus.js";
import { textOf } from "../fits/header/cards.js";
import { inheritCards } from "../fits/header/inherit.js";
import { cardsOfLabels, hduOf, labelsOfHeader } from "../fits/header-labels.js";
import { attendantHeader } from "../fits/rewrite.js";
import { hduRoles } from "../fits/roles.js";
import { applyScaling, scalingOf } from "../fits/scaling.js";
import { cardsOf } from "../fits/table-bytes.js";
import { withoutDroppedAxes } from "./dropped-axes.js";
import {
  type BeamRow,
  type Form,
  type Made,
  type ObjectPart,
  type Outcome,
  type PythonObject,
  unitOfPart,
} from "./types.js";

export function hdusForm(object: PythonObject): Form {
  const { parts, beams, tables } = object;
  const cards = parts.map(cardsOfPart);
  const hdus = parts.map(({ shape }, part) => hduOf(cards[part], shape));
  const others = { primaryCards: parts[0].hasSamples ? [] : cards[0], tables: tables?.data as Uint8Array | undefined };
  const own = parts.map(({ name, shape }, part) => {
    const { header } = hdus[part];
    const scope = String(header.EXTVER ?? 1);
    const isShared = parts.some((other, index) => index !== part && other.name === name);
    const long = shape.filter((length) => length !== 1);
    const title = isShared ? `${name},${scope}` : name;
    const unit = textOf(header, "BUNIT");
    return { name, title, scope, unit, shape: long.length > 0 ? long : shape.slice(-1), attributes: header };
  });
  const images = [...parts.keys()].filter((part) => parts[part].hasSamples);
  const roles = hduRoles(
    images.map((part) => own[part]),
    hdus[0].header,
  );
  const placed = <Found extends { part: number }>(found: Found) => ({ ...found, part: images[found.part] });
  return {
    parts: own,
    measurements: () => roles.measurements().map((image) => images[image]),
    attendantsOf(part) {
      const { errors, flags, coverage, clipped } = roles.attendantsOf(images.indexOf(part));
      return {
        errors: errors.map(placed),
        flags: flags.map(placed),
        coverage: images[coverage ?? -1],
        clipped: images[clipped ?? -1],
      };
    },
    errorKindOf: (part) => roles.errorKindOf(images.indexOf(part)),
    flagRuleOf: (part) => roles.flagRuleOf(images.indexOf(part)),
    labelsOf(part) {
      // An object that brings its beams needs no table of them.
      const read = beams ? cards[part].filter((card) => !card.startsWith("CASAMBM ")) : cards[part];
      const labels = labelsOfHeader(read, parts[part].shape, others);
      return beams ? withBeams(labels, beams) : labels;
    },
    decoderOf(part) {
      const { type } = parts[part];
      // astropy has scaled floats already, and unsigned integers too, but for their BLANK.
      if (type[0] === "f" || !["BSCALE", "BZERO", "BLANK"].some((key) => key in hdus[part].header)) return undefined;
      const { scale, zero, blank, ...rest } = scalingOf(hdus[part].header, "i4");
      const isShifted = type === "i1" || (type[0] === "u" && type !== "u1");
      const scaling = isShifted ? { scale: 1, zero: 0, blank: blank && blank + zero } : { scale, zero, blank };
      return (data) => void applyScaling(data, { ...rest, ...scaling });
    },
    describe: (made, outcome) =>
      object.isBare ? {} : describeImage(made, outcome, hdus[made.part], object.main === null),
  };
}

/** The part's header, with its own unit where it has one. */
function cardsOfPart(part: ObjectPart): string[] {
  const { cards = cardsOf((part.keywords ?? {}) as Header) } = part;
  const unit = unitOfPart(part);
  return unit ? [...cardsOf({ BUNIT: unit }), ...cards.filter((card) => !card.startsWith("BUNIT "))] : cards;
}

function withBeams(labels: FileLabels, rows: BeamRow[]): FileLabels {
  const beam = rows.map(([major, minor, angle]) => beamFromDegrees({ major, minor, angle }));
  const agreed = labels.agreed && agreementOf(labels.header, { shape: labels.shape, beam }, labels.agreed);
  return Object.assign(labels, { beam, agreed });
}

function describeImage(
  { labels, role }: Made,
  { power, marks, grid }: Outcome,
  hdu: Hdu,
  isWhole: boolean,
): Partial<Outcome> {
  const noted = { correlation: marks[MARKS.correlation] as string, flagsApplied: MARKS.flagsApplied in marks };
  const rank = hdu.shape.length;
  const kept = grid && grid.axes.length < rank ? grid.axes.map((axis) => rank - axis) : undefined;
  const { cards, header, tables, needsTables } = cardsOfLabels(labels, noted, (own) =>
    kept ? withoutDroppedAxes(own, kept) : own,
  );
  if (needsTables && (kept || !isWhole))
    throw new ArgumentError("data", undefined, "would need a table for its new coordinates", "pass it in an HDUList");
  if (role !== "errors") {
    const bytes = tables.map((data) => ({ data: data as never, shape: [data.length] }));
    return { cards, beams: [labels.beam ?? []].flat().map(rowOf), tables: bytes };
  }
  const own = attendantHeader(hdu, { unit: labels.unit && powerOfUnit(labels.unit, power) }, header);
  const isPlaced = grid && Object.keys(own).some((keyword) => WORLD.test(keyword));
  const placing = Object.entries(header).filter(([keyword]) => WORLD.test(keyword));
  const moved = isPlaced ? { ...withoutKeywords(own, WORLD), ...Object.fromEntries(placing) } : own;
  return {
    cards: inheritCards(
      moved,
      hdu.cards.flatMap(({ images }) => images),
    ),
  };
}

function rowOf(beam: Beam): BeamRow {
  const { major, minor, angle } = beamInDegrees(beam);
  return [major, minor, angle];
}

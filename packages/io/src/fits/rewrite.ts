// A whole FITS file again, with some of its images or columns replaced. Every other HDU is copied byte for byte.

import { BEAM_KEYWORDS, STATISTICS, sameShape, withoutKeywords } from "@nanvolve/core/internal";
import { forEachPiece, type Source } from "../bytes/source.js";
import type { Extra, Outline } from "../contents/output.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import type { BoxWriter, Sink } from "../contents/stored.js";
import type { Header } from "../contents/types.js";
import { attendantCards, extensionCards, extensionName } from "./attendant-header.js";
import { imageHeader } from "./encode.js";
import { beamsTable } from "./extensions.js";
import { checkData, type Hdu, hdusOf, isEmpty, isTable, isTiled, padToBlock, storedShape } from "./hdus.js";
import { toHeader } from "./header/cards.js";
import { inheritCards } from "./header/inherit.js";
import { CHECKSUMS } from "./header/keywords.js";
import { imageCards } from "./image.js";
import { historyCards } from "./new-header.js";
import { type FitsParts, titleIn } from "./parts.js";
import { bitpixOf, Pieces } from "./pieces.js";
import { rewriteTable } from "./rewrite-table.js";
import { axisCounts, cardsOf, headerBytes } from "./table-bytes.js";

const drop = () => {};

const COPIED_BYTES = 2 ** 24;

export function rewriteFits(source: Source, { places }: FitsParts, changes: readonly Change[], sink: Sink): Rewriter {
  const hdus = [...hdusOf(source)];
  const pieces = new Pieces(sink);
  const indexOf = (part: number) => places[part].hdu.index;
  const outlines = changes.map(({ outline }) => outline());
  const writes = changes.map((): BoxWriter[] => []);
  const late: (() => Iterable<unknown>)[] = [];
  const copied: string[] = [];
  /** What takes the place of an HDU, and what follows one. */
  const [instead, after] = [new Map<number, () => void>(), new Map<number, (() => void)[]>()];

  changes.forEach(({ part, dropped }, number) => {
    const [{ hdu }, outline] = [places[part], outlines[number]];
    if (isTable(hdu)) {
      instead.set(hdu.index, () => {
        const own = [...changes.keys()].filter((other) => indexOf(changes[other].part) === hdu.index);
        const table = rewriteTable(
          source,
          hdu,
          places,
          own.map((other) => ({ ...changes[other], outline: outlines[other] })),
          pieces,
          sink,
        );
        for (const [place, other] of own.entries()) writes[other] = table.writes[place];
        late.push(table.put);
        copied.push(...table.copied);
      });
      return;
    }
    const stored = storedShape(hdu);
    const header = imageHeader(outline, outline.header);
    const addImage = (array: number, cards: string[], type: Extra["type"]) => {
      writes[number][array] = pieces.addImage(cards, outline.shape, type);
    };
    const type = outline.isFloat32 ? "f4" : "f8";
    instead.set(hdu.index, () => addImage(0, replacedCards(hdu, header, type, outline), type));
    for (const stale of dropped) instead.set(indexOf(stale), drop);
    // A new HDU goes last, which leaves the others their numbers, unless it would then be taken for another image's.
    const isRivalled = changes.some(({ part: other }) => other > part && isPeer(places[other].hdu, hdu));
    const host = isRivalled ? hdu.index : hdus.length - 1;
    const follow = (add: () => void) => after.set(host, [...(after.get(host) ?? []), add]);
    for (const [index, extra] of outline.extras.entries()) {
      const old = extra.part === undefined ? undefined : places[extra.part].hdu;
      const cards = old
        ? replacedCards(old, attendantHeader(old, extra, header), extra.type, outline)
        : attendantCards(extra, extensionName(extra, outline), outline, header, stored);
      if (old) instead.set(old.index, () => addImage(index + 1, cards, extra.type));
      else follow(() => addImage(index + 1, cards, extra.type));
    }
    const { beam, provenance } = outline;
    if (provenance.beam !== "changed") return;
    for (const { name, index } of hdus) if (/^(BEAMS|AIPS CG)$/i.test(name)) instead.set(index, drop);
    if (Array.isArray(beam)) after.set(hdus.length, [() => pieces.add(beamsTable(beam, header, stored))]);
  });

  const [primary] = hdus;
  const added = [...after.values()].flat().length - [...instead.values()].filter((own) => own === drop).length;
  if (added !== 0 && typeof primary.header.NEXTEND === "number" && primary.dataBytes === 0) {
    const header = { ...primary.header, NEXTEND: primary.header.NEXTEND + added };
    instead.set(0, () =>
      pieces.add(
        headerBytes(
          inheritCards(
            header,
            primary.cards.flatMap(({ images }) => images),
            [CHECKSUMS],
          ),
        ),
      ),
    );
  }

  let start = 0;
  for (const hdu of hdus) {
    checkData(source, hdu);
    const [from, end] = [start, hdu.dataOffset + padToBlock(hdu.dataBytes)];
    start = end;
    if (instead.has(hdu.index)) instead.get(hdu.index)?.();
    else {
      const to = pieces.reserve(end - from);
      late.push(() => copyBytes(source, from, Math.min(end, source.size) - from, sink, to));
      if (!isEmpty(hdu)) copied.push(titleIn(hdus, hdu));
    }
    for (const add of after.get(hdu.index) ?? []) add();
  }
  after.get(hdus.length)?.[0]();
  pieces.start();
  return {
    writers: writes.map((own) => ({ write: (box, data, array = 0) => own[array](box, data) })),
    copied,
    leftOut: [],
    isInMemory: isTable(places[0].hdu),
    *complete() {
      for (const step of late) yield* step();
    },
  };
}

const isPeer = (a: Hdu, b: Hdu) =>
  (a.header.EXTVER ?? 1) === (b.header.EXTVER ?? 1) && sameShape(storedShape(a), storedShape(b));

function* copyBytes(source: Source, from: number, length: number, sink: Sink, to: number): Iterable<void> {
  for (let done = 0; done < length; done += COPIED_BYTES) {
    const count = Math.min(COPIED_BYTES, length - done);
    forEachPiece(source, from + done, 1, count, (piece, first) => sink.put(to + done + first, piece));
    yield;
  }
}

const ownCards = (hdu: Hdu) => (isTiled(hdu) ? imageCards(hdu) : hdu.cards);

/** The cards of an image whose samples are new. One that was compressed no longer is. */
function replacedCards(hdu: Hdu, header: Header, type: Extra["type"], outline: Outline): string[] {
  const stored = storedShape(hdu);
  const structure =
    hdu.index === 0
      ? cardsOf({ SIMPLE: true, ...bitpixOf(type), ...axisCounts(stored), EXTEND: true })
      : extensionCards(type, stored);
  const { INHERIT } = hdu.header;
  return [
    ...structure,
    ...cardsOf(INHERIT === undefined ? {} : { INHERIT }),
    ...inheritCards(
      header,
      ownCards(hdu).flatMap(({ images }) => images),
    ),
    ...historyCards(outline),
  ];
}

/** An HDU of errors keeps its own keywords, but has the new unit and beam. */
export function attendantHeader(hdu: Hdu, { unit }: Pick<Extra, "unit">, main: Header): Header {
  const header = withoutKeywords(toHeader(ownCards(hdu)), STATISTICS);
  if (unit && "BUNIT" in header) header.BUNIT = unit;
  if (!("BMAJ" in header)) return header;
  const beam = Object.entries(main).filter(([keyword]) => BEAM_KEYWORDS.test(keyword));
  return { ...withoutKeywords(header, BEAM_KEYWORDS), ...Object.fromEntries(beam) };
}

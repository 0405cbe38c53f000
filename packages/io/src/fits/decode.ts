import { ArgumentError, describe, sizeOf } from "@nanvolve/core/internal";
import { loadSamples } from "../bytes/samples.js";
import type { Source } from "../bytes/source.js";
import { labelled, squeeze } from "../contents/labels.js";
import type { FileArray, HduInfo, ReadOptions, SourceInfo } from "../contents/types.js";
import { describeColumns, selectColumns } from "../tables/columns.js";
import { FileError, unsupported } from "../validation/errors.js";
import { checkClaim } from "../validation/limits.js";
import { imageAxes } from "./axes.js";
import { type Card, parseCards, shapeOf, textOf, toHeader } from "./cards.js";
import { formatCard } from "./format-cards.js";
import { checkData, findHdu, type Hdu, hdusOf, isTable, isTiled, pixelType } from "./hdus.js";
import { COLUMNS, STRUCTURE, TILING } from "./keywords.js";
import { applyScaling, scalingOf } from "./scaling.js";
import { columnsOf } from "./table.js";
import { loadTiles, TILE_CODECS } from "./tiles.js";

export function decodeFits(source: Source, options: ReadOptions): FileArray {
  const tableOption = options.column !== undefined ? "column" : (options.x ?? null) !== null ? "x" : undefined;
  const { hdu, primary } = findHdu(source, options.hdu, tableOption !== undefined);
  const refusal = refusalOf(hdu);
  if (refusal) throw refusal;
  if (isEmpty(hdu)) throw new FileError(`has no data in HDU ${hdu.index}; leave out hdu to read the first with data`);
  const cards = isTiled(hdu) ? imageCards(hdu) : hdu.cards;
  const header = toHeader(cards);
  const sourceInfo = (shape: number[]): SourceInfo => ({
    format: "fits",
    table: isTable(hdu),
    shape: [...shape],
    cards: cards.flatMap((card) => card.images),
    primaryCards: isEmpty(primary) ? primary.cards.flatMap((card) => card.images) : [],
  });

  if (isTable(hdu)) {
    checkData(source, hdu);
    const { array, axes, name, unit } = selectColumns(columnsOf(source, hdu), options);
    return labelled("fits", array, axes, { name, unit, origin: "bottom", header, source: sourceInfo(array.shape) });
  }
  if (tableOption) {
    const value = options[tableOption];
    throw new ArgumentError(
      tableOption,
      value,
      `is ${describe(value)}, but HDU ${hdu.index} is an image; leave it out`,
    );
  }
  const stored = storedShape(hdu);
  checkClaim(stored);
  checkData(source, hdu);
  const data = isTiled(hdu) ? loadTiles(source, hdu) : loadImage(source, hdu);
  return labelled("fits", { data, shape: squeeze(stored, stored) }, imageAxes(header, stored), {
    name: textOf(header, "BTYPE"),
    unit: textOf(header, "BUNIT"),
    origin: header.ROWORDER === "TOP-DOWN" ? "top" : "bottom",
    header,
    source: sourceInfo(stored),
  });
}

export function inspectFits(source: Source): HduInfo[] {
  return Array.from(hdusOf(source), (hdu): HduInfo => {
    const bare = { index: hdu.index, name: hdu.name, shape: [], columns: [] };
    const problem = refusalOf(hdu)?.message;
    if (problem) return { ...bare, kind: "refused", problem };
    if (isEmpty(hdu)) return { ...bare, kind: "empty" };
    checkData(source, hdu);
    if (isTable(hdu))
      return { ...bare, kind: "table", shape: [hdu.shape[0]], ...describeColumns(columnsOf(source, hdu)) };
    return { ...bare, kind: "image", shape: squeeze(storedShape(hdu), storedShape(hdu)) };
  });
}

const storedShape = (hdu: Hdu) => (isTiled(hdu) ? shapeOf(hdu.header, "ZNAXIS") : hdu.shape);

const isEmpty = (hdu: Hdu) => hdu.shape.length === 0 || sizeOf(hdu.shape) === 0 || storedShape(hdu).length === 0;

function refusalOf(hdu: Hdu): FileError | undefined {
  const codec = textOf(hdu.header, "ZCMPTYPE");
  if (hdu.type === "GROUPS") return unsupported("random groups", "make an image from the visibilities first");
  if (hdu.header.ZTABLE === true) return unsupported("table compression", "unpack it with funpack");
  if (isTiled(hdu) && !TILE_CODECS.includes(codec))
    return unsupported(`${codec || "an unnamed"} tile compression`, "unpack it with funpack or astropy");
  if (!["IMAGE", "TABLE", "BINTABLE"].includes(hdu.type))
    return unsupported(`an extension of type ${describe(hdu.type)}`, "pass another hdu");
  return undefined;
}

function loadImage(source: Source, hdu: Hdu) {
  const scaling = scalingOf(hdu.header, pixelType(hdu.header, "BITPIX"));
  return applyScaling(loadSamples(source, hdu.dataOffset, sizeOf(hdu.shape), scaling.type, false), scaling);
}

/** The header of a compressed image as it was before compression, rather than that of the table that holds it. */
function imageCards({ cards }: Hdu): Card[] {
  return cards.flatMap((card) => {
    const { keyword, value, comment } = card;
    if (/^Z(BITPIX|NAXIS\d*)$/.test(keyword)) return parseCards(formatCard(keyword.slice(1), value, comment));
    const isWrapping = [STRUCTURE, COLUMNS, TILING, /^(CHECKSUM|DATASUM)$/].some((family) => family.test(keyword));
    return isWrapping || (keyword === "EXTNAME" && value === "COMPRESSED_IMAGE") ? [] : [card];
  });
}

import { ArgumentError, describe, option, say } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { squeeze, withSamples } from "../contents/labels.js";
import { type StoredArray, wholeBox } from "../contents/stored.js";
import type { FileArray, HduInfo, ReadOptions } from "../contents/types.js";
import { type FileError, refused, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { checkData, findHdu, type Hdu, hdusOf, isEmpty, isTable, isTiled, storedShape } from "./hdus.js";
import { textOf } from "./header/cards.js";
import { openImage } from "./image.js";
import { decodeTable, describeTable } from "./series.js";
import { TILE_CODECS } from "./tiles.js";

/** Undefined for a table, which is decoded whole. */
export function openFits(source: Source, options: ReadOptions): StoredArray | undefined {
  const { hdu, primary } = wantedHdu(source, options);
  return isTable(hdu) ? undefined : openImage(source, hdu, primary, options.row);
}

export function decodeFits(source: Source, options: ReadOptions): FileArray {
  const { hdu, primary } = wantedHdu(source, options);
  if (isTable(hdu)) return decodeTable(source, hdu, primary, options);
  checkClaim(storedShape(hdu), isTiled(hdu) ? MAX_PACKED_SAMPLES : undefined);
  const { labels, read } = openImage(source, hdu, primary, options.row);
  return withSamples(read(wholeBox(labels.shape)), labels);
}

function wantedHdu(source: Source, options: ReadOptions): { hdu: Hdu; primary: Hdu } {
  const tableOption = options.column !== undefined ? "column" : (options.x ?? null) !== null ? "x" : undefined;
  const { hdu, primary } = findHdu(source, options.hdu, tableOption !== undefined);
  const refusal = refusalOf(hdu);
  if (refusal) throw refusal;
  if (isEmpty(hdu))
    throw refused(`has no data in HDU ${hdu.index}`, say`leave out ${option("hdu")} to read the first with data`);
  if (!tableOption || isTable(hdu)) return { hdu, primary };
  const value = options[tableOption];
  throw new ArgumentError(
    tableOption,
    value,
    `is ${describe(value)}, but HDU ${hdu.index} is an image`,
    "leave it out",
  );
}

export function inspectFits(source: Source): HduInfo[] {
  let primary: Hdu;
  return Array.from(hdusOf(source), (hdu): HduInfo => {
    primary ??= hdu;
    const bare = { index: hdu.index, name: hdu.name, shape: [], columns: [] };
    const problem = refusalOf(hdu)?.message;
    if (problem) return { ...bare, kind: "refused", problem };
    if (isEmpty(hdu)) return { ...bare, kind: "empty" };
    checkData(source, hdu);
    if (isTable(hdu)) return { ...bare, kind: "table", shape: [hdu.shape[0]], ...describeTable(source, hdu, primary) };
    return { ...bare, kind: "image", shape: squeeze(storedShape(hdu), storedShape(hdu)) };
  });
}

function refusalOf(hdu: Hdu): FileError | undefined {
  const codec = textOf(hdu.header, "ZCMPTYPE");
  if (hdu.type === "GROUPS") return unsupported("random groups", "make an image from the visibilities first");
  if (hdu.header.ZTABLE === true) return unsupported("table compression", "unpack it with funpack");
  if (isTiled(hdu) && !TILE_CODECS.includes(codec))
    return unsupported(`${codec || "an unnamed"} tile compression`, "unpack it with funpack or astropy");
  if (!["IMAGE", "TABLE", "BINTABLE"].includes(hdu.type))
    return unsupported(`an extension of type ${describe(hdu.type)}`, say`pass another ${option("hdu")}`);
  const hasRings = "NSIDE" in hdu.header && /^(RING|NEST|NUNIQ)/i.test(textOf(hdu.header, "ORDERING"));
  const isList = isTable(hdu) || hdu.shape.length === 1;
  if (isList && (hasRings || /^HEALPIX$/i.test(textOf(hdu.header, "PIXTYPE"))))
    return unsupported("HEALPix pixels", "smooth it with healpy, or project it onto an image with reproject");
  return undefined;
}

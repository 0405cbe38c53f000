import { describe, option, say } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { squeeze } from "../contents/labels.js";
import type { HduInfo } from "../contents/types.js";
import { type FileError, unsupported } from "../validation/errors.js";
import { checkData, type Hdu, hdusOf, isEmpty, isTable, isTiled, storedShape } from "./hdus.js";
import { textOf } from "./header/cards.js";
import { describeTable } from "./series.js";
import { TILE_CODECS } from "./tiles.js";
import { isMultispec } from "./world/multispec.js";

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
    const shape = storedShape(hdu);
    const rows = isMultispec(hdu.header) ? (shape.at(-2) ?? 1) : 1;
    return { ...bare, kind: "image", shape: squeeze(shape, shape), ...(rows > 1 && { rows }) };
  });
}

export function refusalOf(hdu: Hdu): FileError | undefined {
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

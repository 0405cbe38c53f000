// Tables that world keywords name but that we do not follow: distortions, and -TAB tables of several axes. They go with a result.
import type { Cut } from "@nanvolve/core/internal";
import { concat, type Source, viewOf } from "../bytes/source.js";
import type { Header, SourceInfo } from "../contents/types.js";
import { FileError } from "../validation/errors.js";
import { checkData, type Hdu, hdusOf, padToBlock } from "./hdus.js";
import { numberOf, originalOf, parseCards, textOf } from "./header/cards.js";
import { hasDistortion, inheritCards } from "./header/inherit.js";
import { CHECKSUMS } from "./header/keywords.js";
import { headerBytes } from "./table-bytes.js";

type Carried = NonNullable<SourceInfo["carried"]>[number];

/** The tables of an image with this header and these cards. `unfollowed` has the numbers of -TAB axes. Absent tables are passed over. */
export function tablesToCarry(source: Source, header: Header, cards: string[], unfollowed: number[]): Carried[] {
  const wanted = unfollowed.map((axis) => ({
    name: textOf(header, `PS${axis}_0`).toUpperCase(),
    version: numberOf(header, `PV${axis}_1`) ?? 1,
    axis,
  }));
  if (hasDistortion(header)) wanted.push(...distortionsOf(header, cards));
  if (wanted.length === 0) return [];
  const carried: Carried[] = [];
  const isNamed = ({ name, header: own }: Hdu, other: (typeof wanted)[0]) =>
    name.toUpperCase() === other.name && (own.EXTVER ?? 1) === other.version;
  try {
    for (const hdu of hdusOf(source)) {
      const axes = wanted.filter((other) => isNamed(hdu, other)).map(({ axis }) => axis);
      if (axes.length === 0) continue;
      checkData(source, hdu);
      const data = new Uint8Array(padToBlock(hdu.dataBytes));
      data.set(source.fetch(hdu.dataOffset, hdu.dataBytes));
      const images = hdu.cards.flatMap((card) => card.images);
      carried.push({ name: hdu.name, cards: images, data, axes, isShift: hdu.type === "IMAGE" });
    }
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
  return carried;
}

/** Each axis's table has its version in one of several cards of one keyword, such as DP1 = 'EXTVER: 3'. */
function distortionsOf(header: Header, images: string[]): { name: string; version: number; axis: number }[] {
  const cards = parseCards(images);
  const versionIn = (record: string) =>
    Number(
      cards.flatMap(({ keyword, value }) => (keyword === record && /^EXTVER:(.*)/.exec(String(value))?.[1]) || [])[0] ??
        1,
    );
  const old = numberOf(header, "AXISCORR");
  return [1, 2].flatMap((axis) => [
    ...(`CPDIS${axis}` in header ? [{ name: "WCSDVARR", version: versionIn(`DP${axis}`), axis }] : []),
    ...(`D2IMDIS${axis}` in header || old === axis
      ? [{ name: "D2IMARR", version: versionIn(`D2IM${axis}`), axis }]
      : []),
  ]);
}

/** The HDUs, for an image whose FITS axis n has been cut by `cutOf(n)`. A -TAB table needs no change, since its keywords move. */
export function carriedTables(source: SourceInfo | undefined, cutOf?: (n: number) => Cut): Uint8Array[] {
  if (!cutOf) return [];
  return (source?.carried ?? []).map(({ cards, data, axes: [axis], isShift }) => {
    const header = { ...originalOf(cards) };
    const bytes = data.slice();
    const rank = isShift ? (numberOf(header, "NAXIS") ?? 0) : 0;
    for (let n = 1; n <= rank; n++) {
      const { first, step } = cutOf(rank === 1 ? axis : n);
      if (first === 0 && step === 1) continue;
      header[`CRVAL${n}`] = ((numberOf(header, `CRVAL${n}`) ?? 0) - 1 - first) / step + 1;
      header[`CDELT${n}`] = (numberOf(header, `CDELT${n}`) ?? 1) / step;
    }
    // The shifts are in pixels.
    const [{ step }, view] = [cutOf(axis), viewOf(bytes)];
    if (isShift && step !== 1 && header.BITPIX === -32)
      for (let at = 0; at < bytes.length; at += 4) view.setFloat32(at, view.getFloat32(at) / step);
    else if (isShift && step !== 1) header.BSCALE = (numberOf(header, "BSCALE") ?? 1) / step;
    return concat([headerBytes(inheritCards(header, cards, [CHECKSUMS])), bytes]);
  });
}

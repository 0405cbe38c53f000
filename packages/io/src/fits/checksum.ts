// DATASUM is the ones' complement sum of an HDU's data, in words of 32 bits. CHECKSUM makes the whole HDU sum to all ones.

import { option, say, warn } from "@nanvolve/core/internal";
import { forEachPiece, type Source, viewOf } from "../bytes/source.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { StoredArray } from "../contents/stored.js";
import { refused } from "../validation/errors.js";
import { type Hdu, padToBlock } from "./hdus.js";

const ALL_ONES = 2 ** 32 - 1;

/** A larger HDU is not summed for the sake of a part of it. */
const MOST_FOR_A_PART = 2 ** 26;

/** The sum with its carries added back, which is its remainder after 2^32 - 1. Padding that the file lacks is zero. */
function sumOf(source: Source, start: number, end: number): number {
  let sum = 0;
  forEachPiece(source, start, 4, Math.floor((Math.min(end, source.size) - start) / 4), (piece) => {
    const words = viewOf(piece);
    let own = 0;
    for (let at = 0; at < piece.length; at += 4) own += words.getUint32(at);
    sum = (sum + own) % ALL_ONES;
  });
  const rest = Math.min(end, source.size) % 4;
  const last = source.fetch(Math.min(end, source.size) - rest, rest);
  return last.reduce((total, byte, place) => total + byte * 256 ** (3 - place), sum) % ALL_ONES;
}

/** Without `sumsData`, DATASUM is taken on trust, which still shows a change in the header. */
export function verify(
  source: Source,
  { header, index, offset, dataOffset, dataBytes }: Hdu,
  options: ReadOptions,
  sumsData = true,
): void {
  const stated = /^\s*\d+\s*$/.test(String(header.DATASUM)) ? Number(header.DATASUM) % ALL_ONES : undefined;
  const hasChecksum = typeof header.CHECKSUM === "string" && !/^0*$/.test(header.CHECKSUM.trim());
  if (options.checksum === false || (stated === undefined && !hasChecksum)) return;
  const data = sumsData ? sumOf(source, dataOffset, dataOffset + padToBlock(dataBytes)) : stated;
  if (data === undefined) return;
  const isDataWrong = stated !== undefined && data !== stated;
  if (!isDataWrong && (!hasChecksum || (data + sumOf(source, offset, dataOffset)) % ALL_ONES === 0)) return;
  const isHeader = !isDataWrong && (stated !== undefined || dataBytes === 0);
  // astropy leaves the old CHECKSUM in a header that it has edited.
  if (isHeader && !options.checksum) {
    const fact = `the header of HDU ${index} has been edited since its CHECKSUM was made, and is read as it now is`;
    warn("header-edited", fact, say`pass ${option("checksum", true)} to refuse such a file`);
    return;
  }
  throw refused(
    `is damaged, or was edited since it was written: ${isHeader ? "the header of " : ""}HDU ${index} does not match its ${isDataWrong ? "DATASUM" : "CHECKSUM"}`,
    "get a fresh copy",
    say`pass ${option("checksum", false)} to read it as it is`,
  );
}

/** An image that is verified once. Of the threads that share its blocks, that falls to the one with the first. */
export function verifying(stored: StoredArray, source: Source, hdu: Hdu, options: ReadOptions): StoredArray {
  const { read } = stored;
  const isPart = options.select !== undefined;
  const sumsData = !isPart || hdu.dataBytes <= MOST_FOR_A_PART || options.checksum === true;
  let isDue = true;
  stored.read = (box) => {
    if (isDue && (isPart || box.first.every((first) => first === 0))) {
      verify(source, hdu, options, sumsData);
      isDue = false;
    }
    return read(box);
  };
  return stored;
}

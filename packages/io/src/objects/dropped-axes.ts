// A file keeps a collapsed axis with one sample, but an array in Python loses it, so its keywords are numbered anew.
import { skyPairOf } from "@nanvolve/core/internal";
import type { Header } from "../contents/types.js";

const OF_ONE_AXIS = /^(C(?:TYPE|UNIT|RPIX|RVAL|DELT|ROTA|NAME|RDER|SYER)|PV|PS)(\d)((?:_\d+)?[A-Z]?)$/;
const OF_TWO_AXES = /^(PC|CD)0*(\d)(?:_0*|00)(\d)([A-Z]?)$/;

/** `kept` has the FITS numbers of the axes that remain. One axis of a sky pair stays for the other's sake, and comes last. */
export function withoutDroppedAxes(header: Header, kept: number[]): Header {
  const pair: number[] = skyPairOf(header) ?? [];
  const partners = pair.some((n) => kept.includes(n)) ? pair.filter((n) => !kept.includes(n)) : [];
  const order = [...[...kept].sort((a, b) => a - b), ...partners];
  const renumbered = (n: string) => order.indexOf(Number(n)) + 1;
  const entries = Object.entries(header).flatMap(([keyword, value]) => {
    const [one, two] = [OF_ONE_AXIS.exec(keyword), OF_TWO_AXES.exec(keyword)];
    if (one) return renumbered(one[2]) ? [[`${one[1]}${renumbered(one[2])}${one[3]}`, value]] : [];
    if (!two) return /^WCSAXES[A-Z]?$/.test(keyword) ? [[keyword, order.length]] : [[keyword, value]];
    const [i, j] = [renumbered(two[2]), renumbered(two[3])];
    return i && j ? [[`${two[1]}${i}_${j}${two[4]}`, value]] : [];
  });
  return Object.fromEntries(entries);
}

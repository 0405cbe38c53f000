// A colour table gives colours to whole numbers only, and TIFF allows one only in a file of those.
import type { FloatArray } from "@nanvolve/core";
import type { Fields } from "./directory.js";
import { PALETTE } from "./picture.js";

export const typeOfEntries = (colours: number[]) => (colours.length <= 3 * 256 ? Uint8Array : Uint16Array);

/** Whether each value is an entry of the table. A gap is one if `noData` is. */
export function areEntries(data: FloatArray, colours: number[], noData: number): boolean {
  const isEntry = (value: number) => Number.isInteger(value) && value >= 0 && 3 * value < colours.length;
  for (let i = 0; i < data.length; i++)
    if (data[i] === noData || !isEntry(Number.isNaN(data[i]) ? noData : data[i])) return false;
  return true;
}

/** The tag lists all reds, then all greens, then all blues, with an entry for every number that a sample can hold. */
export function paletteFields(colours: number[]): Fields {
  const [bits, count] = [8 * typeOfEntries(colours).BYTES_PER_ELEMENT, colours.length / 3];
  const map = new Uint16Array(3 << bits);
  for (const part of [0, 1, 2]) map.set(colours.slice(part * count, (part + 1) * count), part << bits);
  return {
    Photometric: ["u2", [PALETTE]],
    BitsPerSample: ["u2", [bits]],
    SampleFormat: ["u2", [1]],
    ColorMap: ["u2", map],
  };
}

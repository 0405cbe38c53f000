import { formatNumber, formatPosition } from "../frame/text.js";
import { positionOf } from "../input/axis.js";
import { type Canvas, indexOf } from "./canvas.js";
import { type Picture, readersOf } from "./pictures.js";
import type { Probe } from "./press.js";
import type { SkyFrame } from "./sky.js";

export function probeOf(pictures: Picture[], canvas: Canvas, sky?: SkyFrame): Probe {
  return (...place) => {
    const sides = [canvas.x, canvas.y];
    const sample = sides.map((side, i) => Math.round(indexOf(side, place[i])) || 0);
    if (sides.some(({ first, length }, i) => sample[i] < first || sample[i] >= first + length)) return undefined;
    const [column, row] = sample;
    const coordinates = sides.flatMap(({ axis }, i) =>
      axis.coords
        ? [[axis.name || "xy"[i], `${formatPosition(axis, positionOf(axis, sample[i]))} ${axis.unit}`.trim()]]
        : [],
    );
    const values = pictures.map((picture) => {
      const numbers = readersOf(picture).map((read) => read(row, column));
      const text = `${numbers.map((value) => formatNumber(value, 7)).join(", ")} ${picture.subject.unit}`.trim();
      return [picture.label || "Value", numbers.some(Number.isNaN) ? "gap" : text];
    });
    return {
      ...(sky?.describe(column, row) ?? Object.fromEntries(coordinates)),
      "Column, row": `${column}, ${row}`,
      ...Object.fromEntries(values),
    };
  };
}

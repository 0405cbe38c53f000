import { formatNumber, formatPosition } from "../frame/text.js";
import { positionOf } from "../input/axis.js";
import type { Subject } from "../input/subject.js";
import { typesetUnit } from "../input/units.js";
import { type Canvas, indexOf } from "./canvas.js";
import { errorsOf, type Picture, placesOf, readersOf } from "./pictures.js";
import type { Probe } from "./press.js";
import type { SkyFrame } from "./sky.js";

export function probeOf(subject: Subject, pictures: Picture[], canvas: Canvas, sky?: SkyFrame): Probe {
  return (...place) => {
    const sides = [canvas.x, canvas.y];
    const sample = sides.map((side, i) => Math.round(indexOf(side, place[i])) || 0);
    if (sides.some(({ first, length }, i) => sample[i] < first || sample[i] >= first + length)) return undefined;
    const [column, row] = sample;
    const coordinates = sides.flatMap(({ axis }, i) =>
      axis.coords
        ? [
            [
              axis.name || "xy"[i],
              `${formatPosition(axis, positionOf(axis, sample[i]))} ${typesetUnit(axis.unit)}`.trim(),
            ],
          ]
        : [],
    );
    const places = placesOf(subject, canvas).flatMap(({ role, read }) => {
      const angle = read(row, column);
      const signed = role === "latitude" ? angle : angle - 360 * Math.round(angle / 360);
      const side = (role === "latitude" ? "NS" : "EW")[Number(signed < 0)];
      return Number.isNaN(angle)
        ? []
        : [[role === "latitude" ? "Latitude" : "Longitude", `${formatNumber(Math.abs(signed), 6)}°${side}`]];
    });
    const values = pictures.map((picture) => {
      const numbers = readersOf(picture).map((read) => read(row, column));
      const error = errorsOf(picture)?.(row, column) ?? NaN;
      const spread = error >= 0 ? ` ± ${formatNumber(error, 3)}` : "";
      const text =
        `${numbers.map((value) => formatNumber(value, 7)).join(", ")}${spread} ${picture.subject.unit}`.trim();
      return [picture.label || "Value", numbers.some(Number.isNaN) ? "gap" : text];
    });
    return {
      ...(sky?.describe(column, row) ?? Object.fromEntries(coordinates)),
      ...Object.fromEntries(places),
      "Column, row": `${column}, ${row}`,
      ...Object.fromEntries(values),
    };
  };
}

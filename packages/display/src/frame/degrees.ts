// Axes of latitude and longitude.
import type { Range } from "../input/settings.js";
import type { Ruler } from "./axes.js";

/** "sky" is a longitude that runs from 0 to 360. */
type Degrees = "latitude" | "longitude" | "sky";

/** A Vega expression that spells an angle: "30°S", "120°W" or "359.5°". */
export function degreeText(value: string, kind: Degrees, digits: number): string {
  const exact = `(round(1e9 * (${value})) / 1e9)`;
  const spell = (angle: string) => `format(${angle}, '.${digits}~g') + '°'`;
  const east = `((${exact} % 360 + 360) % 360)`;
  if (kind === "sky") return spell(east);
  if (kind === "latitude") return `${spell(`abs(${exact})`)} + (${exact} > 0 ? 'N' : ${exact} < 0 ? 'S' : '')`;
  return `${spell(`min(${east}, 360 - ${east})`)} + (${east} % 180 == 0 ? '' : ${east} < 180 ? 'E' : 'W')`;
}

/** Ticks that divide a right angle evenly, or are decimal in a close view. `view` is the signal of the range in view. */
export function degreeTicks(view: string, domain: Range, kind: Degrees, channel: "x" | "y"): Ruler["ticks"] {
  const least = `(abs(span(${view})) / ${channel === "x" ? 6.5 : 7})`;
  const power = `pow(10, floor(log(${least}) / LN10))`;
  const decimal = `${power} * (${least} <= 2 * ${power} ? 2 : ${least} <= 5 * ${power} ? 5 : 10)`;
  const step = `(${least} > 60 ? 90 * ceil(${least} / 90) : ${least} > 30 ? 60 : ${least} > 15 ? 30 : ${least} > 10 ? 15 : ${decimal})`;
  const [low, high] = ["min", "max"].map((end) => `${end}(${view}[0], ${view}[1])`);
  const values = { expr: `sequence(ceil(${low} / ${step}) * ${step}, ${high} + ${step} / 1e6, ${step})` };
  const decimals = Math.max(0, Math.ceil(-Math.log10(Math.abs(domain[1] - domain[0]) / 5)));
  const widest = `${kind === "latitude" ? "00" : "000"}${decimals ? "." : ""}${"0".repeat(decimals)}°N`;
  return { properties: { values, labelExpr: degreeText("datum.value", kind, 9) }, widest };
}

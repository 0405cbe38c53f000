import { type Look, lineHeight, type Part } from "../frame/figure.js";
import { textWidth } from "../frame/text.js";
import type { Curve } from "./traces.js";

type Entry = Pick<Curve, "label" | "color" | "variance">;

/** A legend above a view: its height in pixels, and the colour encoding that puts a layer in it. */
export function legendOf(entries: Entry[], width: number, look: Look) {
  const isNeeded = entries.length > 1 || entries.some(({ variance }) => variance);
  const shown = entries.map(({ label, variance }) => (variance ? `${label} ± 1σ` : label));
  // A scale merges equal values, so a repeated label gains spaces of no width.
  const texts = shown.map((text, i) => (shown.indexOf(text) < i ? text + "\u200b".repeat(i) : text));
  const widths = shown.map((text) => textWidth(text, look.fontSize) + 28);
  const fits = widths.reduce((sum, each) => sum + each, 0) <= width;
  const columns = fits ? entries.length : Math.max(1, Math.floor(width / Math.max(...widths)));
  const legend = {
    title: null,
    orient: "top",
    offset: 6,
    columns,
    labelLimit: width - 20,
    symbolType: "square",
    symbolStrokeWidth: 0,
    symbolOpacity: 1,
  };
  const scale = { domain: texts, range: entries.map(({ color }) => color) };
  return {
    height: isNeeded ? Math.ceil(entries.length / columns) * lineHeight(look) + 4 : 0,
    color(label: string, color: string): Part {
      const index = entries.findIndex((entry) => entry.label === label && entry.color === color);
      return isNeeded ? { datum: texts[index], type: "nominal", scale, legend } : { value: color };
    },
  };
}

import type { Axis } from "../input/axis.js";
import type { Range } from "../input/settings.js";
import { dateTickLabel } from "./dates.js";
import { type Look, lineHeight, type Part } from "./figure.js";
import { formatNumber, needsExponent, textWidth } from "./text.js";

/** A tick mark and the space before its label, in pixels. */
const TICK = 7;

/** Vega rounds the step between ticks up by as much as 58%, so asking for fewer can leave just one. */
const FEWEST_TICKS = 4;

/** One direction of a view. `domain` runs from the left or the bottom, and may descend. */
export interface Ruler {
  domain: Range;
  kind: Axis["kind"];
  title: string;
  calendar?: string;
  /** Ticks of its own making: the axis's properties, and a label as wide as any. */
  ticks?: { properties: Part; widest: string };
  /** A Vega expression for the text of a position, where that is not the number itself. */
  spell?(position: string): string;
}

/** The range with room about it, so that a constant has a scale too. An empty range gives [0, 1]. */
export function widen(range: Range, share = 0): Range {
  if (!(range[0] <= range[1])) return [0, 1];
  // Past these bounds the arithmetic of ticks overflows or underflows.
  const [low, high] = range.map((end) => (Math.abs(end) < 1e-290 ? 0 : Math.max(-1e300, Math.min(1e300, end))));
  const isConstant = high - low <= 1e-13 * Math.abs(high);
  const room = isConstant ? Math.abs(high) / 10 || 1 : share * high - share * low;
  return [low - room, high + room];
}

/** The x or y encoding of `field`, `length` pixels long. `axis` holds the axis's own properties; null hides it. */
export function positionChannel(field: string, ruler: Ruler, length: number, look: Look, axis: Part | null): Part {
  const [from, to] = ruler.domain;
  const isDate = ruler.kind === "date";
  const ends = from < to ? [from, to] : [to, from];
  // Vega-Lite converts a list of dates for x but not for x2, and then warns that the two differ.
  const domain = isDate ? { expr: `[${ends}]` } : ends;
  const magnitude = Math.max(Math.abs(from), Math.abs(to));
  return {
    field,
    type: isDate ? "temporal" : "quantitative",
    scale: {
      type: isDate ? "utc" : "linear",
      domain,
      reverse: from > to,
      nice: false,
      ...(!isDate && { zero: false }),
    },
    axis: axis && {
      title: ruler.title || null,
      titleLimit: length + 2 * lineHeight(look),
      // With no precision in the format, Vega takes it from the ticks' spacing, so labels stay apart in a zoom.
      ...(!isDate && { format: needsExponent(magnitude) ? "~e" : "~f" }),
      ...(!isDate && { labelExpr: "datum.value == 0 ? '0' : datum.label" }),
      // Samples are counted in whole numbers, however far one zooms in.
      ...(ruler.kind === "index" && { tickMinStep: 1, labelExpr: "datum.value % 1 ? '' : format(datum.value, 'd')" }),
      ...(isDate && { labelExpr: dateTickLabel(ruler.calendar) }),
      ...ruler.ticks?.properties,
      ...axis,
      // Vega thins a list of ticks down to this count.
      ...(ruler.ticks?.properties.values !== undefined && { tickCount: 30 }),
    },
  };
}

/** About how wide the ruler's widest tick label is. */
export function labelWidth({ domain, kind, ticks }: Ruler, look: Look): number {
  if (ticks) return textWidth(ticks.widest, look.fontSize);
  if (kind === "date") return textWidth("28 Sep 2000", look.fontSize);
  const step = 10 ** Math.floor(Math.log10(Math.abs(domain[1] - domain[0]) / 4));
  const widths = domain.flatMap((end) =>
    [-1, 1].map((side) => {
      const tick = (Math.round(end / step) + side) * step;
      return textWidth(formatNumber(kind === "index" ? Math.round(end) : tick, 12), look.fontSize);
    }),
  );
  return Math.max(...widths);
}

/** The pixels that a y axis takes. */
export function yAxisWidth(ruler: Ruler, look: Look): number {
  return TICK + labelWidth(ruler, look) + (ruler.title ? lineHeight(look) : 0);
}

/** The pixels that an x axis takes. */
export function xAxisHeight(hasTitle: boolean, look: Look): number {
  return TICK + look.fontSize + (hasTitle ? lineHeight(look) : 0);
}

export function xAxis(ruler: Ruler, width: number, look: Look): Part {
  const spacing = Math.max(60, (ruler.kind === "date" || ruler.ticks ? 1.3 : 2) * labelWidth(ruler, look));
  // A label that hung over the end of its axis would push the next panel aside.
  const labelFlush = ruler.ticks ? Math.max(14, Math.ceil(0.5 * labelWidth(ruler, look))) : true;
  return { tickCount: Math.max(FEWEST_TICKS, Math.round(width / spacing)), labelFlush, labelBound: 2 };
}

/** A y axis whose labels get `labels` pixels, so that titles line up and stay still in a zoom. */
export function yAxis(height: number, labels: number): Part {
  return { tickCount: Math.max(FEWEST_TICKS, Math.round(height / 55)), minExtent: TICK + labels, labelFlush: true };
}

/** Ticks that show the words of an axis of text. */
export function wordTicks(labels: string[]): Pick<Ruler, "ticks" | "spell"> {
  const spell = (position: string) => `(${JSON.stringify(labels)}[${position}] || '')`;
  const widest = labels.reduce((a, b) => (b.length > a.length ? b : a), "").slice(0, 24);
  return { spell, ticks: { properties: { labelExpr: spell("datum.value") }, widest } };
}

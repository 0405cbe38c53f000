import { isLogWavelength } from "@nanvolve/core/internal";
import { type Ruler, widen, wordTicks } from "../frame/axes.js";
import { axisTitle, withUnit } from "../frame/text.js";
import type { Axis } from "../input/axis.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Trace } from "./traces.js";
import { spanOf } from "./track.js";

export const DAY = 86_400_000;

const UNNAMED = { text: "Label", index: "Sample", channel: "Channel", date: "Date", number: "x" };

/** The x axis that all views share. */
export function positionRuler(traces: Trace[], axis: Axis, part: Range | undefined, { xLabel }: Settings): Ruler {
  const [first, last] = union(traces.map(spanOf));
  // The dots at the ends of a short series need room, and a single sample needs an axis.
  let room = traces[0].values.length > 100 ? 0 : (last - first) / 40;
  if (first === last) room = axis.kind === "date" ? DAY : Math.abs(first) / 10 || 1;
  const domain = part ?? [first - room, last + room];
  if (isLogWavelength(axis)) return wavelengthRuler(domain, xLabel);
  const title = xLabel ?? axisTitle(axis, UNNAMED[axis.kind]);
  return { domain, kind: axis.kind, calendar: axis.calendar, title, ...(axis.labels && wordTicks(axis.labels)) };
}

/** An axis that holds log10 of wavelengths, labelled with the wavelengths. */
function wavelengthRuler(domain: Range, title = "Wavelength (Å)"): Ruler {
  const [low, high] = [0, 1].map((end) => `pow(10, view_x[${end}])`);
  const least = `((${high} - ${low}) / 8)`;
  const power = `pow(10, floor(log(${least}) / LN10))`;
  const step = `(${power} * (${least} <= ${power} ? 1 : ${least} <= 2 * ${power} ? 2 : ${least} <= 5 * ${power} ? 5 : 10))`;
  const ticks = Array.from({ length: 9 }, (_, i) => `log((ceil(${low} / ${step}) + ${i}) * ${step}) / LN10`);
  const values = { expr: `[${ticks}]` };
  const spell = (value: string, digits = 6) => `format(pow(10, ${value}), '.${digits}~g')`;
  const properties = { values, labelExpr: spell("datum.value", 9) };
  return { domain, kind: "number", title, ticks: { properties, widest: "0000.00" }, spell };
}

export function valueRuler(
  traces: Trace[],
  { name, unit }: Subject,
  limits: Range | undefined,
  { yLabel, thumbnail }: Settings,
): Ruler {
  const domain = limits ?? widen(union(traces.map(reachOf)), thumbnail ? 0.12 : 0.05);
  return { domain, kind: "number", title: yLabel ?? withUnit(name || "Value", unit) };
}

/** An axis with zero in its middle. */
export function residualRuler({ range: [low, high] }: Trace, title: string): Ruler {
  const reach = Math.max(-low, high);
  return { domain: widen([-reach, reach], 0.05), kind: "number", title };
}

function union(ranges: Range[]): Range {
  return [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
}

function reachOf(trace: Trace): Range {
  const sigma = typicalSigma(trace);
  return [trace.range[0] - sigma, trace.range[1] + sigma];
}

/** The room that a trace needs for its band: a few huge errors must not flatten it. */
export function typicalSigma({ variance }: Trace): number {
  if (!variance) return 0;
  const step = Math.ceil(variance.length / 1000);
  const sample = variance.filter((value, i) => i % step === 0 && value >= 0 && value < Infinity).sort();
  return Math.sqrt(sample[Math.floor(0.9 * sample.length)] ?? 0);
}

import { type Ruler, widen } from "../frame/axes.js";
import { axisTitle, withUnit } from "../frame/text.js";
import type { Axis } from "../input/axis.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { Trace } from "./traces.js";
import { spanOf } from "./track.js";

export const DAY = 86_400_000;

const UNNAMED = { index: "Sample", channel: "Channel", date: "Date", number: "x" };

/** The x axis that all views share. */
export function positionRuler(traces: Trace[], axis: Axis, part: Range | undefined, { xLabel }: Settings): Ruler {
  const [first, last] = union(traces.map(spanOf));
  // The dots at the ends of a short series need room, and a single sample needs an axis.
  let room = traces[0].values.length > 100 ? 0 : (last - first) / 40;
  if (first === last) room = axis.kind === "date" ? DAY : Math.abs(first) / 10 || 1;
  const domain = part ?? [first - room, last + room];
  return { domain, kind: axis.kind, calendar: axis.calendar, title: xLabel ?? axisTitle(axis, UNNAMED[axis.kind]) };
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

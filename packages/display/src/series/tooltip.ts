import type { Ruler } from "../frame/axes.js";
import type { Part } from "../frame/figure.js";
import { DAY } from "./rulers.js";
import type { Trace } from "./traces.js";
import { positionAt } from "./track.js";

/**
 * Unseen strips, one about each row of the last trace's dataset, so that a tooltip gives the values in that row
 * wherever the pointer is. `channel` is the view's x encoding.
 */
export function tooltipLayer(traces: Trace[], x: Ruler, channel: Part): Part {
  const last = traces[traces.length - 1];
  const values = traces
    .filter(({ data }) => data === last.data)
    .flatMap(({ field, label, variance }) => [
      { field, title: label },
      ...(variance ? [{ field: `${field}Sigma`, title: `σ of ${label}` }] : []),
    ]);
  const rows = [
    { field: "x", title: x.title || "x", ...positionFormat(last, x) },
    ...values.map(({ field, title }) => ({ field: `${field}Text`, title, type: "nominal" })),
  ];
  return {
    data: last.data,
    transform: [
      { window: ["lag", "lead"].map((op) => ({ op, field: "x", as: op })) },
      { calculate: `isValid(datum.lag) ? (datum.lag + datum.x) / 2 : ${x.domain[0]}`, as: "left" },
      { calculate: `isValid(datum.lead) ? (datum.lead + datum.x) / 2 : ${x.domain[1]}`, as: "right" },
      ...values.map(({ field }) => ({
        calculate: `isValid(datum.${field}) ? '' + datum.${field} : 'gap'`,
        as: `${field}Text`,
      })),
    ],
    mark: { type: "rect", opacity: 0, clip: true },
    encoding: {
      x: { ...channel, field: "left" },
      x2: { field: "right" },
      tooltip: rows.map((row, i) => ({ ...row, title: tooltipKey(row.title, i) })),
    },
  };
}

function positionFormat(trace: Trace, { kind }: Ruler): Part {
  if (kind !== "date") return { type: "quantitative", format: ".12~g" };
  const hasTime = trace.values.some((_, i) => positionAt(trace, i) % DAY !== 0);
  return { type: "temporal", scale: { type: "utc" }, format: hasTime ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d" };
}

/**
 * Vega-Lite pastes a tooltip's titles into an expression, so quotes and backslashes become their look-alikes. They are
 * an object's keys there, and "title" and "image" are special, so spaces of no width make each one unlike any other.
 */
function tooltipKey(title: string, index: number): string {
  return title.replaceAll('"', "”").replaceAll("\\", "∖") + "\u200b".repeat(index + 1);
}

import type { Ruler } from "../frame/axes.js";
import { dateText } from "../frame/dates.js";
import type { Part } from "../frame/figure.js";
import { ownTime } from "../input/axis.js";
import { DAY } from "./rulers.js";
import type { Trace } from "./traces.js";
import { positionAt } from "./track.js";

/**
 * Unseen strips, one about each row of the dataset that the traces share, so that a tooltip gives the values in that row
 * wherever the pointer is. `channel` is the view's x encoding.
 */
export function tooltipLayer(traces: Trace[], x: Ruler, channel: Part): Part {
  const last = traces[traces.length - 1];
  const values = traces.flatMap(({ field, label, variance }) => [
    { field, title: label },
    ...(variance ? [{ field: `${field}Sigma`, title: `σ of ${label}` }] : []),
  ]);
  const rows = [
    { field: "position", title: x.title || "x", type: "nominal" },
    ...values.map(({ field, title }) => ({ field: `${field}Text`, title, type: "nominal" })),
  ];
  return {
    data: last.data,
    transform: [
      { window: ["lag", "lead"].map((op) => ({ op, field: "x", as: op })) },
      { calculate: positionText(last, x), as: "position" },
      { calculate: `isValid(datum.lead) ? (datum.lead + datum.x) / 2 : ${x.domain[1]}`, as: "right" },
      { calculate: `isValid(datum.lag) ? (datum.lag + datum.x) / 2 : ${x.domain[0]}`, as: "x" },
      ...values.map(({ field }) => ({
        calculate: `isValid(datum.${field}) ? '' + datum.${field} : 'gap'`,
        as: `${field}Text`,
      })),
    ],
    mark: { type: "rect", opacity: 0, clip: true },
    encoding: {
      x: channel,
      x2: { field: "right" },
      tooltip: rows.map((row, i) => ({ ...row, title: tooltipKey(row.title, i) })),
    },
  };
}

function positionText(trace: Trace, { kind, calendar, spell }: Ruler): string {
  if (spell) return spell("datum.x");
  if (kind !== "date") return "format(datum.x, '.12~g')";
  const hasTime = trace.rows.some((row) => Math.round(ownTime(positionAt(trace, row), calendar) / 1000) % (DAY / 1000));
  return dateText("datum.x", hasTime, calendar);
}

/**
 * Vega-Lite pastes a tooltip's titles into an expression, so quotes and backslashes become their look-alikes. They are
 * an object's keys there, and "title" and "image" are special, so spaces of no width make each one unlike any other.
 */
function tooltipKey(title: string, index: number): string {
  return title.replaceAll('"', "”").replaceAll("\\", "∖") + "\u200b".repeat(index + 1);
}

import {
  labelWidth,
  positionChannel,
  type Ruler,
  widen,
  xAxis,
  xAxisHeight,
  yAxis,
  yAxisWidth,
  zoom,
} from "../frame/axes.js";
import { type Look, lineHeight, lookOf, type Part, toFigure } from "../frame/figure.js";
import { axisTitle, count, formatPosition, summarise, withUnit } from "../frame/text.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { FigureSpec } from "../input/types.js";
import { survey } from "./gaps.js";
import {
  type Channels,
  GAP_COLOR,
  GAP_LABEL,
  gapLayer,
  type Trace,
  tooltipLayer,
  traceLayers,
  zeroLayer,
} from "./layers.js";
import { legendOf } from "./legend.js";
import { tableOf } from "./table.js";
import { checkOverlap, sharePositions, spanOf, type Track } from "./track.js";

/** A track and how to draw it. */
export type Curve = Track & Pick<Trace, "field" | "label" | "color" | "weight">;

export interface Chart {
  /** Gives the axes their names, and the description its size. */
  subject: Subject;
  /** The main view's curves, from back to front. The gaps of the first are shaded. */
  curves: Curve[];
  /** Goes in a strip below, or in the main view if that has nothing else. */
  residual?: Curve;
  /** A line of text above the figure. */
  note?: string;
  /** More sentences for the description. */
  remarks?: string[];
}

/** Colours that differ for colour-blind readers too, and read on white and on black. */
export const COLORS = { data: "#8d96a3", result: "#1b7fe0", residual: "#d1603d", window: "#2aa583" };

const RESOLUTION = 5000;
/** More gaps than this would shade a thinned series from end to end. */
const MOST_GAPS = 300;
const SPACING = 8;

/** The figure of one or more series on a shared x axis. */
export function seriesFigure(chart: Chart, settings: Settings): FigureSpec {
  const { subject, curves, residual } = chart;
  const [axis] = subject.axes;
  const resolution = settings.resolution ?? (settings.compact || settings.thumbnail ? RESOLUTION / 2 : RESOLUTION);
  const { traces, datasets, formats } = tabulate(residual ? [...curves, residual] : curves, resolution);
  const [first] = traces;
  checkOverlap(first, settings.xLimits);
  const look = lookOf(settings, 780);

  const span = union(traces.map(spanOf));
  const domain = settings.xLimits ?? widenPositions(span, first.values.length, axis.kind === "date");
  const fallback = { index: "Sample", channel: "Channel", date: "Date", number: "x" }[axis.kind];
  const xTitle = settings.xLabel ?? axisTitle(axis, fallback);
  const shown = (title: string) => (settings.compact ? "" : title);
  const x: Ruler = { domain, kind: axis.kind, title: shown(xTitle) };
  const views = [traces.slice(0, curves.length), traces.slice(curves.length)].filter((view) => view.length > 0);
  const rulers = views.map((view, i): Ruler => {
    const range = union(view.map((trace) => reachOf(trace, settings)));
    if (view[0].field !== residual?.field) {
      const title = settings.yLabel ?? withUnit(subject.name || "Value", subject.unit);
      return {
        domain: settings.limits ?? widen(range, settings.thumbnail ? 0.12 : 0.05),
        kind: "number",
        title: shown(title),
      };
    }
    const reach = Math.max(-range[0], range[1]);
    const title = i > 0 ? "Residual" : withUnit(view[0].label, subject.unit);
    return { domain: widen([-reach, reach], 0.05), kind: "number", title: shown(title) };
  });

  const labels = Math.max(...rulers.map((ruler) => labelWidth(ruler, look)));
  const width = look.width - (settings.thumbnail ? 0 : Math.max(...rulers.map((ruler) => yAxisWidth(ruler, look))));
  const entries = views[0].map(({ label, color, variance }) => ({ label, color, suffix: variance ? " ± 1σ" : "" }));
  if (first.gaps.length > 0) entries.push({ label: GAP_LABEL, color: GAP_COLOR, suffix: "" });
  const legend = legendOf(settings.thumbnail ? [] : entries, width, look);
  const thinning = !settings.compact && thinningNote(first, resolution);
  const notes = settings.thumbnail ? "" : [chart.note, thinning].filter(Boolean).join("; ");
  const heights = heightsOf(views.length, legend.height + (notes ? lineHeight(look) : 0), look, settings);

  const vconcat = views.map((view, i) => {
    const [height, isLast] = [heights[i], i === views.length - 1];
    const below = {
      ...xAxis(x, width, look),
      grid: true,
      ...(!isLast && { labels: false, title: null, ticks: false }),
    };
    const beside = { ...yAxis(height, labels), grid: true };
    const channels: Channels = {
      x: positionChannel("x", x, width, look, settings.thumbnail ? null : below),
      y: positionChannel("y", rulers[i], height, look, settings.thumbnail ? null : beside),
      color: (label, color) => (i === 0 ? legend.color(label, color) : { value: color }),
    };
    const layer = [
      ...(first.gaps.length > 0 ? [gapLayer(first, domain, channels)] : []),
      ...(view[0].field === residual?.field ? [zeroLayer(channels)] : []),
      ...view.flatMap((trace) => traceLayers(trace, formats[trace.table], channels)),
    ];
    if (settings.thumbnail) return { width, height, layer };
    const hovered = traces.filter(({ table }) => table === traces[traces.length - 1].table);
    layer[layer.length - 1].params = zoom(["x"]);
    layer.push(
      tooltipLayer(hovered, formats[hovered[0].table], channels.x, positionTip({ ...x, title: xTitle }, span)),
    );
    const heading = { text: notes, anchor: "end", frame: "group", fontSize: look.fontSize - 1, fontWeight: "normal" };
    return { ...(i === 0 && notes && { title: { ...heading, limit: width } }), width, height, layer };
  });

  const extent = span.map((end) => formatPosition(axis, end)).join(" to ");
  const sentences = [
    `Series of ${count(subject.data.length, "sample")}; ${xTitle || "x"} from ${extent}.`,
    ...traces.map(({ label, missing, values, range }) => summarise(label, missing, values.length, range, subject.unit)),
    ...(chart.remarks ?? []),
  ];
  const content = { datasets, vconcat, spacing: SPACING, resolve: { scale: { color: "independent" } } };
  return toFigure(content, sentences, look, settings);
}

/** Surveys the curves, and puts those that share their positions in one table. */
function tabulate(curves: Curve[], resolution: number) {
  const traces: Trace[] = [];
  for (const curve of curves) {
    const table = traces.find((trace) => sharePositions(trace, curve))?.table ?? curve.field;
    const isThinned = curve.values.length > resolution;
    // A thinned line zigzags in every column of pixels. A hairline looks the same, and is drawn many times faster.
    const weight = isThinned ? 1 : curve.weight;
    traces.push({ ...curve, ...survey(curve.values, isThinned ? MOST_GAPS : Infinity), weight, table });
  }
  const datasets: Record<string, string> = {};
  const formats: Record<string, Part> = {};
  for (const name of new Set(traces.map(({ table }) => table))) {
    const columns = traces.filter(({ table }) => table === name);
    const { csv, fields } = tableOf(columns, resolution);
    datasets[name] = csv;
    formats[name] = { type: "csv", parse: Object.fromEntries(fields.map((field) => [field, "number"])) };
  }
  return { traces, datasets, formats };
}

function union(ranges: Range[]): Range {
  return [Math.min(...ranges.map(([low]) => low)), Math.max(...ranges.map(([, high]) => high))];
}

/** The values that a trace covers, with a typical σ of room for its band: a few huge errors must not flatten it. */
function reachOf({ range: [low, high], variance }: Trace, { thumbnail }: Settings): Range {
  if (!variance || thumbnail) return [low, high];
  const step = Math.ceil(variance.length / 1000);
  const sample = variance.filter((value, i) => i % step === 0 && value >= 0 && value < Infinity).sort();
  const sigma = Math.sqrt(sample[Math.floor(0.9 * sample.length)] ?? 0);
  return [low - sigma, high + sigma];
}

/** Leaves room for the dots at the ends of a short series, and gives a single sample an axis. */
function widenPositions([first, last]: Range, length: number, isDate: boolean): Range {
  const room =
    first < last ? (length > 100 ? 0 : (last - first) / 40) : isDate ? 86_400_000 : Math.abs(first) / 10 || 1;
  return [first - room, last + room];
}

function thinningNote({ values, shortest }: Trace, resolution: number): string {
  if (values.length <= resolution) return "";
  const gaps = shortest > 1 ? `; gaps under ${count(shortest, "sample")} not shown` : "";
  return `${count(values.length, "sample")}, thinned by min and max${gaps}`;
}

/** The heights of the main view and the strip, where `above` pixels go to the legend and notes. */
function heightsOf(views: number, above: number, look: Look, { thumbnail, compact }: Settings): number[] {
  const taken = thumbnail ? 0 : above + xAxisHeight(!compact, look) + (views - 1) * (SPACING + 4);
  const natural = Math.min(420, Math.max(130, 0.36 * look.width)) * (views > 1 ? 1.35 : 1);
  const total = Math.max(8, look.height ? look.height - taken : natural);
  return (views > 1 ? [0.74, 0.26] : [1]).map((share) => Math.floor(share * total));
}

function positionTip({ kind, title }: Ruler, [first, last]: Range): Part {
  const tip = { field: "x", title: title || "x" };
  if (kind !== "date") return { ...tip, type: "quantitative", format: ".12~g" };
  const hasTime = first % 86_400_000 !== 0 || last % 86_400_000 !== 0 || last - first < 60 * 86_400_000;
  return { ...tip, type: "temporal", scale: { type: "utc" }, format: hasTime ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d" };
}

import { labelWidth, positionChannel, type Ruler, xAxis, xAxisHeight, yAxis, yAxisWidth } from "../frame/axes.js";
import { type Look, lineHeight, lookOf, type Part, toFigure } from "../frame/figure.js";
import { count, formatPosition, summarise, withUnit } from "../frame/text.js";
import { ZOOMING_FRAME, zooming, zoomSignals } from "../frame/zoom.js";
import { outsideError } from "../input/places.js";
import type { Range, Settings } from "../input/settings.js";
import type { Subject } from "../input/subject.js";
import type { FigureSpec } from "../input/types.js";
import { fitToZoom } from "./fitting.js";
import { type Channels, GAP_COLOR, GAP_LABEL, gapLayer, traceLayers, zeroLayer } from "./layers.js";
import { legendOf } from "./legend.js";
import { positionRuler, residualRuler, valueRuler } from "./rulers.js";
import { tooltipLayer } from "./tooltip.js";
import { type Curve, type Trace, toTraces } from "./traces.js";
import { spanOf, trackOf } from "./track.js";

export interface Chart {
  /** Gives the axes their names, and the description its size. */
  subject: Subject;
  /** The main view's curves, from back to front. The gaps of the first are shaded. */
  curves: Curve[];
  /** Goes in a strip below, which fills the figure if there are no curves. */
  residual?: Curve;
  /** A result in another unit or of another level, whose curve goes in a view of its own below. */
  apart?: { subject: Subject; curve: Curve };
  /** The part of the x axis that is drawn, and the ends of the y axis. */
  part?: Range;
  limits?: Range;
  /** A line of text above the figure. */
  note?: string;
  /** More sentences for the description. */
  remarks?: string[];
}

/** The main view, or the strip of residuals. */
interface View {
  traces: Trace[];
  y: Ruler;
  isResidual: boolean;
  /** Whether the y axis stays as it is in a zoom. */
  isFixed?: boolean;
}

const RESOLUTION = 5000;
const SPACING = 8;
/** The least share of the x axis that a zoom shows. */
const CLOSEST_ZOOM = 1e-6;

/** The figure of one or more series on a shared x axis. A `zoomed` part of it gets detail of its own. */
export function seriesFigure(chart: Chart, settings: Settings, zoomed?: Range): FigureSpec {
  const { subject, curves, part } = chart;
  const lower = [chart.apart?.curve, chart.residual].flatMap((curve) => curve ?? []);
  const { compact, thumbnail } = settings;
  const resolution = settings.resolution ?? (compact || thumbnail ? RESOLUTION / 2 : RESOLUTION);
  const { traces, readings, datasets } = toTraces([...curves, ...lower], { resolution, part: zoomed });
  const [first] = traces;
  if (part && (part[0] > spanOf(first)[1] || part[1] < spanOf(first)[0])) {
    const [from, to] = spanOf(trackOf(subject)).map((end) => formatPosition(subject.axes[0], end));
    throw outsideError("xLimits", settings.xLimits, `from ${from} to ${to}`);
  }
  const x = positionRuler(traces, subject.axes[0], part, settings);
  const views = viewsOf(traces, chart, settings);

  const look = lookOf(settings, 780);
  const titled = (ruler: Ruler) => (compact ? { ...ruler, title: "" } : ruler);
  const labels = Math.max(...views.map(({ y }) => labelWidth(y, look)));
  const width = look.width - (thumbnail ? 0 : Math.max(...views.map(({ y }) => yAxisWidth(titled(y), look))));
  const gapEntries = first.gaps.length > 0 ? [{ label: GAP_LABEL, color: GAP_COLOR }] : [];
  const listed = (chart.apart ? traces : views[0].traces).filter(
    ({ role }, i, list) => !role || list.findIndex((other) => other.role === role) === i,
  );
  const legend = legendOf(thumbnail ? [] : [...listed, ...gapEntries], width, look);
  const note = [chart.note, !compact && !thumbnail && thinningNote(first, resolution)].filter(Boolean).join("; ");
  const heights = heightsOf(views, legend.height + (note ? lineHeight(look) : 0), look, settings);

  const fits = views.map((view) =>
    thumbnail || view.isFixed ? undefined : fitToZoom(view.traces, view.y, view.isResidual),
  );
  const vconcat = views.map((view, i) => {
    const height = heights[i];
    const unlabelled = i < views.length - 1 && { labels: false, title: null, ticks: false };
    const below = { ...xAxis(x, width, look), grid: true, ...unlabelled };
    const beside = { ...yAxis(height, labels), grid: true };
    const y = positionChannel("y", titled(view.y), height, look, thumbnail ? null : beside);
    const across = positionChannel("x", titled(x), width, look, thumbnail ? null : below);
    const channels: Channels = {
      x: thumbnail ? across : zooming(across, "x", x),
      y: { ...y, scale: { ...(y.scale as Part), ...(fits[i] && { domain: fits[i].domain }) } },
      color: (label, color) => (i === 0 ? legend.color(label, color) : { value: color }),
    };
    const layer = [
      ...(first.gaps.length > 0 ? [gapLayer(first, x.domain, channels)] : []),
      ...(view.isResidual ? [zeroLayer(channels)] : []),
      ...view.traces.flatMap((trace) => traceLayers(trace, channels)),
    ];
    if (!thumbnail) layer.push(tooltipLayer(readings, x, channels.x));
    return {
      ...(i === 0 && note && { title: noteOf(note, width, look) }),
      width,
      height,
      ...(!thumbnail && { view: ZOOMING_FRAME }),
      layer,
    };
  });

  const params = thumbnail ? [] : [...zoomSignals({ x }, CLOSEST_ZOOM), ...fits.flatMap((fit) => fit?.params ?? [])];
  const content = { datasets, params, vconcat, spacing: SPACING, resolve: { scale: { color: "independent" } } };
  return toFigure(content, describeChart(chart, traces, x), look, settings);
}

function viewsOf(traces: Trace[], { subject, curves, apart, limits }: Chart, settings: Settings): View[] {
  const main = traces.slice(0, curves.length);
  const strips = traces.slice(curves.length).map((trace) => {
    if (trace.field === apart?.curve.field) {
      const y = valueRuler([trace], apart.subject, undefined, { ...settings, yLabel: undefined });
      return { traces: [trace], y, isResidual: false };
    }
    const title = main.length > 0 ? "Residual" : withUnit(trace.label, subject.unit);
    return { traces: [trace], y: residualRuler(trace, title), isResidual: true };
  });
  if (main.length === 0) return strips;
  const y = valueRuler(main, subject, limits, settings);
  return [{ traces: main, y, isResidual: false, isFixed: limits !== undefined }, ...strips];
}

function describeChart({ subject, apart, remarks = [] }: Chart, traces: Trace[], x: Ruler): string[] {
  const [from, to] = spanOf(traces[0]).map((end) => formatPosition(subject.axes[0], end));
  return [
    `Series of ${count(traces[0].values.length, "sample")}; ${x.title || "x"} from ${from} to ${to}.`,
    ...traces
      .filter(({ role }) => !role)
      .map(({ label, field, missing, values, range }) =>
        summarise(label, missing, values.length, range, (field === apart?.curve.field ? apart.subject : subject).unit),
      ),
    ...remarks,
  ];
}

function noteOf(text: string, limit: number, look: Look): Part {
  return { text, limit, anchor: "end", frame: "group", fontSize: look.fontSize - 1, fontWeight: "normal" };
}

function thinningNote({ values, shortest }: Trace, resolution: number): string {
  if (values.length <= resolution) return "";
  const gaps = shortest > 1 ? `; gaps under ${count(shortest, "sample")} not shown` : "";
  return `${count(values.length, "sample")}, thinned by min and max${gaps}`;
}

/** The heights of the main view and the strip, where `above` pixels go to the legend and notes. */
function heightsOf(list: View[], above: number, look: Look, { thumbnail, compact }: Settings): number[] {
  const views = list.length;
  const taken = thumbnail ? 0 : above + xAxisHeight(!compact, look) + (views - 1) * (SPACING + 4);
  const natural = Math.min(420, Math.max(130, 0.36 * look.width)) * (views > 1 ? 1.35 : 1);
  const total = Math.max(8, look.height ? look.height - taken : natural);
  return (views !== 2 ? list.map(() => 1 / views) : list[1].isResidual ? [0.74, 0.26] : [0.5, 0.5]).map((share) =>
    Math.floor(share * total),
  );
}

import { labelWidth, xAxis, xAxisHeight, yAxis, yAxisWidth } from "../frame/axes.js";
import { type Look, lineHeight, type Part } from "../frame/figure.js";
import type { Settings } from "../input/settings.js";
import type { Canvas } from "./canvas.js";
import { type ColorBar, colorBarHeight, colorBarView } from "./color-bar.js";
import { imageView, type Overlay, type Print } from "./view.js";

export interface Panel {
  title: string;
  /** Smaller lines under the title. */
  notes: string[];
  prints: Print[];
  overlays: Overlay[];
}

/** Panels that share a colour scale, and its bar. A colour picture has no bar. */
export interface Group {
  panels: Panel[];
  bar?: ColorBar;
}

/** Where the panels go, and each one's size in pixels. */
export interface Layout {
  width: number;
  height: number;
  columns: number;
  /** Whether the groups stand side by side, in one row of panels. */
  isRow: boolean;
  /** False where square pixels would leave the image too thin to see. */
  isSquare: boolean;
}

const SPACING = 12;
const THINNEST = 24;
/** The height of one panel in a figure whose height is left open. */
const TALLEST = 440;

const headingHeight = (look: Look, { compact }: Settings) => 2 * lineHeight(look) + (compact ? 0 : look.fontSize + 1);

/** Whether panels are better stacked. A map of the globe is, though it is only twice as wide as high. */
export const isWide = ({ aspect, y }: Canvas) => aspect > (y.axis.isNorthing ? 1.8 : 2.5);

/** The layout for groups of so many panels each, where each array shows `slices` planes. */
export function chooseLayout(sizes: number[], slices: number, canvas: Canvas, look: Look, settings: Settings): Layout {
  const total = sizes.reduce((sum, size) => sum + size);
  const { aspect } = canvas;
  const fit = (columns: number): Layout => {
    const isRow = columns === total;
    const rows = Math.ceil(total / columns);
    let [across, down] = [look.width, look.height ?? Math.max(TALLEST, settings.width ?? 0)];
    if (!settings.thumbnail)
      across = (across - (settings.compact ? 0 : yAxisWidth(canvas.y, look)) - (columns - 1) * (SPACING + 2)) / columns;
    if (!settings.thumbnail && look.height) {
      const footing = (settings.compact ? 0 : xAxisHeight(true, look)) + colorBarHeight(look) + SPACING;
      down = (down - (isRow ? 1 : sizes.length) * footing + SPACING) / rows - headingHeight(look, settings) - SPACING;
    }
    const width = Math.min(across, down * aspect);
    // Only a long, narrow strip gives up square pixels, and only where it would be too thin to make out.
    const isSquare =
      settings.thumbnail || Math.max(aspect, 1 / aspect) < 12 || Math.min(width, width / aspect) >= THINNEST;
    const least = isSquare ? 1 : Math.min(4 * THINNEST, across, down);
    const [wide, high] = [width, width / aspect].map((length) => Math.max(1, Math.floor(Math.max(least, length))));
    return { width: wide, height: high, columns, isRow, isSquare };
  };
  const row = fit(slices > 1 ? slices : total);
  const column = fit(slices > 1 && total > slices && settings.layout !== "column" ? slices : 1);
  if (settings.layout !== "auto") return settings.layout === "row" ? row : column;
  if (look.height) return row.width >= column.width ? row : column;
  return look.width < 420 || isWide(canvas) ? column : row;
}

/** The concatenation of all panels and bars. Only the outer panels of a group label their axes. */
export function arrange(groups: Group[], canvas: Canvas, layout: Layout, look: Look, { compact }: Settings): Part {
  const { width, height, isRow } = layout;
  const noX = { labels: false, title: null, ticks: false };
  // Empty labels overhang the frame just as real ones do, which keeps the titles of a row level.
  const noY = {
    labelExpr: "''",
    labelAngle: 0,
    labelAlign: "right",
    labelBaseline: "middle",
    labelPadding: 0,
    title: null,
    ticks: false,
    minExtent: 0,
  };
  // Titles and bars may be wider than a thin image, as far as its share of the figure goes.
  const share = (look.width - (compact ? 0 : yAxisWidth(canvas.y, look))) / layout.columns - SPACING;
  const textRoom = Math.max(width, Math.min(160, share));
  const views = groups.map(({ panels, bar }, group) => {
    const columns = Math.min(layout.columns, panels.length);
    const cells = panels.map((panel, i) => {
      const isLeft = i % columns === 0 && !(isRow && group > 0);
      const isBottom = i >= panels.length - columns;
      const framing = {
        width,
        height,
        xAxis: compact ? null : { ...xAxis(canvas.x, width, look), ...(!isBottom && noX) },
        yAxis: compact ? null : { ...yAxis(height, labelWidth(canvas.y, look)), ...(!isLeft && noY) },
        isZoomable: true,
      };
      return {
        ...((panel.title || panel.notes.some(Boolean)) && { title: headingOf(panel, textRoom, look) }),
        ...imageView(panel.prints, panel.overlays, canvas, framing, look),
      };
    });
    const rows = Array.from({ length: cells.length / columns }, (_, row) => ({
      hconcat: cells.slice(row * columns, (row + 1) * columns),
      spacing: SPACING,
    }));
    const room = Math.max(columns * (width + SPACING + 1) - SPACING - 1, textRoom);
    return { vconcat: bar ? [...rows, colorBarView(bar, room, look)] : rows, spacing: SPACING - 2 };
  });
  return { [isRow ? "hconcat" : "vconcat"]: views, spacing: SPACING };
}

function headingOf({ title, notes }: Panel, limit: number, { fontSize }: Look): Part {
  const placing = { anchor: "start", frame: "group", offset: 4, limit };
  if (!title) return { ...placing, text: notes[0], fontSize: fontSize - 1, fontWeight: "normal" };
  return {
    ...placing,
    text: title,
    fontSize: fontSize + 1,
    subtitle: notes.length > 1 ? notes.map((note) => note || " ") : notes[0],
    subtitleFontSize: fontSize - 1,
  };
}

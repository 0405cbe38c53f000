import type { Settings } from "../input/settings.js";
import type { FigureSpec } from "../input/types.js";

/** A piece of a Vega-Lite specification. */
export type Part = Record<string, unknown>;

/** The description of the layers that show only under the pointer. Their signals' names begin with it. */
export const POINTER_LAYER = "pointer";

/** A named value that Vega works out again whenever one that it uses changes. */
export const signal = (name: string, expr: string): Part => ({ name, expr });

/** The room that a figure's views share, in pixels, and the size of its text. */
export interface Look {
  width: number;
  /** Undefined leaves the height to the content. */
  height?: number;
  fontSize: number;
  padding: number;
}

/** Arimo has Arial's letter widths, and is the font that PNG files are drawn with. */
const FONT = "Arial, Arimo, 'Liberation Sans', Helvetica, sans-serif";

/** Lines that read on any background. */
export const FRAME_COLOR = "#8a8f98";

const THEMES = {
  light: { background: "#ffffff", ink: "#1f2328" },
  // The background of JupyterLab's dark side panels.
  dark: { background: "#212121", ink: "#e8e8e8" },
};

export const lineHeight = (look: Look) => look.fontSize + 6;

const titleSize = (fontSize: number) => fontSize + 4;

export function lookOf({ width: chosen, height, title, thumbnail }: Settings, defaultWidth: number): Look {
  if (thumbnail) return { width: chosen ?? height ?? 96, height: height ?? chosen ?? 96, fontSize: 0, padding: 0 };
  const width = chosen ?? defaultWidth;
  const fontSize = width < 320 ? 10 : width < 1200 ? 12 : 14;
  const padding = width < 420 ? 3 : 8;
  const heading = title ? titleSize(fontSize) + 12 : 0;
  // Frames and the rounding of Vega's layout take a few pixels more.
  const margin = 2 * padding + 6;
  return { width: width - margin, height: height && height - margin - heading, fontSize, padding };
}

/** The whole specification around `content`, which is a view or a concatenation of views. */
export function toFigure(content: Part, sentences: string[], look: Look, settings: Settings): FigureSpec {
  const { title, thumbnail } = settings;
  const heading = { text: title, anchor: "start", fontSize: titleSize(look.fontSize), offset: 10, limit: look.width };
  return {
    $schema: "https://vega.github.io/schema/vega-lite/v5.json",
    description: [...(title ? [title.replace(/[^.?!]$/, "$&.")] : []), ...sentences].join(" "),
    ...(title && !thumbnail && { title: heading }),
    padding: look.padding,
    ...content,
    config: configOf(look, settings),
  };
}

/** Theme "auto" names no colour for text or background, which leaves them to the theme that JupyterLab applies. */
function configOf({ fontSize }: Look, { theme, thumbnail }: Settings): Part {
  const colors = theme === "auto" ? undefined : THEMES[theme];
  const ink = colors && { fill: colors.ink };
  return {
    ...(colors && { background: colors.background }),
    font: FONT,
    view: { stroke: thumbnail ? null : FRAME_COLOR },
    style: { "guide-label": { ...ink, fontSize }, "guide-title": { ...ink, fontSize, fontWeight: "normal" } },
    title: { ...(colors && { color: colors.ink, subtitleColor: colors.ink }) },
    axis: {
      domain: false,
      grid: false,
      gridColor: FRAME_COLOR,
      gridOpacity: 0.18,
      tickColor: FRAME_COLOR,
      tickSize: 4,
      labelPadding: 3,
      labelOverlap: true,
      labelSeparation: 4,
      titlePadding: 5,
    },
    // The figure's description speaks for it; a label on each of thousands of marks would help nobody.
    mark: { aria: false },
  };
}

// Shrinks a figure to the window that it is shown in. Vega-Lite can fit only a single view to its container.
import type { Part } from "../frame/figure.js";
import type { FigureSpec } from "../input/types.js";

/** The pixels that JupyterLab's side bars, file browser, prompts and Vega's menu take from the window's width. */
const FURNITURE = 490;

/** About the pixels of a figure's width that go to axes and spacing, and do not shrink. */
const FIXED = 130;

const shrunk = (length: unknown, less = 0) => ({ expr: `${length} * shrink - ${less}` });

/** The figure, `width` pixels wide where there is room, with views that shrink by up to half where there is not. */
export function fitToWindow(spec: FigureSpec, width: number): FigureSpec {
  const update = `clamp((windowSize()[0] - ${FURNITURE + FIXED}) / ${Math.max(1, width - FIXED)} || 1, ${Math.min(1, 420 / width)}, 1)`;
  const shrink = { name: "shrink", expr: update, on: [{ events: "window:resize", update }] };
  // Vega measures a figure again only if its size or padding changes.
  const padding = { expr: `${spec.padding} - (1 - shrink) / 1000` };
  const { vconcat, hconcat, spacing, resolve, params = [], ...rest } = spec;
  const views = shrinkViews({ ...(vconcat ? { vconcat } : { hconcat }), spacing, ...(resolve ? { resolve } : {}) });
  // At the top, a column of views would make their full width the least that the figure takes.
  return { ...rest, ...(vconcat ? { hconcat: [views] } : views), params: [shrink, ...(params as Part[])], padding };
}

function shrinkViews(node: Part): Part {
  const direction = ["vconcat", "hconcat"].find((key) => key in node);
  if (direction) return { ...node, [direction]: (node[direction] as Part[]).map(shrinkViews) };
  const { width, height } = node as { width: number; height: number };
  const [first] = (node.layer as Part[]) ?? [node];
  // An image keeps its shape. Series and colour bars keep their height.
  const isImage = (first.mark as Part).type === "image" && (first.mark as Part).clip === true;
  const shrinkLayer = (layer: Part): Part => {
    const { x, y } = (layer.encoding ?? {}) as Record<string, { scale?: { range?: number[] } }>;
    const [left, right] = x?.scale?.range ?? [0, width];
    const across = x?.scale && { x: { ...x, scale: { ...x.scale, range: [left, shrunk(width, width - right)] } } };
    const down = isImage && y?.scale && { y: { ...y, scale: { ...y.scale, range: [shrunk(height), 0] } } };
    return across || down ? { ...layer, encoding: { ...(layer.encoding as Part), ...across, ...down } } : layer;
  };
  const title = node.title as Part | undefined;
  return {
    ...(node.layer ? { ...node, layer: (node.layer as Part[]).map(shrinkLayer) } : shrinkLayer(node)),
    ...(title && { title: { ...title, limit: shrunk(title.limit) } }),
    view: { ...(node.view as Part), width: shrunk(width), ...(isImage ? { height: shrunk(height) } : {}) },
  };
}

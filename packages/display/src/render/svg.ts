import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";
import { POINTER_LAYER } from "../frame/figure.js";
import { textWidth } from "../frame/text.js";
import type { FigureSpec } from "../input/types.js";
import type { Host } from "./host.js";

/** A node of Vega's scene graph: a mark, or one of its items. */
interface SceneNode {
  items?: SceneNode[];
  url?: string;
  image?: { url: string; src: string };
  bounds: { x1: number; y1: number; x2: number; y2: number };
}

/** What Vega exports but does not declare. */
interface Undeclared {
  textMetrics: { width(item: { fontSize?: number; limit?: number }, text: unknown): number };
  SVGStringRenderer: new () => {
    initialize(element: null, width: number, height: number, origin: number[]): void;
    background(color: unknown): void;
    render(scene: SceneNode): void;
    svg(): string;
  };
}

export interface Drawing {
  svg: string;
  width: number;
  height: number;
}

/**
 * Draws a figure, synchronously, so that it lands in its own cell even when nobody awaits it. Vega's `toSVG` is
 * asynchronous only for the sake of loading data and images, and a figure holds all of its own.
 */
export function toSvg(host: Host, spec: FigureSpec): Drawing {
  const vega = host.vega() as typeof Vega & Undeclared;
  const { compile } = host.vegaLite();
  const compiled = compile(withoutTooltips(spec)).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: "none" });
  const failures: unknown[] = [];
  Object.assign(view, { error: (failure: unknown) => failures.push(failure) });
  const { width: ownEstimate } = vega.textMetrics;
  // With no canvas to measure on, Vega takes every letter to be 0.8 em wide, and so drops labels that would fit.
  vega.textMetrics.width = ({ fontSize = 11, limit }, text) =>
    Math.min(textWidth(String(text ?? ""), fontSize), limit ? limit + 1 : Infinity);
  try {
    view.run();
    if (failures.length > 0) throw failures[0];
    const { root } = view.scenegraph() as unknown as { root: SceneNode };
    markImagesLoaded(root);
    const padding = Number(spec.padding);
    const [left, top] = [root.bounds.x1, root.bounds.y1].map((edge) => Math.floor(edge) - padding);
    const [width, height] = [Math.ceil(root.bounds.x2) + padding - left, Math.ceil(root.bounds.y2) + padding - top];
    const renderer = new vega.SVGStringRenderer();
    renderer.initialize(null, width, height, [-left, -top]);
    renderer.background(compiled.background);
    renderer.render(root);
    return { svg: renderer.svg(), width, height };
  } finally {
    vega.textMetrics.width = ownEstimate;
    view.finalize();
  }
}

/** The unseen marks that serve the pointer would take most of the time and most of the file. */
function withoutTooltips(spec: FigureSpec): VegaLite.TopLevelSpec {
  const isSeen = (layer: { description?: string; encoding?: { tooltip?: unknown } }) =>
    !layer.encoding?.tooltip && layer.description !== POINTER_LAYER;
  const params = ((spec.params ?? []) as { name: string }[]).filter(({ name }) => !name.startsWith(POINTER_LAYER));
  return JSON.parse(JSON.stringify({ ...spec, params }), (key, value) =>
    key === "layer" ? value.filter(isSeen) : value,
  );
}

function markImagesLoaded(node: SceneNode): void {
  if (node.url) node.image = { url: node.url, src: node.url };
  node.items?.forEach(markImagesLoaded);
}

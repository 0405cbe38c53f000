import type { Pixels } from "@nanvolve/display/internal";
import { parse, View } from "vega";
import { Handler } from "vega-tooltip";
import type { Drawing } from "../worker/protocol.js";

/** What Vega-Lite names the ranges of the display package's zoom: one signal for each axis, empty until the user zooms. */
const ZOOM_SIGNAL = /^zoom_[xy]$/;

/** A zoom is reported once the user pauses, so that no new figure is swapped in under a gesture. */
const ZOOM_PAUSE_MS = 400;

/** Paints one Vega figure after another in an element, carrying the user's zoom from each to the next. */
export class Painter {
  private shown: View | null = null;
  private latest: Drawing | undefined;
  private readonly zoom = new Map<string, unknown>();
  private zoomTimer: number | undefined;

  constructor(
    private readonly element: HTMLElement,
    private readonly onZoom?: (isZoomed: boolean) => void,
  ) {
    onZoom?.(false);
  }

  /** The figure is drawn out of sight and then swapped in, unless a later one was asked for meanwhile. */
  async paint(drawing: Drawing | undefined): Promise<void> {
    this.latest = drawing;
    if (!drawing) return this.replace(null);
    const { spec, bitmaps } = drawing;
    const container = document.createElement("div");
    const theme = document.body.dataset.jpThemeLight === "false" ? "dark" : "light";
    const view = new View(parse(spec), { renderer: "canvas", container, tooltip: new Handler({ theme }).call });
    for (const bitmap of bitmaps) view.signal(bitmap.name, canvasOf(bitmap));
    await view.runAsync();
    const names = (spec.signals ?? []).map(({ name }) => name).filter((name) => ZOOM_SIGNAL.test(name));
    for (const name of names) {
      if (this.zoom.get(name)) await view.signal(name, this.zoom.get(name)).runAsync();
      view.addSignalListener(name, (_, range) => this.noteZoom(name, range));
    }
    if (this.latest === drawing) this.replace(view);
    else view.finalize();
  }

  private noteZoom(name: string, range: unknown): void {
    this.zoom.set(name, range);
    clearTimeout(this.zoomTimer);
    this.zoomTimer = window.setTimeout(() => this.onZoom?.([...this.zoom.values()].some(Boolean)), ZOOM_PAUSE_MS);
  }

  private replace(view: View | null): void {
    this.shown?.finalize();
    this.shown = view;
    const container = view?.container();
    this.element.replaceChildren(...(container ? [container] : []));
  }
}

function canvasOf({ width, height, rgba }: Pixels): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0);
  return canvas;
}

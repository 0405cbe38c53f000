import type { Pixels } from "@nanvolve/display/internal";
import { parse, View } from "vega";
import { Handler } from "vega-tooltip";
import type { Zoom } from "../model/display.js";
import type { Drawing } from "../worker/protocol.js";

const AXES = ["x", "y"] as const;

export interface Listeners {
  onZoom?(zoom: Zoom): void;
  /** The place in an image that is pointed at, or that the keyboard has moved to. */
  onPoint?(at: [x: number, y: number] | null): void;
}

/** Paints one Vega figure after another in an element, carrying the user's zoom from each to the next. */
export class Painter {
  /** The display package's signals zoom_x and zoom_y hold these, and are empty until the user zooms. */
  zoom: Zoom = {};
  private shown: { view: View; drawing: Drawing } | null = null;
  private latest: Drawing | undefined;

  constructor(
    private readonly element: HTMLElement,
    private readonly listeners: Listeners,
  ) {
    listeners.onZoom?.({});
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
    for (const axis of axesOf(drawing)) {
      if (this.zoom[axis]) await view.signal(`zoom_${axis}`, this.zoom[axis]).runAsync();
      view.addSignalListener(`zoom_${axis}`, () => view.runAfter(() => this.noteZoom(axis, view.signal("zoom")[axis])));
    }
    if (hasSignal(drawing, "pointer")) view.addSignalListener("pointer", (_, at) => this.listeners.onPoint?.(at));
    if (this.latest === drawing) this.replace({ view, drawing });
    else view.finalize();
  }

  /** Multiplies the span in view by `factor`, and moves it by shares of itself to the right and upward. Null shows all. */
  async move(change: { factor: number; x: number; y: number } | null): Promise<void> {
    if (!this.shown) return;
    const { view, drawing } = this.shown;
    const centre = axesOf(drawing).map((axis) => {
      const [from, to] = view.signal(`view_${axis}`);
      const middle = (from + to) / 2 + (change?.[axis] ?? 0) * (to - from);
      view.signal(
        `zoom_${axis}`,
        change && [-0.5, 0.5].map((side) => middle + side * change.factor * Math.abs(to - from)),
      );
      return middle;
    });
    await view.runAsync();
    if (centre.length === 2) this.listeners.onPoint?.(change && [centre[0], centre[1]]);
  }

  private noteZoom(axis: keyof Zoom, range: [number | Date, number | Date] | null): void {
    this.zoom = { ...this.zoom, [axis]: range ? [Number(range[0]), Number(range[1])] : undefined };
    this.listeners.onZoom?.(this.zoom);
  }

  private replace(next: Painter["shown"]): void {
    this.shown?.view.finalize();
    this.shown = next;
    const container = next?.view.container();
    this.element.replaceChildren(...(container ? [container] : []));
  }
}

const hasSignal = ({ spec }: Drawing, wanted: string) => spec.signals?.some(({ name }) => name === wanted);

const axesOf = (drawing: Drawing) => AXES.filter((axis) => hasSignal(drawing, `zoom_${axis}`));

function canvasOf({ width, height, rgba }: Pixels): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0);
  return canvas;
}

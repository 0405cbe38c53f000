// From a figure's options to its file, and to what a notebook shows.
import { checkOptions } from "@nanvolve/core/internal";
import { OPTIONS, SAVE_OPTIONS } from "../input/options.js";
import type { FigureSpec, PlotOptions } from "../input/types.js";
import type { Host } from "../render/host.js";
import { toPreview } from "../render/png.js";
import { type SaveOptions, saverOf } from "../render/save.js";
import { type Drawing, toSvg } from "../render/svg.js";
import { fitToWindow } from "./window.js";

export interface Presented {
  description: string;
  /** Its forms by MIME type. */
  bundle(): Record<string, unknown>;
  /** Absent unless the options name a file. */
  save?(): void;
}

/** Checks the options and builds the specification. It is drawn only when that is needed. */
export function present<Options>(
  host: Host,
  owner: keyof typeof OPTIONS,
  options: Options & SaveOptions,
  specOf: (options: Options) => FigureSpec,
): Presented {
  checkOptions(owner, options, Object.keys({ ...OPTIONS[owner], ...SAVE_OPTIONS }));
  const { save, overwrite, pixelRatio, ...rest } = options;
  const saver = saverOf(host, { save, overwrite, pixelRatio });
  const spec = specOf(rest as Options);
  const { width, thumbnail } = rest as PlotOptions;
  let drawing: Drawing | undefined;
  const drawn = () => (drawing ??= toSvg(host, spec));
  return {
    description: spec.description,
    // No text/html: JupyterLab would prefer it to Vega-Lite. The PNG is for viewers that run no scripts.
    bundle: () => ({
      "application/vnd.vegalite.v5+json": width !== undefined || thumbnail ? spec : fitToWindow(spec, drawn().width),
      "image/png": toPreview(host, drawn()),
      "text/plain": spec.description,
    }),
    save: saver && (() => saver(drawn())),
  };
}

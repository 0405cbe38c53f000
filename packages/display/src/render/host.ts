import type * as Vega from "vega";
import type * as VegaLite from "vega-lite";

/** What drawing a figure needs from the place where it runs: Node, or the Python package's V8. */
export interface Host {
  vega(): typeof Vega;
  vegaLite(): typeof VegaLite;
  /** The RGBA pixels of an SVG, with `scale` of them to each of its own. */
  rasterize(svg: string, scale: number): { width: number; height: number; pixels: Uint8Array };
  /** Fails with the system's `code`, as Node's `writeFileSync` does. */
  writeFile(path: string, content: Uint8Array | string, overwrite: boolean): void;
}

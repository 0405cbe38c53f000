import { base64Of } from "../image/press.js";
import { libraries } from "../libraries/registry.js";
import type { Host } from "./host.js";
import { quantize } from "./quantize.js";
import type { Drawing } from "./svg.js";

/** The drawing as a PNG with `scale` pixels to each of its own. */
export function toPng(host: Host, drawing: Drawing, scale: number): Uint8Array {
  const { width, height, pixels } = host.rasterize(crisp(drawing), scale);
  // resvg's own encoder makes files more than half as large again.
  return libraries().png.encode({ width, height, data: pixels }, { zlib: { level: 6 } });
}

/** A small PNG of the drawing, in base64, for a notebook to keep. */
export function toPreview(host: Host, drawing: Drawing): string {
  const { width, height, pixels } = host.rasterize(crisp(drawing), 1);
  const indexed = quantize(pixels);
  const image = { width, height, ...(indexed ? { ...indexed, channels: 1 } : { data: pixels }) };
  return base64Of(libraries().png.encode(image, { zlib: { level: 6 } }));
}

/** resvg does not know "pixelated", which Vega asks for last, and would blur the pixels. */
function crisp({ svg }: Drawing): string {
  return svg.replace(/(<image [^>]*)style="[^"]*"/g, '$1image-rendering="optimizeSpeed"');
}

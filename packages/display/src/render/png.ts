import type * as Resvg from "@resvg/resvg-js";
import { libraries } from "../libraries/registry.js";
import { load } from "./load.js";
import { quantize } from "./quantize.js";
import type { Drawing } from "./svg.js";

/** resvg drops text that it has no font for, and servers often have none, so we bring our own. */
const FONTS = ["400Regular/Arimo_400Regular.ttf", "700Bold/Arimo_700Bold.ttf"];

/** Anything past Latin, Greek, Cyrillic, punctuation, raised and lowered digits and the minus sign, which Arimo covers. */
const RARE_LETTERS = /[^\0-\u052f\u2000-\u2027\u2032\u2033\u2074-\u207b\u2080-\u2089\u2212]/;

/** The drawing as a PNG with `scale` pixels to each of its own. */
export function toPng(drawing: Drawing, scale: number): Uint8Array {
  const { width, height, pixels } = rasterize(drawing, scale);
  // resvg's own encoder makes files more than half as large again.
  return libraries().png.encode({ width, height, data: pixels }, { zlib: { level: 6 } });
}

/** A small PNG of the drawing, in base64, for a notebook to keep. */
export function toPreview(drawing: Drawing): string {
  const { width, height, pixels } = rasterize(drawing, 1);
  const indexed = quantize(pixels);
  const image = { width, height, ...(indexed ? { ...indexed, channels: 1 } : { data: pixels }) };
  return Buffer.from(libraries().png.encode(image, { zlib: { level: 6 } })).toString("base64");
}

function rasterize({ svg }: Drawing, scale: number): Resvg.RenderedImage {
  const resvg: typeof Resvg = load("@resvg/resvg-js");
  const font = {
    fontFiles: FONTS.map((file) => load.resolve(`@expo-google-fonts/arimo/${file}`)),
    defaultFontFamily: "Arimo",
    // Scanning the system's fonts can take seconds.
    loadSystemFonts: RARE_LETTERS.test(svg),
  };
  // resvg does not know "pixelated", which Vega asks for last, and would blur the pixels.
  const crisp = svg.replace(/(<image [^>]*)style="[^"]*"/g, '$1image-rendering="optimizeSpeed"');
  return new resvg.Resvg(crisp, { font, fitTo: { mode: "zoom", value: scale }, logLevel: "off" }).render();
}

import { writeFileSync } from "node:fs";
import type * as Resvg from "@resvg/resvg-js";
import type { Host } from "./host.js";
import { load } from "./load.js";

/** resvg drops text that it has no font for, and servers often have none, so we bring our own. */
const FONTS = ["400Regular/Arimo_400Regular.ttf", "700Bold/Arimo_700Bold.ttf"];

/** Anything past Latin, Greek, Cyrillic, punctuation, raised and lowered digits and the minus sign, which Arimo covers. */
const RARE_LETTERS = /[^\0-\u052f\u2000-\u2027\u2032\u2033\u2074-\u207b\u2080-\u2089\u2212]/;

export const NODE_HOST: Host = {
  vega: () => load("vega"),
  vegaLite: () => load("vega-lite"),
  rasterize(svg, scale) {
    const resvg: typeof Resvg = load("@resvg/resvg-js");
    const font = {
      fontFiles: FONTS.map((file) => load.resolve(`@expo-google-fonts/arimo/${file}`)),
      defaultFontFamily: "Arimo",
      // Scanning the system's fonts can take seconds.
      loadSystemFonts: RARE_LETTERS.test(svg),
    };
    return new resvg.Resvg(svg, { font, fitTo: { mode: "zoom", value: scale }, logLevel: "off" }).render();
  },
  writeFile: (path, content, overwrite) => writeFileSync(path, content, { flag: overwrite ? "w" : "wx" }),
};

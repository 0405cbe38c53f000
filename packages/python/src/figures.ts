// The script that Python loads for its first figure: the usual one, and the libraries that draw.
import "./globals.js";
import regular from "@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf";
import bold from "@expo-google-fonts/arimo/700Bold/Arimo_700Bold.ttf";
import type { NdArray } from "@nanvolve/core";
import { compareSpec, type Host, plotSpec, present } from "@nanvolve/display/internal";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import resvg from "@resvg/resvg-wasm/index_bg.wasm";
import * as vega from "vega";
import * as vegaLite from "vega-lite";
import { FIGURE_TABLES } from "./exchange/figure-tables.js";
import { revived } from "./exchange/options.js";
import { OPERATIONS } from "./operations.js";

export * from "./index.js";

// Its promise has settled by the time that Python next calls.
initWasm(new WebAssembly.Module(resvg));

interface FigureCall {
  name: "plot" | "compare";
  arrays: { array: unknown; variance: unknown }[];
  options: unknown;
}

function figure({ name, arrays, options }: FigureCall) {
  const [first, second] = arrays.map(({ array, variance }) => ({
    ...(revived(array) as NdArray),
    ...(variance !== null && { variance: revived(variance) as NdArray }),
  }));
  let file: string | { data: Uint8Array; shape: number[] } | undefined;
  const host: Host = {
    vega: () => vega,
    vegaLite: () => vegaLite,
    rasterize(svg, scale) {
      const font = { fontBuffers: [regular, bold], defaultFontFamily: "Arimo" };
      const drawing = new Resvg(svg, { font, fitTo: { mode: "zoom", value: scale } });
      const image = drawing.render();
      const { width, height, pixels } = image;
      image.free();
      drawing.free();
      return { width, height, pixels };
    },
    writeFile(_, content) {
      file = typeof content === "string" ? content : { data: content, shape: [content.length] };
    },
  };
  const { bundle, save } = present(host, name, revived(options, FIGURE_TABLES[name]) as object, (rest) =>
    name === "plot" ? plotSpec(first, rest) : compareSpec(first, second, rest),
  );
  save?.();
  return { bundle: bundle(), file };
}

Object.assign(OPERATIONS, { figure });

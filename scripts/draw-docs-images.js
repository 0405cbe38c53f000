// Draws the pictures in the README and docs/plots.md. Usage: npm run build && node scripts/draw-docs-images.js
import { fileURLToPath } from "node:url";
import { compare, convolve, kernels, read } from "nanvolve";

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const saveAs = (name, pixelRatio = 1) => ({ save: inRoot(`docs/images/${name}.png`), overwrite: true, pixelRatio });

const map = read(inRoot("notebooks/data/parkes-1904-66.fits"));
const smooth = convolve(map, kernels.gaussian({ sigma: 2, ndim: 2 }), { boundary: "ignore" });
await compare(map, smooth, saveAs("before-after", 2));
await compare(map, smooth, {
  panels: ["before", "after"],
  stretch: "asinh",
  colormap: "magma",
  theme: "dark",
  width: 520,
  ...saveAs("plots-stretch"),
});

const co2 = read(inRoot("notebooks/data/mauna-loa-co2-weekly.csv"));
const trend = convolve(co2, kernels.gaussian({ sigma: 4 }), { boundary: "ignore", variance: co2.data.map(() => 1) });
const xLimits = [new Date("1962-01-01"), new Date("1967-01-01")];
await compare(co2, trend, { name: "CO₂", unit: "ppm", xLimits, ...saveAs("plots-series") });

// Draws the pictures in the README and docs/plots.md. Usage: npm run build && node scripts/draw-docs-images.js
import { fileURLToPath } from "node:url";
import { compare, convolve, kernels, plot, read, smooth } from "nanvolve";

const inRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const saveAs = (name, pixelRatio = 1) => ({ save: inRoot(`docs/images/${name}.png`), overwrite: true, pixelRatio });

const map = read(inRoot("notebooks/data/parkes-1904-66.fits"));
const wide = smooth(map, { fwhm: "15 arcmin" });
await compare(map, wide, saveAs("before-after", 2));
const region = { xLimits: [110, 175], yLimits: [5, 60], contours: [0.3, 1, 3] };
await plot(wide, { ...region, colormap: "magma", theme: "dark", ...saveAs("plots-stretch") });

const co2 = read(inRoot("notebooks/data/mauna-loa-co2-weekly.csv"));
const trend = convolve(co2, kernels.gaussian({ sigma: 4 }), { boundary: "ignore", variance: co2.data.map(() => 1) });
const xLimits = [1962, 1967];
await compare(co2, trend, { name: "CO₂", unit: "ppm", xLimits, ...saveAs("plots-series") });

// Reads figures back as a viewer meets them: compiled by JupyterLab's Vega-Lite, and laid out by Vega.
import { createRequire } from "node:module";
import { decode } from "fast-png";

const require = createRequire(import.meta.url);
const vega = require("vega");

/** JupyterLab's bundled version, and the one that draws our PNG files. */
export const COMPILERS = { jupyterlab: require("vega-lite-jupyterlab"), files: require("vega-lite") };

/** An array whose sample at [i, j, …] is `valueAt(i, j, …)`. */
export function gridOf(shape, valueAt) {
  const data = new Float64Array(shape.reduce((size, length) => size * length));
  const strides = shape.map((_, axis) => shape.slice(axis + 1).reduce((size, length) => size * length, 1));
  for (let flat = 0; flat < data.length; flat++) {
    data[flat] = valueAt(...strides.map((stride, axis) => Math.floor(flat / stride) % shape[axis]));
  }
  return { data, shape };
}

/** The figure's marks in drawing order, each with its `items`, and `scale(channel)` for the view that it is in. */
export async function sceneOf(spec, compiler = COMPILERS.jupyterlab, signals = {}) {
  const problems = [];
  const note = (...words) => problems.push(words.join(" "));
  const logger = { level: () => logger, warn: note, error: note, info: () => logger, debug: () => logger };
  const compiled = compiler.compile(JSON.parse(JSON.stringify(spec)), { logger }).spec;
  const view = await new vega.View(vega.parse(compiled), { renderer: "none", logger }).runAsync();
  for (const [name, value] of Object.entries(signals)) await view.signal(name, value).runAsync();
  // Dragging listens on the window, which Node lacks.
  const real = problems.filter((problem) => !problem.endsWith("event source: window"));
  if (real.length > 0) throw new Error(real.join("\n"));
  const marks = [];
  const visit = (mark) => {
    if (mark.marktype === "group") for (const group of mark.items) group.items.forEach(visit);
    else if (mark.items.length > 0) {
      const viewName = mark.name?.replace(/(layer_\d+_)?marks$/, "");
      marks.push({ ...mark, viewName, scale: (channel) => view.scale(viewName + channel) });
    }
  };
  visit(view.scenegraph().root);
  return {
    /** The marks of one type that draw data, as against axes, legends and titles. */
    marks: (type) => marks.filter(({ marktype, role }) => marktype === type && role === "mark"),
    texts: marks.filter(({ marktype }) => marktype === "text").flatMap(({ items }) => items.map(({ text }) => text)),
    all: marks,
  };
}

/** The scene once these signals are set, such as `pointer` or `zoom_x`. */
export const sceneWith = (spec, signals) => sceneOf(spec, COMPILERS.jupyterlab, signals);

/** The lines that each panel shows while the pointer is at these coordinates. */
export async function readoutAt(spec, x, y) {
  return (await sceneWith(spec, { pointer: [x, y] })).marks("text").map(({ items }) => items[0].text);
}

/** The labels of each axis that has any, as { text, value }, in drawing order. */
export function ticksOf(scene) {
  return scene.all
    .filter(({ role }) => role === "axis-label")
    .map(({ items }) =>
      items.filter(({ text }) => text).map(({ text, datum }) => ({ text, value: Number(datum.value) })),
    )
    .filter((ticks) => ticks.length > 0);
}

/** The [x, y] values that each line or dot of this colour passes through, one list for each unbroken piece. */
export function piecesOf(scene, color, type = "line") {
  return scene
    .marks(type)
    .filter(({ items }) => (items[0].stroke ?? items[0].fill) === color)
    .map((mark) => mark.items.map((item) => ["x", "y"].map((channel) => invert(mark, channel, item[channel]))));
}

/** The value at a pixel position, rounded so that it can be compared. */
export function invert(mark, channel, pixel) {
  const scale = mark.scale(channel);
  const [from, to] = scale.domain().map(Number);
  const value = Number(scale.invert(pixel));
  return Math.abs(value) < 1e-10 * (to - from) ? 0 : Number(value.toPrecision(10));
}

/** The colour that the legend gives to a label. */
export function colorOf(scene, label) {
  const symbols = scene.all.filter(({ role }) => role === "legend-symbol").map(({ items }) => items[0]);
  return symbols.find(({ datum }) => datum.value === label).fill;
}

/** The bitmaps of a figure: `panels`, and the colour `bars`. `at(row, column)` is a pixel's colour, from the top left. */
export function bitmapsOf(scene) {
  const bitmaps = scene.marks("image").map((mark) => {
    const [item] = mark.items;
    const { width, height, data, palette } = decode(Buffer.from(item.url.split(",")[1], "base64"));
    const at = (row, column) => {
      const i = row * width + column;
      return `#${Buffer.from(palette ? palette[data[i]] : data.subarray(3 * i, 3 * i + 3)).toString("hex")}`;
    };
    return { mark, item, width, height, data, at };
  });
  return { panels: bitmaps.filter(({ mark }) => mark.clip), bars: bitmaps.filter(({ mark }) => !mark.clip) };
}

// What the pointer shows: the position of the sample under it, and that sample's value in each panel.
import { type Part, POINTER_LAYER, signal } from "../frame/figure.js";
import { type Canvas, coordinateText, degreesOf, type Side } from "./canvas.js";
import { ALPHABET, type Packed, unpacked } from "./packing.js";
import type { SkyFrame } from "./sky.js";
import type { Overlay } from "./view.js";

/** The signal `pointer`: [x, y] in the coordinates of the canvas, or null outside the panels. */
export const POINTER: Part = {
  name: "pointer",
  value: null,
  on: [
    {
      events: "pointermove, pointerdown",
      update: `item() && item().datum && item().datum.isPanel ? [${[
        "lerp([item().datum.x, item().datum.x2], x(item()) / item().width)",
        "lerp([item().datum.y2, item().datum.y], y(item()) / item().height)",
      ]}] : null`,
    },
    { events: "pointerout, wheel", update: "null" },
  ],
};

/** The signals that find the sample, as `pointer_sample` = [column, row], and spell its position. */
export function readoutSignals(canvas: Canvas, { block, across, offsets }: Packed, sky?: SkyFrame): Part[] {
  const sides = [canvas.x, canvas.y];
  const cell = sides.map(
    ({ zero, step, first, length }, i) =>
      `floor(clamp(round((pointer[${i}] - ${zero}) / ${step}) - ${first}, 0, ${length - 1}) / ${block})`,
  );
  const sample = sides.map(({ first }, i) => {
    const offset =
      block > 1
        ? ` + ${digitAt("pointer_offsets", `2 * pointer_block + ${i}`)} * ${Math.ceil(block / ALPHABET.length)}`
        : "";
    return `${first} + ${block} * pointer_cell[${i}]${offset}`;
  });
  const named = sides.flatMap((side, i) => (side.axis.coords ? placeText(side, i) : []));
  const onSky = [0, 1].map((i) => `pointer_sky_text[${i + 2}] + ' ' + pointer_sky_text[${i}]`);
  // Angles are short enough to share a line.
  const isShort = sky || sides.every(({ axis }) => degreesOf(axis));
  const place = isShort ? [(sky ? onSky : named).join(" + ', ' + ")] : named;
  const pixel = "'column ' + pointer_sample[0] + ', row ' + pointer_sample[1]";
  return [
    { name: "pointer_alphabet", value: ALPHABET },
    { name: "pointer_offsets", value: offsets },
    signal("pointer_cell", `pointer ? [${cell}] : [0, 0]`),
    signal("pointer_block", `pointer_cell[1] * ${across} + pointer_cell[0]`),
    signal("pointer_sample", `[${sample}]`),
    ...(sky?.signalsAt("pointer_sky", "pointer_sample[0]", "pointer_sample[1]") ?? []),
    signal("pointer_place", `[${[...place, pixel]}]`),
    signal("pointer_lines", `${place.length + 2}`),
    // The box keeps out of the pointer's way.
    signal("pointer_low", "pointer && (pointer[1] - view_y[0]) / span(view_y) > 0.6"),
  ];
}

const digitAt = (text: string, at: string) => `indexof(pointer_alphabet, substring(${text}, ${at}, ${at} + 1))`;

function placeText({ axis, isUneven, zero, step }: Side, i: number): string {
  const index = `pointer_sample[${i}]`;
  const text = coordinateText(axis, isUneven ? `coords_${"xy"[i]}[${index}]` : `(${zero} + ${step} * ${index})`, 7);
  if (degreesOf(axis)) return text;
  const unit = axis.unit && ` ${axis.unit}`;
  return `${JSON.stringify(axis.name ? `${axis.name} ` : "")} + ${text} + ${JSON.stringify(unit)}`;
}

/** One panel's readout. `name` is its own, and `texts` hold the values of its channels. */
export function readoutOf(name: string, texts: string[], unit: string, packed: Packed, canvas: Canvas) {
  const { width } = packed;
  const channels = texts.map((text, i) => {
    const own = `${name}_${i}`;
    const digits = Array.from({ length: width }, (_, k) => {
      return `${digitAt(`${own}_text`, `${width} * pointer_block + ${k}`)} * ${ALPHABET.length ** k}`;
    });
    return {
      params: [{ name: `${own}_text`, value: text }, signal(own, digits.join(" + "))],
      text: `(${unpacked(own, width, packed.top)})`,
    };
  });
  const value = `${channels.map(({ text }) => text).join(" + ', ' + ")} + (${name}_0 ? ${JSON.stringify(` ${unit}`.trimEnd())} : '')`;
  const lines = `split(${value} + '\\n' + join(pointer_place, '\\n'), '\\n')`;
  const params = [...channels.flatMap(({ params }) => params), signal(name, lines)];
  return { params, overlays: [marker(canvas), ...label(name)] };
}

const whilePointing = { description: POINTER_LAYER, data: { values: [{}] }, transform: [{ filter: "pointer" }] };

function marker({ x, y }: Canvas): Overlay {
  const centre = [x, y].map(({ zero, step }, i) => ({
    calculate: `${zero} + ${step} * pointer_sample[${i}]`,
    as: "xy"[i],
  }));
  return (position) => ({
    ...whilePointing,
    transform: [...whilePointing.transform, ...centre],
    mark: { type: "point", shape: "circle", size: 90, stroke: "#ff4fa3", strokeWidth: 1.5, opacity: 1, clip: true },
    encoding: position,
  });
}

function label(name: string): Overlay[] {
  const geometry = (fontSize: number) => {
    const height = `(${fontSize + 2} * pointer_lines + 6)`;
    return { height, top: `(pointer_low ? item.mark.group.height - ${height} : 0)` };
  };
  const longest = `max(${[0, 1, 2, 3].map((i) => `length(${name}[${i}] || '')`)})`;
  return [
    (_, { fontSize }) => {
      const { top, height } = geometry(fontSize - 1);
      const box = {
        x: 0,
        x2: { expr: `${0.56 * (fontSize - 1)} * ${longest} + 8` },
        y: { expr: top },
        y2: { expr: `${top} + ${height}` },
      };
      return { ...whilePointing, mark: { type: "rect", ...box, fill: "#000", opacity: 0.7, clip: true } };
    },
    (_, { fontSize }) => {
      const place = { x: 4, y: { expr: `${geometry(fontSize - 1).top} + 4` }, align: "left", baseline: "top" };
      const font = { fontSize: fontSize - 1, lineHeight: fontSize + 1, fill: "#fff" };
      return { ...whilePointing, mark: { type: "text", text: { expr: name }, ...place, ...font, clip: true } };
    },
  ];
}

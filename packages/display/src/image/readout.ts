// What the pointer shows: the position of the sample under it, and that sample's value in each panel.

import { degreeText } from "../frame/degrees.js";
import { type Part, POINTER_LAYER, signal } from "../frame/figure.js";
import { POINTED } from "../frame/zoom.js";
import { typesetUnit } from "../input/units.js";
import { type Canvas, coordinateText, degreesOf, type Side } from "./canvas.js";
import { ALPHABET, type Packed, unpacked, unpackedNumber } from "./packing.js";
import type { SkyFrame } from "./sky.js";
import type { Overlay } from "./view.js";

/** The signal `pointer`: [x, y] in the coordinates of the canvas, or null outside the panels. */
export const POINTER: Part = {
  name: "pointer",
  value: null,
  on: [
    {
      events: "pointermove, pointerdown",
      update: `${POINTED.isInside} ? [lerp(view_x, ${POINTED.x}), lerp(view_y, ${POINTED.y})] : null`,
    },
    { events: "pointerout, wheel", update: "null" },
  ],
};

/** The latitudes or longitudes of a curvilinear grid, packed. */
type Angle = Packed["others"][number] & { role: "latitude" | "longitude" };

/** The signals that find the sample, as `pointer_sample` = [column, row], and spell its position. */
export function readoutSignals(canvas: Canvas, packed: Packed, angles: Angle[], sky?: SkyFrame): Part[] {
  const { block, across, offsets, width } = packed;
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
  const named = sides.flatMap((side, i) => (side.axis.coords || side.axis.labels ? placeText(side, i) : []));
  const onSky = [0, 1].map((i) => `pointer_sky_text[${i + 2}] + ' ' + pointer_sky_text[${i}]`);
  // Angles are short enough to share a line.
  const isShort = sky || sides.every(({ axis }) => degreesOf(axis));
  const onGlobe = angles.map(
    ({ role, top }) => `(pointer_${role} ? ${degreeText(unpackedNumber(`pointer_${role}`, width, top), role, 6)} : '')`,
  );
  const lines = [
    ...(isShort ? [sky ? onSky : named] : named.map((text) => [text])),
    ...(angles.length > 0 ? [onGlobe] : []),
  ];
  const pixel = "'column ' + pointer_sample[0] + ', row ' + pointer_sample[1]";
  return [
    { name: "pointer_alphabet", value: ALPHABET },
    { name: "pointer_offsets", value: offsets },
    signal("pointer_cell", `pointer ? [${cell}] : [0, 0]`),
    signal("pointer_block", `pointer_cell[1] * ${across} + pointer_cell[0]`),
    signal("pointer_sample", `[${sample}]`),
    ...(sky?.signalsAt("pointer_sky", "pointer_sample[0]", "pointer_sample[1]") ?? []),
    ...angles.flatMap(({ role, text }) => codeSignals(`pointer_${role}`, text, width)),
    signal("pointer_place", `[${[...lines.map((parts) => parts.join(" + ', ' + ")), pixel]}]`),
    signal(
      "pointer_place_narrow",
      `[${[...lines.flat(), "'column ' + pointer_sample[0]", "'row ' + pointer_sample[1]"]}]`,
    ),
    // The box keeps out of the pointer's way.
    signal("pointer_low", "pointer && (pointer[1] - view_y[0]) / span(view_y) > 0.6"),
  ];
}

const digitAt = (text: string, at: string) => `indexof(pointer_alphabet, substring(${text}, ${at}, ${at} + 1))`;

/** Signals of which `name` is the code in `text` of the sample under the pointer. */
function codeSignals(name: string, text: string, width: number): Part[] {
  const digits = Array.from(
    { length: width },
    (_, k) => `${digitAt(`${name}_text`, `${width} * pointer_block + ${k}`)} * ${ALPHABET.length ** k}`,
  );
  return [{ name: `${name}_text`, value: text }, signal(name, digits.join(" + "))];
}

function placeText({ axis, isUneven, zero, step, spell }: Side, i: number): string {
  const index = `pointer_sample[${i}]`;
  if (spell) return spell(index);
  const text = coordinateText(axis, isUneven ? `coords_${"xy"[i]}[${index}]` : `(${zero} + ${step} * ${index})`, 7);
  if (degreesOf(axis)) return text;
  const unit = axis.unit && ` ${typesetUnit(axis.unit)}`;
  return `${JSON.stringify(axis.name ? `${axis.name} ` : "")} + ${text} + ${JSON.stringify(unit)}`;
}

/** What one panel shows: the values of its channels, their error and their unit. */
interface Values {
  texts: string[];
  error?: Packed["others"][number];
  unit: string;
}

/** One panel's readout. The signal `name` has its lines, and `name_narrow` shorter ones for a panel with less room. */
export function readoutOf(name: string, { texts, error, unit }: Values, { width, top }: Packed, canvas: Canvas) {
  const numbers = texts.map((_, i) => `(${unpacked(`${name}_${i}`, width, top)})`).join(" + ', ' + ");
  const spread = error
    ? `(${name}_0 && ${name}_error ? ' ± ' + (${unpacked(`${name}_error`, width, error.top, 3)}) : '')`
    : "''";
  const linesOf = (place: string, space: string) => {
    const value = `${numbers} + ${spread} + (${name}_0 ? ${JSON.stringify(unit && space + unit)} : '')`;
    return `split(${value} + '\\n' + join(${place}, '\\n'), '\\n')`;
  };
  const params = [
    ...texts.flatMap((text, i) => codeSignals(`${name}_${i}`, text, width)),
    ...(error ? codeSignals(`${name}_error`, error.text, width) : []),
    signal(name, linesOf("pointer_place", " ")),
    signal(`${name}_narrow`, linesOf("pointer_place_narrow", "\n")),
    ...[name, `${name}_narrow`].map((lines) =>
      signal(`${lines}_ems`, `0.56 * max(${[0, 1, 2, 3, 4, 5, 6, 7].map((i) => `length(${lines}[${i}] || '')`)})`),
    ),
  ];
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
  const room = "(item.mark.group.width - 8)";
  /** Lines that are too long for the panel are broken, and then made smaller. */
  const geometry = (fontSize: number) => {
    const either = (suffix: string) =>
      `(${fontSize} * ${name}_ems > ${room} ? ${name}_narrow${suffix} : ${name}${suffix})`;
    const [lines, ems] = [either(""), either("_ems")];
    const size = `min(${fontSize}, ${room} / ${ems}, (item.mark.group.height - 6) / length(${lines}) - 2)`;
    const height = `((${size} + 2) * length(${lines}) + 6)`;
    return {
      lines,
      size,
      height,
      width: `${size} * ${ems} + 8`,
      top: `(pointer_low ? item.mark.group.height - ${height} : 0)`,
    };
  };
  return [
    (_, { fontSize }) => {
      const { top, height, width } = geometry(fontSize - 1);
      const box = { x: 0, x2: { expr: width }, y: { expr: top }, y2: { expr: `${top} + ${height}` } };
      return { ...whilePointing, mark: { type: "rect", ...box, fill: "#000", opacity: 0.7, clip: true } };
    },
    (_, { fontSize }) => {
      const { top, size, lines } = geometry(fontSize - 1);
      const place = { x: 4, y: { expr: `${top} + 4` }, align: "left", baseline: "top" };
      const font = { fontSize: { expr: size }, lineHeight: { expr: `${size} + 2` }, fill: "#fff" };
      return { ...whilePointing, mark: { type: "text", text: { expr: lines }, ...place, ...font, clip: true } };
    },
  ];
}

// Writes CDF-2, the classic format with 64-bit offsets.

import { option, say, sizeOf } from "@nanvolve/core/internal";
import { writeBox } from "../bytes/boxes.js";
import { bytesAs } from "../bytes/numbers.js";
import { widthOf } from "../bytes/samples.js";
import { concat } from "../bytes/source.js";
import { layoutFor } from "../cf/outline.js";
import type { Outline } from "../contents/format.js";
import { type ArrayWriter, type Sink, wholeBox } from "../contents/stored.js";
import type { Annotated, Companion, NumberType, Variable } from "../contents/variables.js";
import { refused } from "../validation/errors.js";
import { entriesOf, holds } from "./attributes.js";
import { ATTRIBUTES, CLASSIC_TYPES, DIMENSIONS, padded, VARIABLES } from "./classic.js";

/** Only the last variable may be larger. */
const MAX_VARIABLE_BYTES = 2 ** 32 - 4;

type ClassicType = (typeof CLASSIC_TYPES)[number];
type Stored = Variable & { type: ClassicType; bytes?: Uint8Array };

export function classicWriter(outline: Outline, sink: Sink): ArrayWriter {
  const { globals, companions, arrays, place } = layoutFor(outline);
  const [main, ...extras] = arrays as Stored[];
  const variables = [...companions.map(narrowed), ...extras, main];
  const sizes = variables.map(({ shape, type }) => padded(sizeOf(shape) * (type === "text" ? 1 : widthOf(type))));
  if (sizes.slice(0, -1).some((size) => size > MAX_VARIABLE_BYTES))
    throw refused(
      "would have two variables of over 4 GiB, which classic NetCDF cannot",
      say`pass ${option("format", "netcdf")}`,
    );
  const offsets = [headerOf(globals, variables, sizes, sizes).length];
  for (const size of sizes) offsets.push((offsets.at(-1) as number) + size);
  sink.put(0, headerOf(globals, variables, sizes, offsets));
  const layoutOf = (variable: Stored) => {
    const offset = offsets[variables.indexOf(variable)];
    return { offset, shape: variable.shape, type: variable.type as NumberType, littleEndian: false };
  };
  for (const [index, { bytes }] of variables.entries()) if (bytes) sink.put(offsets[index], bytes);
  for (const [index, extra] of extras.entries())
    writeBox(sink, layoutOf(extra), wholeBox(extra.shape), outline.extras[index].data);
  return { write: (box, data) => writeBox(sink, layoutOf(main), place(box), data), finish() {} };
}

/** The type that stands in for one that CDF-2 lacks. */
function classicType(type: NumberType, values: ArrayLike<number> & Iterable<number>): NumberType {
  if (CLASSIC_TYPES.slice(0, 6).includes(type as ClassicType)) return type;
  return type[0] !== "f" && holds("i4", values) ? "i4" : "f8";
}

function narrowed(companion: Companion): Stored {
  const { name, values, attributes, dimensions, shape } = companion;
  if (!Array.isArray(values)) {
    const type = classicType(companion.type as NumberType, values);
    const types = { ...companion.types, _FillValue: type };
    return { ...companion, type: type as ClassicType, types, bytes: bytesAs(type, values, false) };
  }
  const texts = values.map((text) => new TextEncoder().encode(text));
  const length = texts.reduce((most, text) => Math.max(most, text.length), 1);
  const bytes = new Uint8Array(length * texts.length);
  for (const [i, text] of texts.entries()) bytes.set(text, i * length);
  const place = { dimensions: [...dimensions, `string${length}`], shape: [...shape, length] };
  return { name, ...place, type: "text", attributes: { ...attributes, _Encoding: "utf-8" }, bytes };
}

function headerOf(globals: Annotated, variables: Stored[], sizes: number[], offsets: number[]): Uint8Array {
  const pieces: Uint8Array[] = [new TextEncoder().encode("CDF\x02")];
  const whole = (...values: number[]) => pieces.push(bytesAs("u4", values, false));
  const counted = (count: number, bytes: Uint8Array) => {
    whole(count);
    pieces.push(bytes, new Uint8Array(padded(bytes.length) - bytes.length));
  };
  const text = (value: string) => {
    const bytes = new TextEncoder().encode(value);
    counted(bytes.length, bytes);
  };
  const list = <Item>(tag: number, items: Item[], put: (item: Item, index: number) => void) => {
    whole(items.length > 0 ? tag : 0, items.length);
    items.forEach(put);
  };
  const code = (type: string) => whole(CLASSIC_TYPES.indexOf(type as ClassicType) + 1);
  const attributes = (annotations: Annotated) =>
    list(ATTRIBUTES, entriesOf(annotations), ([name, values, given]) => {
      const type = given && classicType(given, values);
      text(name);
      code(type ?? "text");
      if (type) counted(values.length, bytesAs(type, values as number[], false));
      else text(values.join("\n"));
    });
  const lengths = new Map(
    variables.flatMap(({ dimensions, shape }) => dimensions.map((name, axis) => [name, shape[axis]] as const)),
  );
  whole(0);
  list(DIMENSIONS, [...lengths], ([name, length]) => {
    text(name);
    whole(length);
  });
  attributes(globals);
  list(VARIABLES, variables, (variable, index) => {
    text(variable.name);
    whole(variable.dimensions.length, ...variable.dimensions.map((name) => [...lengths.keys()].indexOf(name)));
    attributes(variable);
    code(variable.type);
    whole(Math.min(sizes[index], 2 ** 32 - 1));
    pieces.push(bytesAs("u8", [offsets[index]], false));
  });
  return concat(pieces);
}

// Writes CDF-2, the classic format with 64-bit offsets.
import { option, say, sizeOf } from "@nanvolve/core/internal";
import { writeBox } from "../bytes/boxes.js";
import { bytesAs } from "../bytes/numbers.js";
import { widthOf } from "../bytes/samples.js";
import { concat } from "../bytes/source.js";
import { namedDimensions } from "../cf/dataset.js";
import { type Sink, wholeBox } from "../contents/stored.js";
import type { DatasetWriter, Structure } from "../contents/structure.js";
import type { Annotated, NumberType, SmallVariable, Variable } from "../contents/variables.js";
import { refused } from "../validation/errors.js";
import { entriesOf, holds, withCharacters } from "./attributes.js";
import { ATTRIBUTES, CLASSIC_TYPES, DIMENSIONS, padded, VARIABLES } from "./classic.js";

/** Only the last variable may be larger. */
const MAX_VARIABLE_BYTES = 2 ** 32 - 4;

type ClassicType = (typeof CLASSIC_TYPES)[number];
type Stored = Variable & Partial<SmallVariable> & { bytes?: Uint8Array };

const inModern = say`pass ${option("format", "netcdf")}`;
const widthIn = ({ type }: Variable) => (type === "text" ? 1 : widthOf(type as NumberType));

export function classicWriter({ groups, variables: given, unlimited }: Structure, sink: Sink): DatasetWriter {
  if (given.some(({ name }) => name.includes("/")))
    throw refused("would have groups, which classic NetCDF cannot", inModern);
  const variables = given.map(narrowed);
  const record = unlimited.find((name) => variables.every(({ dimensions }) => dimensions.lastIndexOf(name) < 1));
  const isRecord = ({ dimensions }: Variable) => record !== undefined && dimensions[0] === record;
  const sizeIn = (own: Variable) => sizeOf(own.shape.slice(isRecord(own) ? 1 : 0)) * widthIn(own);
  const sizes = variables.map((own) => padded(sizeIn(own)));
  const inRecords = variables.filter(isRecord);
  const order = [...variables.filter((own) => !isRecord(own)), ...inRecords];
  if (order.slice(0, -1).some((own) => sizeIn(own) > MAX_VARIABLE_BYTES))
    throw refused("would have a variable of over 4 GiB before its last, which classic NetCDF cannot", inModern);
  // A record of only one variable is not padded.
  const recordBytes = inRecords.reduce(
    (sum, own) => sum + (inRecords.length > 1 ? padded(sizeIn(own)) : sizeIn(own)),
    0,
  );
  const header = (offsets: number[]) => headerOf(groups[0][1], variables, record, sizes, offsets);
  const offsets = [...sizes];
  let end = header(sizes).length;
  for (const own of order) {
    offsets[variables.indexOf(own)] = end;
    end += padded(sizeIn(own));
  }
  if (inRecords.length > 0) end = offsets[variables.indexOf(inRecords[0])] + inRecords[0].shape[0] * recordBytes;
  sink.put(end - 1, new Uint8Array(1));
  sink.put(0, header(offsets));
  const layoutOf = (index: number) => {
    const { shape, type } = variables[index];
    const stored = type === "text" ? "u1" : (type as NumberType);
    return {
      offset: offsets[index],
      shape,
      type: stored,
      littleEndian: false,
      ...(isRecord(variables[index]) && { recordBytes }),
    };
  };
  for (const [index, { shape, bytes, exact, values }] of variables.entries())
    if (values && sizeOf(shape) > 0)
      writeBox(sink, layoutOf(index), wholeBox(shape), bytes ?? exact ?? (values as Float64Array));
  return { write: (variable, box, data) => writeBox(sink, layoutOf(given.indexOf(variable)), box, data), finish() {} };
}

/** The type that stands in for one that CDF-2 lacks. Without the values, it must hold any. */
function classicType(type: NumberType, values?: ArrayLike<number> & Iterable<number>): NumberType {
  if (CLASSIC_TYPES.slice(0, 6).includes(type as ClassicType)) return type;
  if (type === "f2") return "f4";
  return (values ? holds("i4", values) : widthOf(type) < 4) ? "i4" : "f8";
}

function narrowed(given: Stored): Stored {
  const variable = { ...given, dimensions: namedDimensions(given) };
  if (Array.isArray(variable.values)) return withCharacters(variable as SmallVariable);
  const type = classicType(variable.type as NumberType, variable.values);
  return { ...variable, type, types: { ...variable.types, _FillValue: type } };
}

function headerOf(
  globals: Annotated,
  variables: Stored[],
  record: string | undefined,
  sizes: number[],
  offsets: number[],
): Uint8Array {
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
  whole(lengths.get(record ?? "") ?? 0);
  list(DIMENSIONS, [...lengths], ([name, length]) => {
    text(name);
    whole(name === record ? 0 : length);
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

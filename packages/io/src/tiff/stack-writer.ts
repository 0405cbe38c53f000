// Writes a stack as pages. ImageJ takes their pixels for one block, so they are neither tiled nor compressed.
// The pages of errors and extras come after those that its description counts, so ImageJ opens the stack alone.
import { evenAxisOf, outerSum, sameShape, sizeOf, stridesOf } from "@nanvolve/core/internal";
import { writeBox } from "../bytes/boxes.js";
import { concat } from "../bytes/source.js";
import type { Outline } from "../contents/format.js";
import type { Axis } from "../contents/labels.js";
import type { ArrayWriter, Sink } from "../contents/stored.js";
import { LATER_PAGES_ITEM } from "./band-axes.js";
import { describingFields } from "./bands-out.js";
import { type Fields, finishTiff, HEADER_BYTES, resolutionFields } from "./directory.js";
import { changedOme, channelNamesOf, type OmeChange } from "./ome.js";
import { KINDS } from "./stacks.js";

/** ImageJ's words for the counts along its axes, the slowest first. */
const COUNTS: Record<string, string> = { time: "frames", z: "slices", page: "slices", channel: "channels" };

const IMAGEJ_MAGIC = 0x494a494a;
const NO_UNIT = 1;

/** Whether an array came from a stack, and still ends with that one's rows and columns. */
export function isStillStack({ source, provenance, crs, shape }: Outline): boolean {
  const { stack, axes } = source?.tiff ?? {};
  if (!stack || !axes || crs) return false;
  const rows = provenance.cuts[axes.rows]?.axis ?? -1;
  return rows >= 0 && provenance.cuts[axes.rows + 1]?.axis === rows + 1 && shape.length - rows <= 3;
}

export function stackWriter(outline: Outline, sink: Sink): ArrayWriter {
  const { shape, axes, source, provenance, extras } = outline;
  const rows = provenance.cuts[source?.tiff?.axes.rows ?? 0].axis as number;
  const isForImageJ =
    source?.tiff?.stack?.settings !== undefined && axes.slice(0, rows).every(({ name }) => name in COUNTS);
  // ImageJ has no doubles.
  const isFloat32 = outline.isFloat32 || isForImageJ;
  const pageBytes = sizeOf(shape.slice(rows)) * (isFloat32 ? 4 : 8);
  const layout = { shape, type: isFloat32 ? "f4" : "f8", littleEndian: true } as const;
  const each = sizeOf(shape.slice(0, rows));
  const later = JSON.stringify({ each, arrays: extras.map(({ name, unit }) => ({ name, unit })) });
  const { SamplesPerPixel, BitsPerSample, SampleFormat, Photometric, ExtraSamples, ...notes } = describingFields(
    { ...outline, isFloat32, extras: [] },
    [...shape.keys()].slice(rows + 2),
    extras.length > 0 ? [{ name: LATER_PAGES_ITEM, text: later }] : [],
  );
  const described = isForImageJ ? imageJFields(outline, rows) : omeFields(outline, rows);
  const arrangement = described ?? { ImageDescription: `{"shape": [${shape.join(", ")}]}` };
  const pages = Array.from(
    { length: each * (1 + extras.length) },
    (_, page): Fields => ({
      ...{ SamplesPerPixel, BitsPerSample, SampleFormat, Photometric, ...(ExtraSamples && { ExtraSamples }) },
      ImageWidth: ["u4", [shape[rows + 1]]],
      ImageLength: ["u4", [shape[rows]]],
      RowsPerStrip: ["u4", [shape[rows]]],
      StripOffsets: ["offset", [HEADER_BYTES + page * pageBytes]],
      StripByteCounts: ["offset", [pageBytes]],
      ...(page === 0 && notes),
      ...((described ? page : page % each) === 0 && arrangement),
    }),
  );
  return {
    write: (box, data, array = 0) =>
      writeBox(sink, { ...layout, offset: HEADER_BYTES + array * each * pageBytes }, box, data),
    finish: () => finishTiff(sink, HEADER_BYTES + pages.length * pageBytes, pages),
  };
}

function imageJFields(outline: Outline, rows: number): Fields {
  const { shape, axes, source } = outline;
  const leading = axes.slice(0, rows);
  const [x, y, z, time] = [
    axes[rows + 1],
    axes[rows],
    ...["z", "time"].map((name) => leading.find((axis) => axis.name === name)),
  ].map(spacingOf);
  const settings = {
    images: sizeOf(shape.slice(0, rows)),
    ...Object.fromEntries(leading.map(({ name }, axis) => [COUNTS[name], shape[axis]])),
    ...(rows > 1 && { hyperstack: true }),
    ...Object.fromEntries((source?.tiff?.stack?.settings ?? []).map((line) => line.split("="))),
    ...(x && y && { unit: x.unit, yunit: y.unit === x.unit ? 0 : y.unit, xorigin: x.origin, yorigin: y.origin }),
    ...(z && { spacing: z.step, zunit: z.unit === x?.unit ? 0 : z.unit, zorigin: z.origin }),
    ...(time && { finterval: time.step, tunit: time.unit === "s" ? 0 : time.unit }),
  };
  const lines = Object.entries(settings).flatMap(([key, value]) => (value ? `${key}=${value}\n` : []));
  const inAscii = (letter: string) => `\\u${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  return {
    ImageDescription: `ImageJ=1.11a\n${lines.join("").replace(/[^ -~\n]/g, inAscii)}`,
    ...(x && y && resolutionFields(1 / x.step, 1 / y.step, NO_UNIT)),
    ...entryFields(outline),
  };
}

/** Undefined unless the source was OME's, and its pages still have the colours that it describes. */
function omeFields(outline: Outline, rows: number): Fields | undefined {
  const { shape, axes, source, provenance, isFloat32 } = outline;
  const { ome, channels } = source?.tiff?.stack ?? {};
  const samples = sizeOf(shape.slice(rows + 2));
  const leading = axes.slice(0, rows).map(({ name }) => name);
  if (!ome || samples !== source?.tiff?.bands.length || !leading.every((name) => name in COUNTS)) return undefined;
  const countOf = (name: string) => shape[leading.indexOf(name)] ?? 1;
  const pixels: OmeChange["pixels"] = {
    Type: isFloat32 ? "float" : "double",
    SignificantBits: undefined,
    BigEndian: "false",
    Interleaved: samples > 1 ? "true" : undefined,
    ...{ SizeX: shape[rows + 1], SizeY: shape[rows], SizeZ: countOf("z"), SizeT: countOf("time") },
    SizeC: samples * countOf("channel"),
  };
  const origins: OmeChange["origins"] = {};
  for (const name of ["x", "y", "z", "time"]) {
    const spacing = spacingOf(axes.find((axis) => axis.name === name));
    const key = name === "time" ? "TimeIncrement" : `PhysicalSize${name.toUpperCase()}`;
    Object.assign(pixels, { [key]: spacing?.step, [`${key}Unit`]: spacing?.unit.replace(/^u/, "µ") });
    if (spacing?.origin) origins[`${name}origin`] = spacing.origin;
  }
  const { first = 0, step = 1 } = provenance.cuts[channels ?? -1] ?? {};
  const names = channelNamesOf(ome, source.shape[channels ?? -1]);
  const labels = axes[leading.indexOf("channel")]?.labels;
  const remaining = Array.from({ length: countOf("channel") }, (_, i) =>
    names && labels ? names.indexOf(labels[i]) : step === 1 ? first + i : -1,
  );
  const isUncut = sameShape(shape, source.shape) && provenance.cuts.every((cut) => cut.first === 0 && cut.step === 1);
  const planes = sizeOf(shape.slice(0, rows));
  return { ImageDescription: changedOme(ome, { pixels, channels: remaining, planes, isUncut, origins }) };
}

/** Undefined for an axis that counts its samples, or is uneven. */
function spacingOf(axis: Axis | undefined): { step: number; origin: number; unit: string } | undefined {
  const even = axis?.kind === "number" ? evenAxisOf(axis.values()) : undefined;
  const tidy = (value: number) => Number(value.toPrecision(12));
  return axis && even && even.step > 0
    ? { step: tidy(even.step), origin: tidy(-even.first / even.step), unit: axis.unit }
    : undefined;
}

/** ImageJ's notes, and the look-up tables and labels of the channels and pages that remain. */
function entryFields({ source, provenance, shape }: Outline): Fields {
  const { tables = [], info = [], labels = [], channels } = source?.tiff?.stack ?? {};
  /** The source's indices along one of its axes that the result has. None where they have been mixed. */
  const remaining = (asRead = -1) => {
    const { axis = null, first = 0, step = 1 } = provenance.cuts[asRead] ?? {};
    return step === 1 && first >= 0 ? Array.from({ length: axis === null ? 1 : shape[axis] }, (_, i) => first + i) : [];
  };
  const picked = <Entry>(all: Entry[], indices: number[]) =>
    indices.every((i) => i in all) ? indices.map((i) => all[i]) : [];
  const strides = stridesOf(source?.shape.slice(0, source.tiff?.axes.rows) ?? []);
  const pages = outerSum(strides.map((stride, axis) => remaining(axis).map((index) => index * stride)));
  const inUtf16 = (text: string) =>
    new Uint8Array(Uint16Array.from(text.split(""), (unit) => unit.charCodeAt(0)).buffer);
  const kept = picked(tables, remaining(channels));
  const kinds = [
    { kind: KINDS.info, entries: info.map(inUtf16) },
    { kind: KINDS.labels, entries: picked(labels, [...pages]).map(inUtf16) },
    { kind: KINDS.tables, entries: kept.length > 1 ? kept : [] },
  ].filter(({ entries }) => entries.length > 0);
  const header = Uint32Array.of(IMAGEJ_MAGIC, ...kinds.flatMap(({ kind, entries }) => [kind, entries.length]));
  const pieces = [new Uint8Array(header.buffer), ...kinds.flatMap(({ entries }) => entries)];
  return {
    ...(kept.length === 1 && { ColorMap: ["u2", Array.from(kept[0], (level) => level << 8)] }),
    ...(kinds.length > 0 && {
      ImageJSizes: ["u4", pieces.map(({ length }) => length)],
      ImageJMetadata: ["u1", concat(pieces)],
    }),
  };
}

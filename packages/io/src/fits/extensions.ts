// The tables beside an image that complete its labels: a beam for each plane, and the coordinates of -TAB axes.
import type { Beam } from "@nanvolve/core";
import {
  ArgumentError,
  beamFromDegrees,
  beamInDegrees,
  beamOfKeywords,
  call,
  convert,
  type Lookup,
  say,
  sizeOf,
  skyPairOf,
  stridesOf,
  warn,
} from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import type { Header } from "../contents/types.js";
import type { Column } from "../tables/columns.js";
import { FileError } from "../validation/errors.js";
import { checkData, type Hdu, hdusOf, isTable } from "./hdus.js";
import { numberOf, textOf } from "./header/cards.js";
import { columnsOf } from "./table.js";
import { numberColumn, tableBytes } from "./table-bytes.js";

/** A function that gives the columns of the first table that passes `test`. Damage on the way counts as its absence. */
function findTable(source: Source, test: (hdu: Hdu) => boolean): ((name: string) => Column | undefined) | undefined {
  try {
    for (const hdu of hdusOf(source)) {
      if (!isTable(hdu) || hdu.dataBytes === 0 || !test(hdu)) continue;
      checkData(source, hdu);
      const columns = columnsOf(source, hdu);
      return (name) => columns.find((column) => column.name.toUpperCase() === name.toUpperCase());
    }
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
  return undefined;
}

/** The channel and the polarisation of each plane, in row-major order. */
function planesOf(header: Header, stored: readonly number[]): { channel: number; polarisation: number }[] {
  const pair: number[] = skyPairOf(header) ?? [1, 2];
  const lengths = stored.map((length, axis) => (pair.includes(stored.length - axis) ? 1 : length));
  const stokes = lengths.findIndex((_, axis) => textOf(header, `CTYPE${stored.length - axis}`) === "STOKES");
  const [count, stride] = stokes < 0 ? [1, 1] : [lengths[stokes], stridesOf(lengths)[stokes]];
  return Array.from({ length: sizeOf(lengths) }, (_, plane) => ({
    channel: Math.floor(plane / (stride * count)) * stride + (plane % stride),
    polarisation: Math.floor(plane / stride) % count,
  }));
}

/** CASA gives a blank plane a beam of about 1e-38 arcseconds. */
const LEAST_WIDTH = 1e-30;

/**
 * The beams of CASA's BEAMS table or AIPS's CG table: one for each plane, or a single one if there is one plane. Undefined without
 * a table, and null if the table is another cube's.
 */
export function beamsOfTable(
  source: Source,
  header: Header,
  stored: readonly number[],
): Beam | Beam[] | undefined | null {
  if (header.CASAMBM !== true && (stored.length < 3 || !skyPairOf(header))) return undefined;
  const column = findTable(source, ({ name }) => /^(BEAMS|AIPS CG)$/i.test(name));
  const [major, minor, angle] = ["BMAJ", "BMIN", "BPA"].map((name) => {
    const found = column?.(name);
    const unit = found?.unit || (name === "BPA" ? "deg" : "arcsec");
    // Seven digits drop the noise of float32.
    const inDegrees = (value: number) => convert({ value: Number(value.toPrecision(7)), unit }, "deg") ?? Number.NaN;
    return found && Array.from(found.load().data, inDegrees);
  });
  if (!major || !minor || !angle) return undefined;
  const [channels, polarisations] = ["CHAN", "POL"].map((name) => column?.(name)?.load().data);
  const rows = new Map(major.map((_, row) => [`${channels?.[row] ?? row} ${polarisations?.[row] ?? 0}`, row]));
  const planes = planesOf(header, stored);
  // A table that was cut along with its cube may keep the old channel numbers, and one polarisation may serve all.
  const found = planes.map(
    ({ channel, polarisation }) => rows.get(`${channel} ${polarisation}`) ?? rows.get(`${channel} 0`),
  );
  const order = found.includes(undefined) && major.length === planes.length ? [...planes.keys()] : found;
  const isMatched = !order.includes(undefined) && major.length <= planes.length;
  if (!isMatched && [major, minor, angle].some((values) => new Set(values).size > 1)) {
    // One plane that was taken out of a cube may have been given its own beam.
    if (planes.length === 1 && beamOfKeywords(header)) return undefined;
    const fact = `the file's table has ${major.length} beams for ${planes.length} planes, so the array has no beam`;
    warn("beams-mismatched", fact);
    return null;
  }
  const beams = (isMatched ? (order as number[]) : [0]).map((row) => {
    const isBlank = !(
      Math.min(major[row], minor[row]) > LEAST_WIDTH && Number.isFinite(major[row] + minor[row] + angle[row])
    );
    return beamFromDegrees(
      isBlank ? { major: 0, minor: 0, angle: 0 } : { major: major[row], minor: minor[row], angle: angle[row] },
    );
  });
  return beams.length === 1 ? beams[0] : beams;
}

/** A BEAMS table, as CASA writes it. */
export function beamsTable(beams: readonly Beam[], header: Header, stored: readonly number[]): Uint8Array {
  const planes = planesOf(header, stored);
  if (planes.length !== beams.length) {
    const rule = `has ${beams.length} beams, but there are ${planes.length} planes`;
    throw new ArgumentError("array.beam", beams, rule, "give one for each", say`cut the array with ${call("select")}`);
  }
  const degrees = beams.map((beam, plane) => beamInDegrees(beam, `beam[${plane}]`));
  const [channels, polarisations] = [
    planes.map(({ channel }) => channel),
    planes.map(({ polarisation }) => polarisation),
  ];
  const columns = [
    numberColumn(
      "BMAJ",
      "arcsec",
      Float32Array.from(degrees, ({ major }) => 3600 * major),
    ),
    numberColumn(
      "BMIN",
      "arcsec",
      Float32Array.from(degrees, ({ minor }) => 3600 * minor),
    ),
    numberColumn(
      "BPA",
      "deg",
      Float32Array.from(degrees, ({ angle }) => angle),
    ),
    numberColumn("CHAN", "", Int32Array.from(channels)),
    numberColumn("POL", "", Int32Array.from(polarisations)),
  ];
  const counts = { NCHAN: new Set(channels).size, NPOL: new Set(polarisations).size };
  return tableBytes(columns, planes.length, { EXTNAME: "BEAMS", EXTVER: 1, ...counts });
}

/** Reads the tables of -TAB axes (FITS WCS Paper III). One whose table is absent, or spans several axes, counts pixels. */
export function lookupIn(source: Source, header: Header): Lookup {
  return (n) => {
    const [name, valuesName, indexName] = [0, 1, 2].map((m) => textOf(header, `PS${n}_${m}`));
    const version = numberOf(header, `PV${n}_1`) ?? 1;
    const column = findTable(
      source,
      (hdu) => hdu.name.toUpperCase() === name.toUpperCase() && (hdu.header.EXTVER ?? 1) === version,
    );
    const values = column?.(valuesName)?.load();
    const index = indexName ? column?.(indexName)?.load().data : undefined;
    if (values?.shape.length !== 1 || (indexName && index?.length !== values.data.length)) {
      const why = values ? "spans several axes, and is only written back" : "is absent";
      warn("lookup-unused", `axis ${n} counts pixels, since its table of coordinates, ${JSON.stringify(name)}, ${why}`);
      return undefined;
    }
    const { data } = values;
    const at = (linear: number) => {
      const place = index ? placeAmong(index, linear) : linear - 1;
      const below = Math.max(0, Math.min(data.length - 2, Math.floor(place)));
      return Number.isInteger(place) && place in data
        ? data[place]
        : data[below] + (place - below) * (data[below + 1] - data[below]);
    };
    return { at, unit: column?.(valuesName)?.unit ?? "" };
  };
}

/** The fractional index of `value` among numbers that only rise or only fall. */
function placeAmong(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  const direction = Math.sign(sorted[high] - sorted[low]);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (direction * (value - sorted[middle]) > 0) low = middle;
    else high = middle;
  }
  return low + ((value - sorted[low]) / (sorted[high] - sorted[low]) || 0);
}

/** The table of a -TAB axis, under the names that its header gives. */
export function lookupTable(header: Header, n: number, values: Float64Array): Uint8Array {
  const column = numberColumn(textOf(header, `PS${n}_1`), textOf(header, `CUNIT${n}`), values, [values.length, 1]);
  return tableBytes([column], 1, { EXTNAME: textOf(header, `PS${n}_0`), EXTVER: 1 });
}

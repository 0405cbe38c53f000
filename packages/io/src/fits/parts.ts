// A FITS file's images and columns, as one list of parts.

import { ArgumentError, describe, option, say } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { squeeze } from "../contents/labels.js";
import type { Attendants, FileParts, Part } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { FileError, refused } from "../validation/errors.js";
import { verify, verifying } from "./checksum.js";
import { findHdu, type Hdu, hdusOf, isEmpty, isTable, isTiled, pixelType, storedShape } from "./hdus.js";
import { textOf } from "./header/cards.js";
import { openImage } from "./image.js";
import { refusalOf } from "./inspect.js";
import { hduRoles } from "./roles.js";
import { scalingOf } from "./scaling.js";
import { fitsTableParts, hasSpectra } from "./series.js";

/** Where each part lies: an image HDU, or a column of a table. */
export interface FitsParts extends FileParts {
  places: { hdu: Hdu; column?: number; row?: number; rows?: () => Int32Array | undefined }[];
  /** For tables with a spectrum in each row: the same file, with each row as a table of its own. */
  byRows?(): FitsParts;
}

/** If the wanted HDU is an image, the parts are the images. If it is a table, they are the columns of all of its name. */
export function fitsParts(source: Source, options: ReadOptions): FitsParts {
  const { hdu, primary } = wantedHdu(source, options);
  const hdus = readableHdus(source, hdu);
  const titleOf = (own: Hdu) => titleIn(hdus, own);
  // Tables of beams and of coordinates are labels, and so are the keywords of an empty primary HDU.
  const labels = hdus.filter(({ name }) => /^(BEAMS|AIPS CG|WCS-TAB\d*|WCSDVARR|D2IMARR)$/i.test(name));
  for (const own of [...labels, ...(isEmpty(primary) ? [primary] : [])]) verify(source, own, options);
  const besides = (parts: Hdu[]) => () =>
    hdus.filter((own) => !parts.includes(own) && !labels.includes(own)).map(titleOf);
  if (isTable(hdu)) {
    const columnsOf = ({ header }: Hdu) => String(Object.entries(header).filter(([key]) => /^TTYPE\d/.test(key)));
    const isLike = (other: Hdu) => other.name === hdu.name && columnsOf(other) === columnsOf(hdu);
    const tables =
      options.hdu === undefined
        ? hdus.filter((other) => isTable(other) && isLike(other))
        : hdus.filter(({ index }) => index === hdu.index);
    const joined = (rowsOf: (table: Hdu) => (number | undefined)[]) => {
      const own = tables.flatMap((table) => rowsOf(table).map((row) => ({ hdu: table, row })));
      return { ...joinedTables(source, own, primary, options, titleOf), others: besides(tables) };
    };
    const byRows = () => joined(({ shape }) => [...Array(shape[0]).keys()]);
    return { ...joined(() => [options.row]), ...(options.x === undefined && hasSpectra(hdu) && { byRows }) };
  }
  const images = hdus.filter((other) => !isTable(other));
  const parts = images.map((image) => imagePart(image, titleOf(image)));
  const roles = hduRoles(parts, primary.header);
  return {
    parts,
    places: images.map((image) => ({ hdu: image })),
    ...roles,
    others: besides(images),
    chosen: () => images.findIndex(({ index }) => index === hdu.index),
    open(part) {
      const refusal = refusalOf(images[part]);
      if (!refusal)
        return verifying(openImage(source, images[part], primary, options.row), source, images[part], options);
      const { fact, remedies } = refusal.trouble;
      const without = say`if it holds flags or errors, do without them with ${option("flags", false)} or ${option("errors", false)}`;
      throw refused(say`has an HDU, ${titleOf(images[part])}, that ${fact}`, ...remedies, without);
    },
  };
}

/** An HDU's name, with its version if it shares that; or else its number. */
export function titleIn(hdus: readonly Hdu[], { name, index, header }: Hdu): string {
  const namesakes = hdus.filter((other) => other.name === name);
  if (name && namesakes.length === 1) return name;
  const isVersioned = namesakes.filter((other) => other.header.EXTVER === header.EXTVER).length === 1;
  return name && isVersioned ? `${name},${header.EXTVER ?? 1}` : `HDU ${index}`;
}

function wantedHdu(source: Source, options: ReadOptions): { hdu: Hdu; primary: Hdu } {
  const tableOption = (["column", "x", "by"] as const).find((name) => (options[name] ?? false) !== false);
  const { hdu, primary } = findHdu(source, options.hdu, tableOption !== undefined);
  const refusal = refusalOf(hdu);
  if (refusal) throw refusal;
  if (isEmpty(hdu))
    throw refused(`has no data in HDU ${hdu.index}`, say`leave out ${option("hdu")} to read the first with data`);
  if (!tableOption || isTable(hdu)) return { hdu, primary };
  const value = options[tableOption];
  throw new ArgumentError(
    tableOption,
    value,
    `is ${describe(value)}, but HDU ${hdu.index} is an image`,
    "leave it out",
  );
}

/** Damage beyond the wanted HDU ends the list. It matters only if it lies in that HDU's errors or flags. */
function readableHdus(source: Source, wanted: Hdu): Hdu[] {
  const hdus: Hdu[] = [];
  try {
    for (const hdu of hdusOf(source)) if (!isEmpty(hdu) && (!isTable(hdu) || !refusalOf(hdu))) hdus.push(hdu);
  } catch (error) {
    if (!(error instanceof FileError) || !hdus.some(({ index }) => index === wanted.index)) throw error;
  }
  return hdus.filter((hdu) => hdu.type === "IMAGE" || isTiled(hdu) || isTable(hdu));
}

function imagePart(hdu: Hdu, title: string): Part {
  const { name, header } = hdu;
  const shape = storedShape(hdu);
  const stored = () => scalingOf(header, pixelType(header, isTiled(hdu) ? "ZBITPIX" : "BITPIX"));
  return {
    name,
    title,
    scope: String(header.EXTVER ?? 1),
    shape: squeeze(shape, shape),
    unit: textOf(header, "BUNIT"),
    attributes: header,
    get type() {
      const { type, scale, zero } = stored();
      if (type === "o8") return "u8";
      if (scale !== 1 || type[0] === "f") return type[0] === "f" ? type : undefined;
      return zero === 0 ? type : zero === 2 ** (8 * Number(type[1]) - 1) ? (`u${type[1]}` as Part["type"]) : undefined;
    },
    get noData() {
      const { blank, scale, zero } = stored();
      return blank === undefined ? undefined : zero + scale * blank;
    },
  };
}

/** The first table is the wanted one. */
function joinedTables(
  source: Source,
  places: { hdu: Hdu; row: number | undefined }[],
  primary: Hdu,
  options: ReadOptions,
  titleOf: (hdu: Hdu) => string,
): FitsParts {
  const hdus = places.map(({ hdu }) => hdu);
  const tables = places.map(({ hdu, row }) => fitsTableParts(source, hdu, primary, { ...options, row }));
  const width = tables[0].parts.length;
  const verified = new Set<Hdu>();
  const tableOf = (part: number) => tables[Math.floor(part / width)];
  for (const [index, table] of tables.entries())
    for (const part of table.parts) {
      part.scope = String(index);
      if (hdus[0] !== hdus.at(-1)) part.title = `${part.name} of ${titleOf(hdus[index])}`;
    }
  return {
    parts: tables.flatMap(({ parts }) => parts),
    places: tables.flatMap(({ parts, rows }, index) => parts.map((_, column) => ({ ...places[index], column, rows }))),
    chosen: tables[0].chosen,
    open(part) {
      const hdu = hdus[Math.floor(part / width)];
      if (!verified.has(hdu)) verify(source, hdu, options);
      verified.add(hdu);
      return tableOf(part).open(part % width);
    },
    measurements: () => tables.flatMap((table, index) => table.measurements().map((part) => part + index * width)),
    attendantsOf(part): Attendants {
      const first = part - (part % width);
      const { errors, flags, coverage, clipped } = tableOf(part).attendantsOf(part % width);
      const moved = <Found extends { part: number }>(found: Found) => ({ ...found, part: found.part + first });
      return {
        errors: errors.map(moved),
        flags: flags.map(moved),
        ...(coverage !== undefined && { coverage: coverage + first }),
        ...(clipped !== undefined && { clipped: clipped + first }),
      };
    },
    errorKindOf: (part) => tableOf(part).errorKindOf(part % width),
    flagRuleOf: (part) => tableOf(part).flagRuleOf(part % width),
  };
}

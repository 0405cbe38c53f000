// The options of `read`. A reader lists those that it takes; the command's flags come from these rows.
import type { Selection } from "@nanvolve/core";
import { aNumber, declared, literal, must, type OptionsOf, oneOf, say, yesOrNo } from "@nanvolve/core/internal";

const isText = (value: unknown) => typeof value === "string";
const isIndex = (value: unknown) => Number.isInteger(value) && (value as number) >= 0;
const isKey = (value: unknown) => isText(value) || isIndex(value);

const aText = (placeholder: string, help: string, rule: string, test: (text: string) => boolean = () => true) =>
  declared<string>({ help, takes: ["text"], placeholder, check: must(rule, (value) => isText(value) && test(value)) });

/** Options that settle how a text file is read. Each is detected when left out. */
export const TEXT_OPTIONS = {
  /** "columns": one column of a table. "grid": the whole table, as a 2-D array. */
  layout: oneOf(["columns", "grid"], "text: one column of a table, or all of it as a grid"),
  /** The character between cells; " " stands for any run of spaces and tabs. */
  delimiter: aText("character", "text: what lies between cells", 'one character, such as ";" or "\\t"', (text) =>
    /^[^"\r\n\d]$/.test(text),
  ),
  /** The decimal mark. */
  decimal: oneOf([".", ","], "text: the decimal mark"),
  /** The order of a date such as 01/02/2024. */
  dateOrder: oneOf(["dmy", "mdy", "ymd"], "text: the order of a date such as 01/02/2024"),
  /** The century of the earliest date, such as 1900, where years have two digits. */
  century: aNumber(
    "year",
    "text: that of the earliest date, such as 1900, where years have two digits",
    "a year such as 1900 or 2000",
    (year) => /^\d\d00$/.test(String(year)),
  ),
  /** Whether x holds dates that a spreadsheet saved as numbers. Those of an old Mac count from 1904. */
  serialDates: declared<boolean | 1904>({
    help: "text: x holds dates that a spreadsheet saved as numbers; 1904 for an old Mac's",
    takes: ["boolean", "number"],
    placeholder: "1904",
    check: must(
      say`${literal(true)}, ${literal(false)} or 1904`,
      (value) => typeof value === "boolean" || value === 1904,
    ),
  }),
  /** A character encoding, such as "windows-1251" or "shift_jis". */
  encoding: aText("name", "text: such as windows-1251", 'a name such as "windows-1251"'),
  /** The number of lines to pass over at the top. */
  skipRows: aNumber("n", "text: lines to pass over at the top", "a whole number of lines", isIndex),
  /** A name for each column, in place of the file's own. */
  names: declared<readonly string[]>({
    help: "text: a name for each column",
    takes: ["text"],
    takesList: true,
    placeholder: "names",
    check: must("a list of strings", (value) => Array.isArray(value) && value.every(isText)),
  }),
};

/** Another array of the file, by its name; or the array, or the one so named, of the file at `path`. */
export interface ArrayPlace {
  name?: string;
  path?: string | URL;
}

const isBits = (value: unknown) => Number.isSafeInteger(value) && (value as number) > 0;

/** False, a name, or a place with one more field. */
function aPlace<Value>(help: string, field: string, example: unknown, test: (value: unknown) => boolean) {
  const isPlace = ({ name = "", path = "", [field]: more, ...others }: Record<string, unknown>) =>
    isText(name) &&
    (isText(path) || path instanceof URL) &&
    (more === undefined || test(more)) &&
    Object.keys(others).length === 0;
  return declared<Value>({
    help,
    takes: ["text", "object", "boolean"],
    placeholder: "array",
    check: must(
      say`${literal(false)}, a name, or ${literal({ name: "…", path: "…", [field]: example })} with any of those`,
      (value) =>
        value === false ||
        isText(value) ||
        (String(value) === "[object Object]" && isPlace(value as Record<string, unknown>)),
    ),
  });
}

export const READ_OPTIONS = {
  /** The array in a NetCDF, HDF5, Zarr or .npz file: its name, or its path such as "ocean/sst". */
  variable: aText(
    "name",
    "the array in a NetCDF, HDF5, Zarr or .npz file",
    'a name such as "sst", or a path such as "ocean/sst"',
  ),
  /** A FITS HDU: its number from 0, its name, or [name, version]. By default the first with data. For TIFF, a page. */
  hdu: declared<number | string | readonly [string, number]>({
    help: "a FITS HDU: its number, its name, or its name and version",
    takes: ["number", "text"],
    takesList: true,
    placeholder: "hdu",
    check: must(
      say`a number from 0, a name, or a name and version such as ${literal(["SCI", 2])}`,
      (value) => isKey(value) || (Array.isArray(value) && value.length === 2 && isText(value[0]) && isIndex(value[1])),
    ),
  }),
  /** The table column that holds the values: its name in any case, or its number from 0. */
  column: declared<string | number>({
    help: "the column with the values",
    takes: ["number", "text"],
    placeholder: "column",
    check: must("a column's name, or its number from 0", isKey),
  }),
  /** The table column that holds the coordinates. `null` counts rows instead. */
  x: declared<string | number | null>({
    help: "the column with the coordinates, or none to count rows",
    takes: ["number", "text", "null"],
    placeholder: "column",
    check: must(
      say`a column's name, its number from 0, or ${literal(null)}`,
      (value) => value === null || isKey(value),
    ),
  }),
  /** One row or order, from 0, of a FITS file that holds several spectra. */
  row: aNumber("n", "one row or order of a FITS file of several spectra", "a row's number from 0", isIndex),
  /** The column that says which series each row belongs to. The table is read as [series, x]. `false` takes all rows as one. */
  by: declared<string | number | false>({
    help: "the column that names each row's series, such as its station",
    takes: ["number", "text", "boolean"],
    placeholder: "column",
    check: must(
      say`a column's name, its number from 0, or ${literal(false)}`,
      (value) => value === false || isKey(value),
    ),
  }),
  /** The array that gives the `variance`. By default, the one that the file has for these values. */
  errors: aPlace<false | string | (ArrayPlace & { kind?: "sigma" | "variance" | "ivar" })>(
    "the errors, where they are not evident; their kind is sigma, variance or ivar",
    "kind",
    "sigma",
    (kind) => ["sigma", "variance", "ivar"].includes(kind as string),
  ),
  /** The array of flags whose bad samples become gaps. By default, those that the file has for these values. */
  flags: aPlace<false | string | (ArrayPlace & { bits?: number })>(
    "the quality flags, where they are not evident",
    "bits",
    1,
    isBits,
  ),
  /** The bits of the flags that mean bad, added up. By default the mission's own, or else all. */
  bits: aNumber("n", "the bits of the flags that mean bad, added up", "a whole number from 1, such as 8 + 16", isBits),
  /** The part to read, as for `select`: `{ time: "1998-01", lat: [-30, 30] }`. */
  select: declared<Selection>({ help: "the part to read", takes: ["object"], placeholder: "axis=what" }),
  /** Values that mark gaps, such as -999. In text files, words too. */
  missing: declared<number | string | readonly (number | string)[]>({
    help: "a value or word that marks gaps",
    takes: ["number", "text"],
    takesList: true,
    placeholder: "value",
    check: must("a number, a word, or a list of them", (value) =>
      [value].flat().every((entry) => isText(entry) || typeof entry === "number"),
    ),
  }),
  /** `false` reads a FITS HDU that does not match its checksum. `true` refuses an edited header too, and sums a large HDU even for a part of it. */
  checksum: yesOrNo("FITS: verify the checksums"),
  /** What a variable's valid range is in: its "stored" numbers, as CF has it, or its "values" once unpacked. */
  validRange: oneOf(
    ["stored", "values", "ignore"],
    "NetCDF and Zarr: whether the valid range is in stored numbers or in values",
  ),
  /** `false` gives a TIFF's stored values, without its scale and offset. */
  scale: yesOrNo("TIFF: apply the file's scale and offset"),
  /** Whether a palette's colours are given in place of the stored values. By default they are, except in a map or an ImageJ file. */
  palette: yesOrNo("TIFF and PNG: give the palette's colours in place of the stored values"),
  /** `false` leaves a TIFF's pages along one axis, where they would be arranged by time, slice and channel. */
  hyperstack: yesOrNo("TIFF: arrange ImageJ pages by time, slice and channel"),
  ...TEXT_OPTIONS,
};

const NAME = {
  /** The file's name: it appears in errors, and its extension counts where the content leaves the format open. */
  name: aText("name", "the file's name", "the file's name"),
};

export const DECODE_OPTIONS = { ...READ_OPTIONS, ...NAME };
export const INSPECT_OPTIONS = { ...TEXT_OPTIONS, ...NAME };

export interface TextOptions extends OptionsOf<typeof TEXT_OPTIONS> {}
export interface ReadOptions extends OptionsOf<typeof READ_OPTIONS, TextOptions> {}
export interface DecodeOptions extends OptionsOf<typeof NAME>, ReadOptions {}
export interface InspectOptions extends OptionsOf<typeof NAME>, TextOptions {}

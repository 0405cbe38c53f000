// From bytes to an array, and to the summary of it that the page shows.
import { decode, type HduInfo, inspect } from "@nanvolve/io";
import type { Contents, Part, Summary } from "../model/source.js";
import type { DataArray } from "./data-array.js";
import type { Input } from "./protocol.js";
import { reviveVariable } from "./variable.js";
import { collectWarnings } from "./warnings.js";

export interface Dataset {
  array: DataArray;
  summary: Summary;
}

interface Decoded {
  array: DataArray;
  contents: Contents;
  part: Part;
}

export async function openInput({ name, bytes, part: wanted }: Input): Promise<Dataset> {
  const [{ array, contents, part }, warnings] = await collectWarnings(async (): Promise<Decoded> => {
    if (wanted)
      return bytes
        .arrayBuffer()
        .then((buffer) => decodeFile(new Uint8Array(buffer), name, wanted))
        .catch((error) => reword(error, name));
    const array = reviveVariable(await bytes.text(), name);
    return { array, contents: { format: "variable", hdus: [], columns: [] }, part: {} };
  });
  return { array, summary: { ...contents, ...describeArray(array), part, warnings } };
}

/** The panel's message has named the file already, and a remedy may be an option that only `read` has. */
function reword(error: Error, name: string): never {
  if (!error.message.startsWith(`${name} `)) throw error;
  const problem = error.message.slice(name.length + 1);
  const hint = /; pass /.test(problem) ? " To do so, read() it in a notebook and open that variable here." : "";
  throw new Error(`It ${problem}.${hint}`);
}

function decodeFile(bytes: Uint8Array, name: string, wanted: Part): Decoded {
  const { format, hdus } = inspect(bytes, { name, layout: wanted.layout });
  const hdu = hdus.find((entry) => (wanted.hdu === undefined ? isReadable(entry) : entry.index === wanted.hdu));
  const columns = hdu ? columnsOf(hdu) : [];
  // A table with no evident column of values opens on its first, and the user picks another.
  const evident = columns.find(({ index }) => index === hdu?.column);
  const first = columns.find(({ index, isDate }) => index !== hdu?.x && !isDate);
  const part = {
    ...wanted,
    hdu: hdus.length > 1 ? (hdu?.index ?? wanted.hdu) : undefined,
    column: wanted.column ?? (evident ?? first)?.key,
  };
  const listed = hdus.map((entry) => {
    const { index, name, shape, kind } = entry;
    return { index, name, shape, isTable: kind === "table", isReadable: isReadable(entry) };
  });
  return { array: decode(bytes, { name, ...part }), contents: { format, hdus: listed, columns }, part };
}

function isReadable({ kind, columns }: HduInfo): boolean {
  return kind === "image" || (kind === "table" && columns.some((column) => column.kind === "number"));
}

function columnsOf({ columns }: HduInfo) {
  const folded = columns.map(({ name }) => name.normalize().trim().toLowerCase());
  return columns.flatMap(({ name, kind }, index) => {
    const isUnique = name !== "" && folded.indexOf(folded[index]) === folded.lastIndexOf(folded[index]);
    return kind === "other" ? [] : [{ index, key: isUnique ? name : index, name, isDate: kind === "date" }];
  });
}

function describeArray({ data, shape, coords, axisInfo, header, source, x }: DataArray) {
  if (shape.length > 3) {
    throw new Error(`It has ${shape.length} axes, but the panel shows at most 3; convolve it in a notebook.`);
  }
  const layouts = ["series", "map", axisInfo?.[2]?.kind === "channel" ? "picture" : "cube"] as const;
  const float = data instanceof Float32Array ? "float32" : "float64";
  const bits = source?.table ? 0 : Number(header?.BITPIX);
  let gaps = 0;
  for (let i = 0; i < data.length; i++) if (Number.isNaN(data[i])) gaps++;
  const { name = "", unit = "", kind = "index" } = axisInfo?.[0] ?? {};
  const [first, last] = [0, shape[0] - 1].map((index) => coords?.[0][index] ?? index);
  const from = x ? "x" : coords ? "coords" : "index";
  return {
    shape,
    layout: layouts[shape.length - 1],
    type: bits > 0 ? `int${bits} → ${float}` : float,
    gaps,
    hasFitsHeader: source?.format === "fits",
    x: { name: kind === "index" ? "" : name, unit, first, last, isDate: kind === "date", from },
  } satisfies Partial<Summary>;
}

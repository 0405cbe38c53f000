// From bytes to an array, and to the summary of it that the page shows.

import { optionsIn, type Report, say, settingsOffered } from "@nanvolve/core/internal";
import { decodeAsync, type FileInfo, type HduInfo } from "@nanvolve/io";
import {
  decodeFolder,
  type Folder,
  inspectAsync,
  inspectFolder,
  kindSuggested,
  READ_OPTIONS,
  TEXT_OPTIONS,
} from "@nanvolve/io/internal";
import { inPanelWords, optionsOf } from "../model/messages.js";
import type { Contents, Part, Summary } from "../model/source.js";
import { UnsettledFile } from "./client.js";
import type { DataArray } from "./data-array.js";
import { describeArray } from "./describing.js";
import { firstLines } from "./first-lines.js";
import type { Bytes, Input } from "./protocol.js";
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

/** The fields of a FileError or an ArgumentError. */
type ReadError = Error & { report?: Report; trouble?: Report; option?: string };

export async function openInput({ name, bytes, part: wanted }: Input, role: "data" | "kernel"): Promise<Dataset> {
  const [{ array, contents, part }, warnings] = await collectWarnings(async (): Promise<Decoded> => {
    if (wanted || bytes instanceof Map) return decodeFile(bytes, name, wanted ?? {});
    const array = reviveVariable(await bytes.text(), name);
    return { array, contents: { format: "variable", hdus: [], variables: [], columns: [] }, part: {} };
  });
  return { array, summary: { ...contents, ...describeArray(array, role), part, warnings } };
}

export async function contentOf(bytes: Bytes): Promise<Uint8Array | Folder> {
  return bytes instanceof Map ? folderOf(bytes) : bytesOf(bytes);
}

const bytesOf = async (blob: Blob) => new Uint8Array(await blob.arrayBuffer());

function folderOf(files: Map<string, Blob>): Folder {
  return {
    get(key) {
      const blob = files.get(key);
      return blob && bytesOf(blob);
    },
    list(key) {
      const prefix = key && `${key}/`;
      const inside = [...files.keys()]
        .filter((path) => path.startsWith(prefix))
        .map((path) => path.slice(prefix.length).split("/"));
      return [...new Set(inside.flatMap(([name, ...rest]) => (rest.length > 0 ? name : [])))];
    },
  };
}

async function decodeFile(bytes: Bytes, name: string, wanted: Part): Promise<Decoded> {
  const content = await contentOf(bytes);
  const isFile = content instanceof Uint8Array;
  const textOptions = optionsIn(wanted, TEXT_OPTIONS);
  let info: FileInfo | undefined;
  try {
    info = await (isFile ? inspectAsync(content, { name, ...textOptions }) : inspectFolder(content, { name }));
    const { contents, part } = choose(info, wanted);
    return {
      array: await (isFile ? decodeAsync(content, { name, ...part }) : decodeFolder(content, { name, ...part })),
      contents,
      part,
    };
  } catch (caught) {
    const error = caught as ReadError;
    const { trouble, report } = error;
    if (!report) throw error;
    const choices = settingsOffered(report).filter((set) =>
      Object.keys(set).every((name) => name in READ_OPTIONS && name !== "select"),
    );
    // The panel's message has named the file already.
    const message = inPanelWords(trouble ? { ...trouble, fact: say`it ${trouble.fact}` } : report, choices.length > 0);
    const isText = info
      ? info.format === "text"
      : error.option !== undefined || Object.values(textOptions).some(Boolean);
    if (!isText || !isFile) throw new UnsettledFile(message, { choices });
    const tokens = [report.fact, ...report.remedies].flat().filter((part) => typeof part !== "string");
    const options = tokens.flatMap(optionsOf);
    const [line] = tokens.flatMap((token) => (token.type === "literal" && token.isLine ? Number(token.value) : []));
    const lines = firstLines(content, wanted.encoding, line);
    const decimal = wanted.decimal ?? info?.hdus[0]?.decimal;
    throw new UnsettledFile(message, { choices, text: { lines, options: [...new Set(options)], decimal } });
  }
}

/** A file with no evident array opens on its first, and the user picks another. */
function choose(info: FileInfo, wanted: Part): Omit<Decoded, "array"> {
  const { format, hdus } = info;
  const hdu = hdus.find((entry) => (wanted.hdu === undefined ? isReadable(entry) : entry.index === wanted.hdu));
  const columns = hdu ? columnsOf(hdu) : [];
  const evident = columns.find(({ index }) => index === hdu?.column);
  const measured = (info.measurements ?? []).map(({ name }) => name);
  const others = columns.filter(({ index, isDate }) => index !== hdu?.x && !isDate);
  const first = others.find(({ name }) => measured.includes(name)) ?? others[0];
  const variables = (info.variables ?? []).filter(({ kind, shape }) => kind === "data" && shape.length > 0);
  const named = (wish?: string) => variables.find(({ name }) => name === wish);
  const part = {
    ...wanted,
    hdu: hdus.length > 1 ? (hdu?.index ?? wanted.hdu) : undefined,
    variable: wanted.variable ?? (named(info.variable) ?? measured.map(named).find(Boolean) ?? variables[0])?.name,
    row: wanted.row ?? (Number(hdu?.rows) > 1 ? 0 : undefined),
    column: wanted.column ?? (evident ?? first)?.key,
  };
  const listed = hdus.map((entry) => {
    const { index, name, shape, kind } = entry;
    return { index, name, shape, isTable: kind === "table", isReadable: isReadable(entry) };
  });
  const parts = hdus.filter(({ kind }) => kind !== "empty").length + variables.length;
  const hasOthers = parts > 1 || Number(hdu?.columns.length) > 2;
  return {
    contents: { format, hdus: listed, variables, columns, rows: hdu?.rows, hasOthers, decimal: hdu?.decimal },
    part,
  };
}

function isReadable({ kind, columns }: HduInfo): boolean {
  return kind === "image" || (kind === "table" && columns.some((column) => column.kind === "number"));
}

function columnsOf({ columns }: HduInfo) {
  const folded = columns.map(({ name }) => name.normalize().trim().toLowerCase());
  return columns.flatMap(({ name, kind }, index) => {
    const isUnique = name !== "" && folded.indexOf(folded[index]) === folded.lastIndexOf(folded[index]);
    return kind === "other"
      ? []
      : [{ index, key: isUnique ? name : index, name, isDate: kind === "date", errorKind: kindSuggested(name) }];
  });
}

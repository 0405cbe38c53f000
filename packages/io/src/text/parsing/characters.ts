import { ArgumentError, describe, joined, onLine, option, say, warn } from "@nanvolve/core/internal";
import { concat, forEachPiece, memorySource, peek, type Source } from "../../bytes/source.js";
import { libraries } from "../../libraries/registry.js";
import { refused } from "../../validation/errors.js";
import { MAX_TEXT_BYTES } from "../../validation/limits.js";
import { FOREIGN, OPEN, WESTERN } from "./code-page.js";
import { HAS, Lines } from "./lines.js";

/** The encoding is judged from this many bytes. */
const SAMPLE_BYTES = 2 ** 13;

/** chardet's confidence, out of 100, in text that has one character beyond ASCII and no fault. */
const LEAST_CONFIDENCE = 80;

const OTHER_PAGES = ["windows-1250", "windows-1251", "shift_jis", "gb18030", "euc-kr", WESTERN];

/** The encoding of some text. Every code page is taken for the Western one. */
export function encodingOf(sample: Uint8Array): string {
  const matches = libraries.analyseText(sample.subarray(0, SAMPLE_BYTES));
  const unicode = matches.find(({ name, confidence }) => name.startsWith("UTF") && confidence >= LEAST_CONFIDENCE);
  return unicode?.name.toLowerCase() ?? WESTERN;
}

/** The lines of a text file, whatever its encoding and line ends. */
export function linesOf(source: Source, given: string | undefined): Lines {
  const stored = linesIn(source);
  const first = stored.nextWith(0, HAS.nonAscii | HAS.zeroByte);
  if (given === undefined && first === stored.length) return stored;
  const sample = () => peek(source, stored.starts[first], SAMPLE_BYTES);
  const encoding = given ?? encodingOf(sample());
  if (!given && encoding.startsWith("utf-32"))
    throw refused("holds binary data, or UTF-32 text, which nanvolve does not read", "save text as UTF-8");
  const utf8 = toUtf8(source, encoding);
  const lines = utf8 === source ? stored : utf8 && linesIn(utf8);
  if (lines?.isBinary) throw refused("holds binary data in no format that nanvolve reads, or is damaged");
  if (!lines?.isValid) {
    const remedy = say`pass one such as ${option("encoding", "windows-1252")}`;
    throw refused(`is not valid ${encoding} text: it is truncated or damaged, or needs another encoding`, remedy);
  }
  if (given || encoding.startsWith("utf")) return lines;
  const next = (line: number) => lines.nextWith(line + 1, HAS.nonAscii);
  for (let line = next(-1); line < lines.length; line = next(line)) {
    const text = lines.at(line);
    if (lines.starts[line] < lines.starts[first] + SAMPLE_BYTES && FOREIGN.test(text)) {
      const choices = OTHER_PAGES.map((name) => option("encoding", name));
      throw refused(
        say`has words on ${onLine(line + 1)} that are neither UTF-8 nor Western text`,
        say`pass its code page, such as ${joined(choices, " or ")}`,
        "save it as UTF-8",
      );
    }
    if (lines.hasOpenLetters || !OPEN.test(text)) continue;
    lines.hasOpenLetters = true;
    warn(
      "code-page",
      say`the text is not UTF-8, so ${onLine(line + 1)} is read as ${describe(text)}, and a table that is written from it keeps those bytes`,
      say`for other letters, pass a code page such as ${option("encoding", OTHER_PAGES[0])}`,
    );
  }
  return lines;
}

/** Whether this text was read from a spreadsheet's encoding. Without a byte order mark, that program would misread UTF-8. */
export const needsMark = (source: Source, lines: Lines) =>
  lines.starts[lines.length] > source.size || /^(239,187|255,254)/.test(peek(source, 0, 2).join());

function linesIn(source: Source): Lines {
  // DOS programs end a file with Ctrl-Z.
  const size = source.size - (source.size > 0 && peek(source, source.size - 1, 1)[0] === 0x1a ? 1 : 0);
  if (size > MAX_TEXT_BYTES)
    throw refused(`has ${size} bytes, past the limit of ${MAX_TEXT_BYTES} for text`, "save it as .npy or FITS");
  return new Lines({ size, descriptor: source.descriptor, fetch: (...range) => source.fetch(...range) });
}

/** Undefined if the text is not valid in this encoding. */
function toUtf8(source: Source, encoding: string): Source | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    const rule = `is ${describe(encoding)}, but must name an encoding, such as "utf-8", "windows-1251" or "shift_jis"`;
    throw new ArgumentError("encoding", encoding, rule);
  }
  if (decoder.encoding === "utf-8") return source;
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  try {
    forEachPiece(source, 0, 1, source.size, (piece) => {
      pieces.push(encoder.encode(decoder.decode(piece, { stream: true })));
    });
    pieces.push(encoder.encode(decoder.decode()));
  } catch (error) {
    if ((error as Error).name === "TypeError") return undefined;
    throw error;
  }
  return memorySource(concat(pieces));
}

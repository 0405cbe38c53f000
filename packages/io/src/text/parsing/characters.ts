import { ArgumentError, describe, warn } from "@nanvolve/core/internal";
import { concat, forEachPiece, memorySource, peek, type Source } from "../../bytes/source.js";
import { FileError, unsettled } from "../../validation/errors.js";
import { MAX_TEXT_BYTES } from "../../validation/limits.js";
import { Lines } from "./lines.js";

/** The lines of a text file, whatever its encoding and line ends. */
export function linesOf(source: Source, encoding: string | undefined): Lines {
  if (source.size > MAX_TEXT_BYTES) throw tooLong(source.size);
  const known = encoding ?? markedEncoding(peek(source, 0, 4));
  const lines = linesIn(source, known ?? "utf-8");
  if (lines) return lines;
  if (known) {
    const problem = `is not valid ${known} text: it is truncated or damaged, or needs another encoding`;
    throw unsettled(problem, { encoding: encoding ? undefined : "windows-1252" });
  }
  const western = linesIn(source, "windows-1252") as Lines;
  // Digits are the same in every code page, so only names can come out wrong.
  warn(
    'the text is not UTF-8, so names are read as windows-1252; if they look wrong, pass one such as encoding: "windows-1251"',
  );
  return western;
}

const tooLong = (size: number) =>
  new FileError(`has ${size} bytes, past the limit of ${MAX_TEXT_BYTES} for text; save it as .npy or FITS`);

/** Undefined if the text is not valid in this encoding. */
function linesIn(source: Source, encoding: string): Lines | undefined {
  const utf8 = toUtf8(source, encoding);
  if (!utf8) return undefined;
  // DOS programs end a file with Ctrl-Z.
  const size = utf8.size - (utf8.size > 0 && peek(utf8, utf8.size - 1, 1)[0] === 0x1a ? 1 : 0);
  if (size > MAX_TEXT_BYTES) throw tooLong(size);
  const lines = new Lines({ size, fetch: (...range) => utf8.fetch(...range) });
  if (lines.isBinary) throw new FileError("holds binary data in no format that nanvolve reads, or is damaged");
  return lines.isValid ? lines : undefined;
}

function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe && third === 0 && fourth === 0) || (third === 0xfe && fourth === 0xff))
    throw new FileError("is UTF-32 text, which nanvolve does not read; save it as UTF-8");
  // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && third && second === 0 && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (second && fourth && first === 0 && third === 0)) return "utf-16be";
  return undefined;
}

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

import { ArgumentError, describe, warn } from "@nanvolve/core/internal";
import type { Source } from "../bytes/source.js";
import { FileError } from "../validation/errors.js";
import { MAX_TEXT_BYTES, MAX_TEXT_LINES } from "../validation/limits.js";

/** The lines of a text file, whatever its encoding and line ends. */
export function linesOf(source: Source, encoding: string | undefined): string[] {
  if (source.size > MAX_TEXT_BYTES)
    throw new FileError(
      `has ${source.size} bytes, past the limit of ${MAX_TEXT_BYTES} for text; save it as .npy or FITS`,
    );
  let text = toText(source.fetch(0, source.size), encoding);
  // DOS programs end a file with Ctrl-Z.
  if (text.endsWith("\x1a")) text = text.slice(0, -1);
  if (text.includes("\0"))
    throw new FileError(
      "holds binary data in no format that nanvolve reads (FITS, .npy, text, PNG, TIFF), or is damaged",
    );
  // CR CR LF is what a CSV writer gives on Windows when its file translates line ends too.
  if (text.includes("\r")) text = text.replace(/\r\r?\n|\r/g, "\n");
  const lines = text.replaceAll("\ufeff", "").split("\n", MAX_TEXT_LINES + 1);
  if (lines.length > MAX_TEXT_LINES)
    throw new FileError(`has more than the limit of ${MAX_TEXT_LINES} lines; save it as .npy or FITS`);
  return lines;
}

function toText(bytes: Uint8Array, encoding: string | undefined): string {
  const known = encoding ?? markedEncoding(bytes);
  const text = tryDecode(bytes, known ?? "utf-8");
  if (text !== undefined) return text;
  if (known) throw new FileError(`is not valid ${known} text: it is truncated or damaged, or needs another encoding`);
  // Digits are the same in every code page, so only names can come out wrong.
  if (!bytes.includes(0))
    warn(
      'the text is not UTF-8, so names are read as windows-1252; if they look wrong, pass one such as encoding: "windows-1251"',
    );
  return tryDecode(bytes, "windows-1252") ?? "";
}

function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe && third === 0 && fourth === 0) || (third === 0xfe && fourth === 0xff))
    throw new FileError("is UTF-32 text, which nanvolve does not read; save it as UTF-8");
  // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && third && second === 0 && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (second && fourth && first === 0 && third === 0)) return "utf-16be";
  return undefined;
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    const rule = `is ${describe(encoding)}, but must name an encoding, such as "utf-8", "windows-1251" or "shift_jis"`;
    throw new ArgumentError("encoding", encoding, rule);
  }
  try {
    // Some versions of Node take windows-1252 for Latin-1 unless the decoder streams.
    return decoder.encoding === "windows-1252" ? decoder.decode(bytes, { stream: true }) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

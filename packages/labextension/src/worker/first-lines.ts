import { encodingOf } from "@nanvolve/io/internal";
import type { UnsettledText } from "./protocol.js";

const LINES = 8;
const LONGEST = 200;

/** A line further in than this is not looked for. */
const SEARCHED_BYTES = 2 ** 24;

/** The first lines of a text file, and the line numbered `wanted`. None for a compressed file. */
export function firstLines(bytes: Uint8Array, encoding: string | undefined, wanted = 0): UnsettledText["lines"] {
  const start = String.fromCharCode(...bytes.subarray(0, 2));
  if (start === "\x1f\x8b") return [];
  const head = bytes.subarray(0, wanted > LINES ? SEARCHED_BYTES : 2 ** 16);
  const lines = decoderOf(encoding ?? encodingOf(head))
    .decode(head)
    .split(/\r\n?|\n/, Math.max(LINES, wanted));
  return lines.flatMap((line, i): UnsettledText["lines"] =>
    line && (i < LINES || i + 1 === wanted) ? [[i + 1, line.slice(0, LONGEST)]] : [],
  );
}

function decoderOf(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding);
  } catch {
    // An unknown encoding may be the very error that the lines are shown for.
    return new TextDecoder();
  }
}

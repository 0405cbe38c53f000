// A table has too few words to tell one code page from another, so text that is not Unicode is read as Western.
// Where that could change a letter, a result is written in the same bytes, and so opens as its source did.

export const WESTERN = "windows-1252";

/** What Western text lacks: three characters beyond ASCII in a row, unless they draw a rule; unused bytes; a sign inside a word. */
export const FOREIGN = /([^\0-\x7f])(?!\1)[^\0-\x7f]{2}|[\x80-\x9fƒŸ]|\p{Ll}{2}[¹³¿¾]\p{Ll}/u;

/** A character that is a letter of its own in another Latin code page, as è is č, and ý is ı. A cube's ³ is not ł. */
export const OPEN = /[^\0-\x7fÄÖÜäöüßÉéÓó°µ±²³‰€§·×÷©®«»–—‘’“”„…\xa0]|(?<!m)³/;

/** The bytes that this text was read from. Undefined if it has a character that no byte gives. */
export function inWestern(utf8: Uint8Array): Uint8Array | undefined {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const characters = new TextDecoder(WESTERN).decode(all, { stream: true });
  const text = new TextDecoder().decode(utf8);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const byte = code < 0x80 ? code : characters.indexOf(text[at]);
    if (byte < 0) return undefined;
    bytes[at] = byte;
  }
  return bytes;
}

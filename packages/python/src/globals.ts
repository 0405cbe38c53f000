// What a bare V8 lacks. This is imported first.

/** This V8 has base 64, which TypeScript does not know yet. */
const Bytes = Uint8Array as typeof Uint8Array & { fromBase64(text: string): Uint8Array };

function textOf(bytes: Uint8Array): string {
  let text = "";
  for (let first = 0; first < bytes.length; first += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(first, first + 8192));
  return text;
}

function bytesOf(text: string): Uint8Array & { toBase64(): string } {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes as Uint8Array & { toBase64(): string };
}

class TextEncoder {
  encode = (text: string) => bytesOf(unescape(encodeURIComponent(text)));
}

/** It knows UTF-8, and takes any other encoding for Latin-1. */
class TextDecoder {
  constructor(private readonly encoding = "utf-8") {}

  decode(bytes = new Uint8Array()): string {
    return /^utf-?8$/i.test(this.encoding) ? decodeURIComponent(escape(textOf(bytes))) : textOf(bytes);
  }
}

/** Labels hold nothing but numbers, text, lists, typed arrays and plain objects. */
function structuredClone(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(structuredClone);
  if (ArrayBuffer.isView(value)) return (value as Float64Array).slice();
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, structuredClone(field)]));
}

Object.assign(globalThis, {
  atob: (text: string) => textOf(Bytes.fromBase64(text)),
  btoa: (text: string) => bytesOf(text).toBase64(),
  TextEncoder,
  TextDecoder,
  structuredClone,
  // Core's timers only tidy up after an interrupt, and an isolate that was interrupted is thrown away.
  setTimeout: () => 0,
  clearTimeout: () => {},
  performance: { now: Date.now },
});

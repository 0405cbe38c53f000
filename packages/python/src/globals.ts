// What a bare V8 lacks. This is imported first.

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/** Core's WebAssembly is embedded in base 64. */
function atob(text: string): string {
  let [decoded, bits, count] = ["", 0, 0];
  for (const digit of text.replace(/=+$/, "")) {
    bits = ((bits << 6) | DIGITS.indexOf(digit)) & 0xffff;
    count += 6;
    if (count < 8) continue;
    count -= 8;
    decoded += String.fromCharCode((bits >> count) & 0xff);
  }
  return decoded;
}

/** Labels hold nothing but numbers, text, lists, typed arrays and plain objects. */
function structuredClone(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map(structuredClone);
  if (ArrayBuffer.isView(value)) return (value as Float64Array).slice();
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, structuredClone(field)]));
}

Object.assign(globalThis, {
  atob,
  structuredClone,
  // Core's timers only tidy up after an interrupt, and an isolate that was interrupted is thrown away.
  setTimeout: () => 0,
  clearTimeout: () => {},
  performance: { now: Date.now },
});

import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import * as node from "@nanvolve/io";
import fc from "fast-check";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { expectClose, sizeOf } from "../support/arrays.js";
import { loadBrowserEntry } from "./browser-entry.js";
import { fitsBytes, pngChunk, unlessRefused } from "./files.js";
import { casesFrom, expectAnswer, useFolder } from "./peers.js";

const file = useFolder();
const cases = ["fits_forms.py", "npy_forms.py", "picture_forms.py"].flatMap((script) => casesFrom(script, file()));
const small = cases
  .map((entry) => ({ ...entry, bytes: readFileSync(entry.path) }))
  .filter(({ bytes }) => bytes.length < 40_000);
const numRuns = 700;

/** The browser's entry, which has decompression of its own. */
const browser = await loadBrowserEntry();

beforeAll(() => {
  vi.spyOn(console, "warn").mockImplementation(() => {});
});

function expectSoundOrRefused(io, bytes, options) {
  unlessRefused(() => io.inspect(bytes));
  const array = unlessRefused(() => io.decode(bytes, options));
  if (!array) return;
  expect(array.data.length).toBe(sizeOf(array.shape));
  expect(array.coords.map((values) => values.length)).toEqual(array.shape);
}

const share = fc.noBias(fc.nat(99_999)).map((n) => n / 100_000);
const anyOf = (entries) => fc.noBias(fc.nat(entries.length - 1)).map((index) => entries[index]);
const named = (entries) => anyOf(entries.map((entry) => ({ ...entry, [fc.toStringMethod]: () => entry.title })));

describe.each([
  ["Node", node],
  ["the browser's entry", browser],
])("in %s", (_, io) => {
  test("whole files decode to the right answer", () => {
    for (const entry of cases) expectAnswer(entry, (path, options) => io.decode(readFileSync(path), options));
  });

  test("a truncated file is refused, or gives the very same array", () => {
    const property = fc.property(named(small), share, ({ bytes, options, path }, kept) => {
      const cut = bytes.subarray(0, Math.floor(kept * bytes.length));
      const array = unlessRefused(() => io.decode(cut, { ...options, name: basename(path) }));
      if (array) expectClose(array, io.decode(bytes, options), 0);
    });
    fc.assert(property, { seed: 1, numRuns });
  });

  test("changed bytes give a sound array or a clear error", () => {
    // Cubing the place aims most changes at the headers.
    const changes = fc.array(fc.tuple(share, fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.property(named(small), changes, ({ bytes, options }, list) => {
      const changed = Uint8Array.from(bytes);
      for (const [at, byte] of list) changed[Math.floor(at ** 3 * bytes.length)] = byte;
      expectSoundOrRefused(io, changed, options);
    });
    fc.assert(property, { seed: 2, numRuns });
  });

  test("where the format has a checksum, a changed bit never changes the array", () => {
    const checked = small.filter(({ path }) => /\.(png|gz)$/.test(path));
    const property = fc.property(named(checked), share, fc.nat(7), ({ bytes, path }, at, bit) => {
      const changed = Uint8Array.from(bytes);
      changed[Math.floor(at * bytes.length)] ^= 1 << bit;
      const array = unlessRefused(() => io.decode(changed, { name: basename(path) }));
      if (array) expectClose(array, io.decode(bytes), 0);
    });
    fc.assert(property, { seed: 3, numRuns: 500 });
  });

  test("a stream that unpacks past the size in its header is stopped", () => {
    const png = readFileSync(file("grey.png"));
    const bytes = Buffer.concat([
      png.subarray(0, 33),
      pngChunk("IDAT", deflateSync(Buffer.alloc(2 ** 25))),
      png.subarray(-12),
    ]);
    expect(() => io.decode(bytes)).toThrow(/unpacks to more than the 798 bytes/);
  });
});

test("any wrong value in a FITS header gives a sound array or a clear error", () => {
  const values = [
    "0",
    "-1",
    "1",
    "3",
    "0.5",
    "999",
    "1E12",
    "1E999",
    "T",
    "''",
    "'0A'",
    "'0PD'",
    "'99999D'",
    "'1QB'",
    "",
  ];
  const images = small.filter(({ path }) => path.endsWith(".fits"));
  const property = fc.property(named(images), share, anyOf(values), ({ bytes, options }, at, value) => {
    const cards = [...bytes.toString("latin1").matchAll(/[A-Z][\w -]{7}= /g)].filter(({ index }) => index % 80 === 0);
    const changed = Buffer.from(bytes);
    changed.write(value.padEnd(70), cards[Math.floor(at * cards.length)].index + 10);
    expectSoundOrRefused(node, changed, options);
  });
  fc.assert(property, { seed: 4, numRuns: 3 * numRuns });
});

test("any edit to a text file gives a sound array or a clear error", () => {
  const texts = [
    'title\ndate,"flux (Jy)"\n2024-01-30,1.5\n2024-01-31,\n',
    "# a b\n1 2D0\n3 4\n",
    "1,5;2;3\n4;;6\n",
    "1\n\n2\n",
  ];
  const edit = fc.tuple(share, fc.nat(6), fc.string({ unit: fc.constantFrom(...',;\t "\n\r#-.0a(\0é'), maxLength: 3 }));
  const property = fc.property(anyOf(texts), fc.array(edit, { maxLength: 4 }), (original, edits) => {
    let text = original;
    for (const [at, removed, added] of edits) {
      const index = Math.floor(at * text.length);
      text = text.slice(0, index) + added + text.slice(index + removed);
    }
    expectSoundOrRefused(node, Buffer.from(text), {});
  });
  fc.assert(property, { seed: 5, numRuns: 3 * numRuns });
});

describe("a size past the limits is refused before it is allocated", () => {
  const patched = (name, change) => {
    const bytes = readFileSync(file(name));
    change(bytes);
    return bytes;
  };
  const replace = (old, text) => (bytes) => bytes.write(text, bytes.indexOf(old));
  const gzip = gzipSync(Buffer.alloc(2 ** 21), { level: 0 });
  gzip.writeUint32LE(2 ** 30 + 1, gzip.length - 4);

  test.each([
    ["FITS", fitsBytes([1e6, 1e6]), /should end at byte 8000000002880/],
    ["FITS within the limit but not in the file", fitsBytes([40_000, 40_000]), /truncated.*12800002880/],
    [
      "compressed FITS",
      patched("lossless.fits", replace("ZNAXIS1 ", "ZNAXIS1 = 99999999".padEnd(80))),
      /needs 112500000 tiles, but has 9/,
    ],
    [".npy", patched("version-3.npy", replace("(3,)", "(1000000, 1000000)}")), /past the limit/],
    [
      "PNG",
      patched("grey.png", (bytes) => bytes.set(pngChunk("IHDR", [64, 0, 0, 0, ...bytes.subarray(20, 29)]), 8)),
      /past the limit/,
    ],
    ["TIFF", patched("i2-little.tif", (bytes) => bytes.writeUint32LE(2 ** 30, 18)), /past the limit/],
    ["gzip", gzip, /unpacks to more than the limit/],
    ["text", Buffer.from("1,".repeat(70_000)), /limit of 65536 columns/],
  ])("%s", (_, bytes, message) => {
    expect(() => node.decode(bytes)).toThrow(message);
  });

  test("a TIFF whose pages form a loop", () => {
    const bytes = patched("i2-little.tif", (tiff) => tiff.writeUint32LE(8, 10 + 12 * tiff.readUint16LE(8)));
    expect(() => node.decode(bytes)).toThrow(/list of pages loops/);
  });
});

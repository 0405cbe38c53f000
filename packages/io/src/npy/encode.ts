import { writeBox } from "../bytes/boxes.js";
import { viewOf } from "../bytes/source.js";
import type { Outline } from "../contents/format.js";
import type { ArrayWriter, Sink } from "../contents/stored.js";

/** Version 1.0, little-endian and row-major. The format has no place for coordinates or a header. */
export function npyWriter({ shape, isFloat32 }: Outline, sink: Sink): ArrayWriter {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const dictionary = `{'descr': '<f${isFloat32 ? 4 : 8}', 'fortran_order': False, 'shape': (${tuple}), }`;
  // Ten bytes precede the dictionary, a newline ends it, and the data starts at a multiple of 64.
  const offset = Math.ceil((10 + dictionary.length + 1) / 64) * 64;
  const header = new Uint8Array(offset);
  const encoder = new TextEncoder();
  header.set([0x93, ...encoder.encode("NUMPY"), 1, 0]);
  viewOf(header).setUint16(8, offset - 10, true);
  header.set(encoder.encode(`${dictionary.padEnd(offset - 11)}\n`), 10);
  sink.put(0, header);
  const layout = { offset, shape, type: isFloat32 ? "f4" : "f8", littleEndian: true } as const;
  return { write: (box, data) => writeBox(sink, layout, box, data), finish() {} };
}

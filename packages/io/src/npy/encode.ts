import type { NdArray } from "@nanvolve/core";
import { writeSamples } from "../bytes/samples.js";
import { viewOf } from "../bytes/source.js";

/** Version 1.0, little-endian and row-major. The format has no place for coordinates or a header. */
export function encodeNpy({ data, shape }: NdArray): Uint8Array {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const dictionary = `{'descr': '<f${data.BYTES_PER_ELEMENT}', 'fortran_order': False, 'shape': (${tuple}), }`;
  // Ten bytes precede the dictionary, a newline ends it, and the data starts at a multiple of 64.
  const offset = Math.ceil((10 + dictionary.length + 1) / 64) * 64;
  const bytes = new Uint8Array(offset + data.byteLength);
  const encoder = new TextEncoder();
  bytes.set([0x93, ...encoder.encode("NUMPY"), 1, 0]);
  viewOf(bytes).setUint16(8, offset - 10, true);
  bytes.set(encoder.encode(`${dictionary.padEnd(offset - 11)}\n`), 10);
  writeSamples(bytes, data, true, offset);
  return bytes;
}

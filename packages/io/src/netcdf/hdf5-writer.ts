// The HDF5 library writes a file's structure. It would pack the chunks slowly and on one thread, so they are added here, after all
// that it wrote, and then their indices.
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, startWithin } from "../bytes/boxes.js";
import { deflaterOf } from "../bytes/deflate.js";
import { roomFor, typedAs } from "../bytes/numbers.js";
import { release } from "../bytes/release.js";
import { memorySource, viewOf } from "../bytes/source.js";
import type { Sink } from "../contents/stored.js";
import type { DatasetWriter, Structure } from "../contents/structure.js";
import type { NumberType, Variable } from "../contents/variables.js";
import { tasksOf } from "../libraries/tasks.js";
import { indexOf, type StoredChunk } from "./hdf5-index.js";
import { INDEX_AT, layoutMessage, type Message } from "./hdf5-layout.js";
import type { EmptyDataset } from "./hdf5-write.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

/** Where a superblock of version 2 has the file's length, and its checksum. */
const [LENGTH_AT, CHECKSUM_AT] = [28, 44];

export function hdf5Writer(structure: Structure, sink: Sink): DatasetWriter {
  const { bytes: head, datasets } = hdf5.create(structure);
  const datasetOf = (variable: Variable) => datasets[structure.variables.indexOf(variable)] as EmptyDataset;
  const written = new Map<Variable, StoredChunk[]>();
  let end = head.length;
  const append = (bytes: Uint8Array) => {
    sink.put(end, bytes);
    end += bytes.length;
    return end - bytes.length;
  };
  return {
    blockOf: (variable) => datasetOf(variable).chunks,
    write(variable, box, data) {
      const [type, { chunks, isDeflated }] = [variable.type as NumberType, datasetOf(variable)];
      const numbers = type[0] === "f" ? data : typedAs(type, data);
      const [empty, count] = [roomFor(type, 0), sizeOf(chunks)];
      const deflater = isDeflated ? deflaterOf(count * empty.BYTES_PER_ELEMENT, sizeOf(box.shape) / count) : undefined;
      const stored = written.get(variable) ?? [];
      written.set(variable, stored);
      forEachChunk(box, chunks, (cell) => {
        const store = (bytes: Uint8Array) =>
          stored.push({ first: cell.first, offset: append(bytes), size: bytes.length });
        const isInside = chunks.every((length, axis) => cell.first[axis] + length <= box.first[axis] + box.shape[axis]);
        const isAsStored = !deflater && isInside && numbers.constructor === empty.constructor;
        const start = isAsStored ? startWithin(cell, box) : undefined;
        const values = start === undefined ? roomFor(type, count) : numbers.subarray(start, start + count);
        if (start === undefined) copyOverlap({ ...box, data: numbers }, { ...cell, data: values });
        if (deflater) return deflater.add(values, store);
        store(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
        if (start === undefined) release([values.buffer as ArrayBuffer]);
      });
      deflater?.finish();
    },
    finish() {
      const change = (at: number, value: number, [start, stop]: Message["checked"]) => {
        viewOf(head).setBigUint64(at, BigInt(value), true);
        viewOf(head).setUint32(stop, checksumOf(head.subarray(start, stop)), true);
      };
      for (const [variable, stored] of written) {
        const { header, chunks } = datasetOf(variable);
        const { bytes, root } = indexOf(stored, chunks, roomFor(variable.type as NumberType, 0).BYTES_PER_ELEMENT, end);
        append(bytes);
        const { at, checked } = layoutMessage(memorySource(head), header) as Message;
        change(at + INDEX_AT, root, checked);
      }
      change(LENGTH_AT, end, [0, CHECKSUM_AT]);
      sink.put(0, head);
    },
  };
}

/** HDF5's checksum, which is Bob Jenkins's lookup3: three words are stirred after every 12 bytes, and otherwise after the last. */
function checksumOf(bytes: Uint8Array): number {
  const words = new Int32Array(3 * Math.ceil(bytes.length / 12));
  new Uint8Array(words.buffer).set(bytes);
  const state = new Int32Array(3).fill(0xdeadbeef + bytes.length);
  const turned = (word: number, bits: number) => (word << bits) | (word >>> (32 - bits));
  for (let at = 0; at < words.length; at += 3) {
    for (let i = 0; i < 3; i++) state[i] += words[at + i];
    if (at + 3 === words.length) break;
    for (const [step, bits] of [4, 6, 8, 16, 19, 4].entries()) {
      const [own, next, last] = [step % 3, (step + 1) % 3, (step + 2) % 3];
      state[own] = (state[own] - state[last]) ^ turned(state[last], bits);
      state[last] += state[next];
    }
  }
  for (const [step, bits] of [14, 11, 25, 16, 4, 14, 24].entries()) {
    const [own, last] = [(step + 2) % 3, (step + 1) % 3];
    state[own] = (state[own] ^ state[last]) - turned(state[last], bits);
  }
  return state[2] >>> 0;
}

// The index of a dataset's chunks, as NetCDF writes it: a version 1 B-tree. A node has a head, and then keys with an address between
// each two. A key is a chunk's size, its mask of skipped filters, and its first index with one more 0.
import { concat, latin1, peek, type Source, take, viewOf } from "../bytes/source.js";
import { long } from "./hdf5-layout.js";

const SIGNATURE = "TREE\x01";
const HEAD_BYTES = 24;
const MOST_CHILDREN = 64;
const MOST_LEVELS = 64;

const entryBytesOf = (rank: number) => 8 + 8 * (rank + 1) + 8;

export interface StoredChunk {
  first: number[];
  offset: number;
  size: number;
}

/** Finds the chunk that starts at an index. It gives null for one that was never written, and undefined if it cannot tell. */
export function chunkFinder(source: Source, root: number, rank: number) {
  const entryBytes = entryBytesOf(rank);
  const path: { address: number; level: number; entries: DataView }[] = [];
  return (first: number[]): StoredChunk | null | undefined => {
    for (let address = root, depth = 0; depth < MOST_LEVELS; depth++) {
      if (path[depth]?.address !== address) {
        const head = peek(source, address, HEAD_BYTES);
        if (head.length < HEAD_BYTES || latin1(head.subarray(0, 5)) !== SIGNATURE) return undefined;
        const bytes = viewOf(head).getUint16(6, true) * entryBytes;
        const entries = viewOf(take(source, address + HEAD_BYTES, bytes, "an index of chunks"));
        path[depth] = { address, level: head[5], entries };
      }
      const { level, entries } = path[depth];
      const order = (at: number) =>
        first.reduce((sign, index, axis) => sign || long(entries, at + 8 + 8 * axis) - index, 0);
      let [low, high] = [0, entries.byteLength / entryBytes];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (order(middle * entryBytes) > 0) high = middle;
        else low = middle + 1;
      }
      const at = (low - 1) * entryBytes;
      if (low === 0 || (level === 0 && order(at) !== 0)) return null;
      address = long(entries, at + entryBytes - 8);
      if (level > 0) continue;
      return entries.getUint32(at + 4, true)
        ? undefined
        : { first, offset: address, size: entries.getUint32(at, true) };
    }
    return undefined;
  };
}

/** The nodes of an index that will lie at `offset`, and the address of its root. `width` is the bytes of a sample. */
export function indexOf(
  stored: readonly StoredChunk[],
  chunks: readonly number[],
  width: number,
  offset: number,
): { bytes: Uint8Array; root: number } {
  const entryBytes = entryBytesOf(chunks.length);
  const nodeBytes = HEAD_BYTES + (MOST_CHILDREN + 1) * entryBytes - 8;
  let children = [...stored].sort((a, b) => a.first.reduce((sign, index, axis) => sign || index - b.first[axis], 0));
  const past = [...children[children.length - 1].first.map((index, axis) => index + chunks[axis]), width];
  const nodes: Uint8Array[] = [];
  for (let level = 0; level === 0 || children.length > 1; level++) {
    const parents: StoredChunk[] = [];
    for (let start = 0; start < children.length; start += MOST_CHILDREN) {
      const node = new Uint8Array(nodeBytes);
      const [view, address] = [viewOf(node), offset + nodes.length * nodeBytes];
      const put = (at: number, value: number) => view.setBigInt64(at, BigInt(value), true);
      const count = Math.min(MOST_CHILDREN, children.length - start);
      node.set([...new TextEncoder().encode(SIGNATURE), level, count]);
      put(8, start > 0 ? address - nodeBytes : -1);
      put(16, start + count < children.length ? address + nodeBytes : -1);
      for (let child = 0, at = HEAD_BYTES; child <= count; child++, at += entryBytes) {
        const { first, size, offset: own } = children[start + child] ?? { first: past, size: 0 };
        put(at, size);
        for (const [axis, index] of first.entries()) put(at + 8 + 8 * axis, index);
        if (child < count) put(at + entryBytes - 8, own);
      }
      nodes.push(node);
      parents.push({ ...children[start], offset: address });
    }
    children = parents;
  }
  return { bytes: concat(nodes), root: children[0].offset };
}

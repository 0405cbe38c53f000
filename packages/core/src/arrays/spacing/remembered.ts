// What has been found out about a long axis is kept for the next call. Its owner may edit it in place, so a checksum goes with it.

/** A shorter axis is as quickly looked at again. */
const LONG = 256;

interface Notes {
  checksum: string;
  facts: Map<unknown, unknown>;
}

const notes = new WeakMap<Float64Array, Notes>();

/** `find`, which then runs once for as long as an array holds the same coordinates. Callers must not change what it gives. */
export function remembered<Fact>(find: (coords: Float64Array) => Fact): (coords: Float64Array) => Fact {
  return (coords) => {
    if (coords.length < LONG) return find(coords);
    const checksum = checksumOf(coords);
    if (notes.get(coords)?.checksum !== checksum) notes.set(coords, { checksum, facts: new Map() });
    const { facts } = notes.get(coords) as Notes;
    if (!facts.has(find)) facts.set(find, find(coords));
    return facts.get(find) as Fact;
  };
}

/**
 * Hashes of the bits, in lanes that do not wait for each other. A change to one coordinate always shows. The shift brings high
 * bits down, or two changes of sign would cancel.
 */
export function checksumOf(coords: Float64Array): string {
  const words = new Int32Array(coords.buffer, coords.byteOffset, 2 * coords.length);
  const factor = 0x2c9277b5;
  let [a, b, c, d] = [0, 0, 0, 0];
  for (let i = 3; i < words.length; i += 4) {
    a = (Math.imul(a ^ (a >>> 15), factor) + words[i - 3]) | 0;
    b = (Math.imul(b ^ (b >>> 15), factor) + words[i - 2]) | 0;
    c = (Math.imul(c ^ (c >>> 15), factor) + words[i - 1]) | 0;
    d = (Math.imul(d ^ (d >>> 15), factor) + words[i]) | 0;
  }
  return [a, b, c, d, coords.length, coords.at(-1)].join();
}

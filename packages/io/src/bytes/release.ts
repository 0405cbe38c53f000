/** A buffer of up to this size may be Node's shared pool, and is not worth a message. */
const LEAST_BYTES = 2 ** 16;

let closed: InstanceType<typeof MessageChannel>["port1"] | undefined;

/** The buffers of those among these things that are arrays. */
export function buffersOf(things: readonly unknown[]): ArrayBuffer[] {
  return [...new Set((things as { data?: { buffer?: ArrayBuffer } }[]).flatMap((part) => part?.data?.buffer ?? []))];
}

/**
 * Frees buffers now. The garbage collector would let each thread pile up over 100 MB of them first. A message to a closed
 * port is dropped, with whatever it transfers.
 */
export function release(buffers: ArrayBuffer[]): void {
  const large = buffers.filter(({ byteLength }) => byteLength > LEAST_BYTES);
  // An embedded V8 has no ports.
  if (large.length === 0 || typeof MessageChannel === "undefined") return;
  if (!closed) {
    closed = new MessageChannel().port1;
    closed.close();
  }
  closed.postMessage(null, large);
}

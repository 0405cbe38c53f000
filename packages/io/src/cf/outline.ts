import { sizeOf, warn } from "@nanvolve/core/internal";
import type { Outline } from "../contents/format.js";
import type { Variable } from "../contents/variables.js";
import { type Layout, layoutOf } from "./layout.js";

/** Unless the outline gives them, the arrays get chunks of at most `chunkSamples`. */
export function layoutFor(outline: Outline, chunkSamples = 2 ** 18): Layout {
  if (Array.isArray(outline.beam))
    warn("beams-dropped", "the beam of each plane has no place in this format", "write FITS to keep them");
  const extras = outline.extras.map(({ name, unit, data }) => ({
    name,
    unit,
    isFloat32: data.BYTES_PER_ELEMENT === 4,
  }));
  const layout = layoutOf(outline, outline.isFloat32, extras);
  const asked = outline.chunks?.map((length, axis) => Math.min(length, outline.shape[axis]));
  for (const array of layout.arrays)
    array.chunks = asked ? layout.place({ first: [], shape: asked }).shape : chunksFor(array.shape, chunkSamples);
  return layout;
}

/** A block of up to `count` whole chunks. */
export function blockOf({ shape, chunks = shape }: Variable, count: number): number[] {
  const counts = chunksFor(
    shape.map((length, axis) => Math.ceil(length / chunks[axis])),
    count,
  );
  return chunks.map((length, axis) => length * counts[axis]);
}

/** Chunks of at most this many samples: tiles of the last two axes, and as many of their planes as then fit. */
function chunksFor(shape: readonly number[], samples: number): number[] {
  const chunks = shape.map(() => 1);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const room = Math.floor(samples / sizeOf(chunks));
    const isTiled = axis === shape.length - 1 && axis > 0;
    const most = isTiled ? Math.max(Math.floor(Math.sqrt(room)), Math.floor(room / shape[axis - 1])) : room;
    // Equal parts leave the least of the last chunk empty.
    chunks[axis] = Math.ceil(shape[axis] / Math.ceil(shape[axis] / Math.max(1, most)));
  }
  return chunks;
}

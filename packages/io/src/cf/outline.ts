import { sizeOf } from "@nanvolve/core/internal";
import type { Encoder } from "../contents/format.js";
import type { Outline } from "../contents/output.js";
import type { ArrayWriter, FolderSink, Sink } from "../contents/stored.js";
import type { DatasetWriter } from "../contents/structure.js";
import type { Variable } from "../contents/variables.js";
import { markAttributes } from "./attributes.js";
import { layoutOf } from "./layout.js";

/** One array and its extras, as a file of variables. */
export function datasetWriter(encoder: Encoder, outline: Outline, sink: Sink | FolderSink): ArrayWriter {
  const { globals, companions, arrays, place } = layoutOf(outline, outline.isFloat32, outline.extras);
  const model = outline.source?.cf?.variable;
  const asked = outline.chunks?.map((length, axis) => Math.min(length, outline.shape[axis]));
  for (const array of arrays) {
    array.chunks = asked ? place({ first: [], shape: asked }).shape : chunksFor(array.shape);
    array.compression = model?.compression;
  }
  Object.assign(arrays[0].attributes, markAttributes(outline.marks));
  const variables = [...companions, ...arrays.slice(1), arrays[0]];
  const structure = {
    groups: [["", globals] as [string, typeof globals]],
    variables,
    unlimited: unlimitedOf(model ? [model] : []),
    model,
  };
  const writer = encoder.dataset?.(structure, sink) as DatasetWriter;
  const axes = place({ first: [], shape: outline.shape.map((_, axis) => -1 - axis) }).shape;
  return {
    chunks: writer.blockOf?.(arrays[0])?.filter((_, dimension) => axes[dimension] < 0),
    write: (box, data, array = 0) => writer.write(arrays[array], place(box), data),
    finish: () => writer.finish(),
  };
}

export const unlimitedOf = (variables: readonly Variable[]) => [
  ...new Set(
    variables.flatMap(({ dimensions, unlimited }) => dimensions.filter((name, axis) => name && unlimited?.[axis])),
  ),
];

/** A block of up to `count` whole chunks. */
export function blockOf({ shape, chunks = shape }: Variable, count: number): number[] {
  const counts = chunksFor(
    shape.map((length, axis) => Math.ceil(length / chunks[axis])),
    count,
  );
  return chunks.map((length, axis) => length * counts[axis]);
}

/** Chunks of at most this many samples: tiles of the last two axes, and as many of their planes as then fit. */
export function chunksFor(given: readonly number[], samples = 2 ** 18): number[] {
  const shape = given.map((length) => Math.max(1, length));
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

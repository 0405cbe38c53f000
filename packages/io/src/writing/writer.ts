// Any encoder as a writer of boxes.
import { sizeOf } from "@nanvolve/core/internal";
import { gathering } from "../bytes/boxes.js";
import { datasetWriter } from "../cf/outline.js";
import type { Encoder } from "../contents/format.js";
import type { Outline, Output } from "../contents/output.js";
import { type ArrayWriter, type FolderSink, type Sink, wholeBox } from "../contents/stored.js";

const ownWriter = (encoder: Encoder, outline: Outline, sink: Sink | FolderSink) =>
  encoder.dataset ? datasetWriter(encoder, outline, sink) : encoder.writer?.(outline, sink as Sink);

/** A format that takes no boxes has the arrays gathered in memory first. */
export function writerFor(encoder: Encoder, outline: Outline, sink: Sink | FolderSink): ArrayWriter {
  const boxes = ownWriter(encoder, outline, sink);
  if (boxes) return boxes;
  const arrays = [outline.isFloat32, ...outline.extras.map(({ type }) => type === "f4")].map((isFloat32) =>
    gathering(outline.shape, isFloat32),
  );
  return {
    isInMemory: true,
    write: (box, data, array = 0) => arrays[array].write(box, data),
    finish() {
      const extras = outline.extras.map((extra, index) => ({ ...extra, data: arrays[index + 1].data() }));
      (sink as Sink).put(0, encoder.encode?.({ ...outline, data: arrays[0].data(), extras }) as Uint8Array);
    },
  };
}

/** Writes arrays that are at hand. */
export function writeWhole(encoder: Encoder, output: Output, sink: Sink | FolderSink): void {
  const writer = ownWriter(encoder, output, sink);
  if (!writer) {
    (sink as Sink).put(0, encoder.encode?.(output) as Uint8Array);
    return;
  }
  for (const [index, { data }] of [output, ...output.extras].entries())
    writer.write(wholeBox(output.shape), data, index);
  writer.finish();
}

export const bytesOfSamples = ({ shape, isFloat32, extras }: Outline) =>
  sizeOf(shape) * extras.reduce((sum, { type }) => sum + Number(type[1]), isFloat32 ? 4 : 8);

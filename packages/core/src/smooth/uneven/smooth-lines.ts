import { sizeOf } from "../../arrays/shape.js";
import { defaultBackend } from "../../engine/backends/choice.js";
import { exactly } from "./exact.js";
import { smoothInPieces } from "./pieces.js";
import { segmentsOf } from "./segments.js";
import type { LineTask } from "./task.js";

/** Writes the task's outputs, in the quickest way that its kernel allows. */
export function smoothLines(task: LineTask): void {
  const { nodes, weighting, block, axis, options } = task;
  if (nodes.start === nodes.end) return;
  const loops = weighting.shape && defaultBackend().lineLoops?.();
  if (weighting.shape && loops) {
    smoothInPieces(task, weighting.shape, loops);
    loops.close();
    return;
  }
  const { shape } = block.values;
  for (const segment of segmentsOf(nodes, weighting)) {
    const exact = exactly(task, segment);
    for (let line = 0; line < sizeOf(shape) / shape[axis]; line++) exact(line, () => true);
    options.onProgress?.((segment.offset - nodes.offset + segment.end - nodes.start) / (nodes.end - nodes.start));
  }
}

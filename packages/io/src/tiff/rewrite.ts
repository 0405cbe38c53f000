// A TIFF that holds several arrays, again. Those that are not replaced are copied.
import type { Extra, Outline } from "../contents/output.js";
import type { FileParts } from "../contents/parts.js";
import type { Change, Rewriter } from "../contents/rewriting.js";
import type { Box, Sink, StoredArray } from "../contents/stored.js";
import { tiffWriter } from "./write.js";

/** The first change is the main array's. `boxesOf` cuts an array into pieces that are small enough to hold. */
export function rewriteTiff(
  file: FileParts,
  changes: readonly Change[],
  sink: Sink,
  boxesOf: (array: StoredArray) => Iterable<Box>,
): Rewriter {
  const outlines = changes.map(({ outline }) => outline());
  const asExtra = ({ name, unit }: Pick<Outline, "name" | "unit">, part: number): Extra => ({
    name,
    unit,
    type: "f8",
    part,
  });
  const made = outlines.map((outline, index) => [asExtra(outline, changes[index].part), ...outline.extras]);
  const gone = [...made.flat().map(({ part }) => part), ...changes.flatMap(({ dropped }) => dropped)];
  const kept = file.parts.map(asExtra).filter(({ part }) => !gone.includes(part));
  const arrays = [...made.flat(), ...kept];
  const writer = tiffWriter({ ...outlines[0], extras: arrays.slice(1) }, sink);
  return {
    writers: made.map((own) => ({
      chunks: writer.chunks,
      write: (box, data, array = 0) => writer.write(box, data, arrays.indexOf(own[array])),
    })),
    copied: kept.map(({ name }) => name),
    leftOut: [],
    *complete() {
      for (const extra of kept) {
        const stored = file.open(extra.part as number);
        for (const box of boxesOf(stored)) yield writer.write(box, stored.read(box), arrays.indexOf(extra));
      }
      writer.finish();
    },
  };
}

// Hands a file's boxes to the HDF5 library, which runs as a task.
import { sizeOf } from "@nanvolve/core/internal";
import { copyOverlap, forEachChunk, overlapOf } from "../bytes/boxes.js";
import { roomFor, typedAs } from "../bytes/numbers.js";
import { blockOf } from "../cf/outline.js";
import type { Sink } from "../contents/stored.js";
import type { DatasetWriter, Structure } from "../contents/structure.js";
import type { NumberType } from "../contents/variables.js";
import { giving, tasksOf } from "../libraries/tasks.js";
import type { Piece } from "./hdf5-write.js";

const hdf5 = tasksOf<typeof import("./hdf5-tasks.js")>("HDF5");

/** Samples are copied to the library's thread about this many at a time. */
const SENT_SAMPLES = 2 ** 21;

export function hdf5Writer(structure: Structure, sink: Sink): DatasetWriter {
  // Another thread cannot reach a sink in memory, so there the library makes the whole file at once.
  const paths = sink.descriptor === undefined ? undefined : hdf5.create(sink, structure);
  let [waiting, samples, isSending]: [Piece[], number, boolean] = [[], 0, false];
  const send = () => {
    isSending = true;
    try {
      if (waiting.length > 0)
        hdf5.write(
          sink,
          giving(
            waiting,
            waiting.map(({ data }) => data),
          ),
        );
    } finally {
      [waiting, samples, isSending] = [[], 0, false];
    }
  };
  return {
    // A compressed chunk that is written twice takes room twice.
    blockOf: ({ compression, chunks }) => compression && chunks,
    write(variable, box, data) {
      const [type, chunks] = [variable.type as NumberType, variable.chunks as number[]];
      const number = structure.variables.indexOf(variable);
      const numbers = type[0] === "f" ? data : typedAs(type, data);
      forEachChunk(box, blockOf(variable, Math.max(1, SENT_SAMPLES / sizeOf(chunks))), (cell) => {
        const part = overlapOf(cell, box);
        const values = roomFor(type, sizeOf(part.shape));
        copyOverlap({ ...box, data: numbers }, { ...part, data: values });
        waiting.push({ path: paths?.[number] ?? String(number), type, chunks, box: part, data: values });
        samples += values.length;
        if (paths && 2 * samples > SENT_SAMPLES) send();
      });
    },
    finish: () => (paths ? send() : sink.put(0, hdf5.encode(structure, waiting))),
    // A notebook's interrupt leaves the thread writing. One more task waits for it, before the descriptor is closed.
    close() {
      if (isSending) hdf5.start();
    },
  };
}

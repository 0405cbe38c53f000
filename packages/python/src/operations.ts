// All that Python can ask for.
import { explain, kernels, type NdArray } from "@nanvolve/core";
import {
  type BlockSamples,
  type Halo,
  inputRangeOf,
  inputsOf,
  type Run,
  smoothBlock,
  toView,
  withWarnings,
} from "@nanvolve/core/internal";
import { astropyConvolve } from "./astropy/direct.js";
import { astropyConvolveFft } from "./astropy/fft.js";
import { descriptionsOf } from "./descriptions.js";
import { type Job, partsOf, planJob, samplesOf } from "./job.js";

/** An array that is worked on in blocks. */
interface Whole {
  job: Job;
  shape: number[];
  companions: string[];
}

/** A block along one axis: its outputs, and the samples that they need. */
interface ChunkRange {
  first: number;
  count: number;
  inputFirst: number;
  runs: Run[];
}

export const OPERATIONS = {
  backend: () => explain([0], [1]).backend,

  kernelNames: () => Object.keys(kernels),

  kernel: ({ name, parameters }: { name: keyof typeof kernels; parameters: unknown[] }) =>
    (kernels[name] as (...parameters: unknown[]) => NdArray)(...parameters),

  /** `room` is memory for the result that has been used before, which is quicker to fill than new memory. */
  whole(
    { job, inputs, room }: { job: Job; inputs: BlockSamples; room: NdArray | null },
    onProgress: (done: number) => void,
  ) {
    const { values, ...companions } = inputs;
    const planned = planJob(job, values.shape, Object.keys(companions), room ?? undefined);
    const origin = values.shape.map(() => 0);
    const result = planned.run(inputsOf(toView(values, "data"), samplesOf(job, inputs)), origin, onProgress);
    return { arrays: partsOf(result), descriptions: job.dataArray && descriptionsOf(planned, job.dataArray.attrs) };
  },

  /** The blocks along each axis of an array with these chunks. */
  plan({ job, shape, companions, chunks }: Whole & { chunks: number[][] }) {
    const planned = planJob(job, shape, companions);
    const blocks = planned.halo().map((halo, axis) => spansOf(halo, shape[axis], chunks[axis]));
    return {
      blocks,
      parts: planned.parts,
      descriptions: job.dataArray && descriptionsOf(planned, job.dataArray.attrs),
    };
  },

  block({ job, shape, companions, inputs, spans }: Whole & { inputs: BlockSamples; spans: ChunkRange[] }) {
    // The user has had the plan's own warnings.
    const planned = withWarnings(
      () => {},
      () => planJob(job, shape, companions),
    );
    const block = { first: spans.map(({ first }) => first), shape: spans.map(({ count }) => count) };
    const inputFirst = spans.map((span) => span.inputFirst);
    return partsOf(smoothBlock(planned, samplesOf(job, inputs), inputFirst, block));
  },

  astropyConvolve,
  astropyConvolveFft,
};

/** A block for each chunk that is not empty; or one for all, if each would need the whole axis. */
function spansOf(halo: Halo, length: number, chunks: number[]): ChunkRange[] {
  let next = 0;
  const spanOf = (first: number, count: number): ChunkRange => {
    const { first: inputFirst, runs } = inputRangeOf(halo, length, first, count);
    return { first, count, inputFirst, runs };
  };
  const spans = chunks.filter(Boolean).map((count) => {
    next += count;
    return spanOf(next - count, count);
  });
  return spans.every(({ runs }) => runs[0][1] === length) ? [spanOf(0, length)] : spans;
}

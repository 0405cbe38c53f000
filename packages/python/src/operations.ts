// All that Python can ask for.
import { commonBeam, explain, kernels, type LabelledArray, type NdArray } from "@nanvolve/core";
import { gather, type Run, sizeOf, toView, withWarnings } from "@nanvolve/core/internal";
import { blankFlagged, labelsOfObject, type PythonObject } from "@nanvolve/io/internal";
import { astropyConvolve } from "./astropy/direct.js";
import { astropyConvolveFft } from "./astropy/fft.js";
import { revived } from "./exchange/options.js";
import type { Exchange } from "./exchange/wire.js";
import { layOut, spansOfChunks } from "./jobs/axis-blocks.js";
import { endFile, startFile } from "./jobs/file.js";
import { type JobRequest, openJob } from "./jobs/job.js";
import type { BlockRequest, Task } from "./jobs/task.js";

/** The job whose blocks this isolate is given. */
let job: Task[] = [];

export function closeJob(): void {
  job = [];
}

const voidOf = (tasks: Task[]) => tasks.flatMap((task) => task.void);

const partsOf = ({ source }: Task) => ({ inputs: source.inputs, errors: source.errors?.part });

export const OPERATIONS = {
  backend: () => explain([0], [1]).backend,

  kernelNames: () => Object.keys(kernels),

  kernel: ({ name, parameters }: { name: keyof typeof kernels; parameters: unknown[] }) =>
    (kernels[name] as (...parameters: unknown[]) => NdArray)(...(revived(parameters) as unknown[])),

  /** Its header has the pixel scale, if the images state one. */
  matching({ parameters }: { parameters: unknown[] }) {
    const { header, ...taps }: NdArray & { header?: object } = kernels.matching(
      ...(revived(parameters) as Parameters<typeof kernels.matching>),
    );
    return { taps, header };
  },

  commonBeam: (items: { beam?: unknown; object?: PythonObject }[]) =>
    commonBeam(items.map(({ beam, object }) => (object ? labelsOfObject(object, "arrays") : beam) as LabelledArray)),

  /** A job that is small enough to come with all its samples. */
  whole(request: { job: JobRequest; samples: NdArray[]; given: BlockRequest["given"] }, exchange: Exchange) {
    const tasks = openJob(request.job);
    const results = tasks.map((task) => {
      const parts = task.source.inputs.map((part) => request.samples[part]);
      return task.run({ first: task.shape.map(() => 0), parts, given: request.given }, exchange);
    });
    const gone = voidOf(tasks);
    const done = tasks.map((task, index) => {
      const { arrays, flags } = results[index];
      return {
        ...partsOf(task),
        arrays,
        outputs: task.outcomes(
          gone,
          flags.map(({ count }) => count),
        ),
      };
    });
    return { tasks: done, void: gone };
  },

  /** Plans a job, and cuts each task into blocks: along its `chunks` if it is lazy. */
  open({ job: request, chunks, cores }: { job: JobRequest; chunks: Record<number, number[][]>; cores: number }) {
    job = openJob(request);
    const gone = voidOf(job);
    let threads = cores;
    const tasks = job.map((task) => {
      task.work.check?.();
      const [reaches, lazy] = [task.reaches(), chunks[task.source.part]];
      const inputs = task.source.inputs.length + Object.keys(request.perSample).length;
      const layout = lazy
        ? { spans: reaches.map((reach, axis) => spansOfChunks(reach, lazy[axis])), threads }
        : layOut(reaches, cores, task.type === "float32" ? 4 : 8, (shape) => task.bytesOf(shape, inputs));
      threads = Math.min(threads, layout.threads);
      return { ...partsOf(task), type: task.type, spans: layout.spans, outputs: task.outcomes(gone) };
    });
    return { tasks, threads, void: gone };
  },

  /** The same in another isolate. The user has had its warnings. */
  reopen(request: JobRequest) {
    job = withWarnings(
      () => {},
      () => openJob(request),
    );
  },

  /** `own` is each block's part outside its halo. */
  blocks: (blocks: (BlockRequest & { task: number; own: Run[] })[], exchange: Exchange) =>
    blocks.map((block) => {
      const task = job[block.task];
      const { arrays, flags } = task.run(block, exchange);
      const { shape } = block.parts[0];
      const counts = flags.map(({ values, count }, index) => {
        if (count === 0 || values.length !== sizeOf(shape)) return count;
        const own = gather(
          toView({ data: values, shape }, "flags"),
          block.own.map((run) => [run]),
        );
        return blankFlagged(own, task.source.measurement.attending.flags[index].rule);
      });
      return { arrays, counts };
    }),

  /** Each task's outputs, now that its flags have been counted. */
  outcomes: (counts: number[][]) => job.map((task, index) => task.outcomes(voidOf(job), counts[index])),

  startFile,
  endFile,

  astropyConvolve: (request: Sent, exchange: Exchange) => astropyConvolve(withOptions(request), exchange),
  astropyConvolveFft: (request: Sent) => astropyConvolveFft(withOptions(request)),
};

type Sent = { options: unknown };

const withOptions = (request: Sent) => ({ ...request, options: revived(request.options) }) as never;

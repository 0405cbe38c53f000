// All that Python can ask for.
import { commonBeam, explain, kernels, type LabelledArray, type NdArray } from "@nanvolve/core";
import { gather, ReportedError, type Run, reportOf, sizeOf, toView } from "@nanvolve/core/internal";
import { blankFlagged, labelsOfObject, type PythonObject } from "@nanvolve/io/internal";
import { astropyConvolve } from "./astropy/direct.js";
import { astropyConvolveFft } from "./astropy/fft.js";
import { revived } from "./exchange/options.js";
import type { Exchange } from "./exchange/wire.js";
import { currentPlan, currentTasks } from "./jobs/current.js";
import { endFile, startFile } from "./jobs/file.js";
import { layOut, slabsOfChunks } from "./jobs/slabs.js";
import type { BlockRequest } from "./jobs/task.js";

/** The samples of a column that need not be cut into blocks. */
const MOST_UNCUT = 2 ** 19;

/** The nanoseconds of work beyond which blocks for several threads repay their cost. */
const MOST_ALONE = 1.5e6;

interface Whole {
  samples: NdArray[];
  given: BlockRequest["given"];
  mayBeCut: boolean;
}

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

  /** A job that is small enough to come with all its samples. If it `mayBeCut`, one that proves costly is refused. */
  whole({ samples, given, mayBeCut }: Whole, exchange: Exchange) {
    const tasks = currentTasks();
    const foresee = (nanoseconds: number) => {
      if (tasks.length * nanoseconds > MOST_ALONE) throw new ReportedError(reportOf("costly", "send blocks", []));
    };
    const results = tasks.map((task) => {
      const parts = task.source.inputs.map((part) => samples[part]);
      return task.run({ first: task.shape.map(() => 0), parts, given }, exchange, mayBeCut ? foresee : undefined);
    });
    const plan = currentPlan(results.map(({ flags }) => flags.map(({ count }) => count)));
    return { arrays: results.map(({ arrays }) => arrays), plan };
  },

  plan: () => void currentTasks(),

  /** Cuts each task into blocks: along its `chunks` if it is lazy. */
  layOut({ chunks, cores }: { chunks: Record<number, number[][]>; cores: number }) {
    const tasks = currentTasks();
    const layouts = tasks.map((task) => {
      task.work.check?.();
      const lazy = chunks[task.source.part];
      if (lazy) return { slabs: task.reaches().map((reach, axis) => slabsOfChunks(reach, lazy[axis])), threads: cores };
      // Many short columns keep the threads busy as they are, which spares the search for their halo.
      const isWhole = tasks.length >= 2 * cores && sizeOf(task.shape) <= MOST_UNCUT;
      return layOut(task.reaches(isWhole), cores, task.type === "float32" ? 4 : 8, (shape) => task.bytesOf(shape));
    });
    const plan = currentPlan();
    return {
      ...plan,
      tasks: plan.tasks.map((task, i) => ({ ...task, type: tasks[i].type, slabs: layouts[i].slabs })),
      threads: layouts.reduce((least, { threads }) => Math.min(least, threads), cores),
    };
  },

  /** `own` is each block's part outside its halo. */
  blocks: (blocks: (BlockRequest & { task: number; own: Run[] })[], exchange: Exchange) =>
    blocks.map((block) => {
      const task = currentTasks()[block.task];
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
  outcomes: (counts: number[][]) => currentPlan(counts).tasks.map(({ outputs }) => outputs),

  startFile,
  endFile,

  astropyConvolve: (request: Sent, exchange: Exchange) => astropyConvolve(withOptions(request), exchange),
  astropyConvolveFft: (request: Sent) => astropyConvolveFft(withOptions(request)),
};

type Sent = { options: unknown };

const withOptions = (request: Sent) => ({ ...request, options: revived(request.options) }) as never;

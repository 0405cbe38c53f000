import type { NdArray } from "@nanvolve/core";
import { LivePress, planeInWords } from "@nanvolve/display/internal";
import { type Place, slicesOf } from "../model/display.js";
import { forPanel } from "../model/messages.js";
import { type Convolved, convolveStep } from "./convolving.js";
import { figureOf, thumbnailOf } from "./figures.js";
import { type Dataset, openInput } from "./opening.js";
import type { Input, Outcome, PreviewJob, PreviewOutcome, RunOptions, Task, WorkerRequest } from "./protocol.js";
import { saved } from "./saving.js";

/** Runs jobs, and remembers the last data, kernel file and result: a new stretch or slice convolves nothing. */
export class JobRunner {
  private readonly opened: Partial<Record<"data" | "kernel", { id: number; dataset: Dataset }>> = {};
  /** The results of the last task's steps. */
  private readonly steps: { key: string; convolved: Convolved }[] = [];
  private readonly presses: Partial<Record<Place, LivePress>> = {};

  async run(job: WorkerRequest, options: RunOptions): Promise<Outcome[WorkerRequest["kind"]]> {
    if (job.kind === "open") return (await this.open(job.role, job.input)).summary;
    if (job.kind === "preview") return this.preview(job, options).catch(reword);
    if (job.kind === "probe") return { readout: this.presses.large?.probe?.(...job.at) };
    const convolved = await this.convolve(job.task, options).catch(reword);
    if (job.kind === "encode") return saved(convolved, job, options);
    const taps = convolved.kernels[job.task.calls.findIndex(({ kernel }) => kernel?.from === "file")];
    return { taps: taps && nested(taps) };
  }

  private async preview(job: PreviewJob, options: RunOptions): Promise<PreviewOutcome> {
    const convolved = await this.convolve(job.task, options);
    const { data, report } = convolved;
    const kernel = convolved.kernels.at(-1);
    options.signal?.throwIfAborted();
    const { coords, axisInfo } = data.array;
    const slices = slicesOf(job.display, data.summary);
    const press = new LivePress(this.presses[job.place], { ...job.zoom, fitsColors: job.fitsColors });
    const figure = figureOf(convolved, job, press);
    this.presses[job.place] = press;
    return {
      ...report,
      slicePositions: data.summary.extras.map(({ axis, name }, i) =>
        name && coords && axisInfo ? planeInWords(axisInfo[axis], coords[axis], slices[i]) : "",
      ),
      figure,
      limits: press.limits,
      kernel:
        kernel && job.place === "panel"
          ? {
              shape: kernel.shape,
              sumsToZero: job.task.calls.at(-1)?.name === "convolve",
              thumbnail: thumbnailOf(kernel, data),
            }
          : undefined,
    };
  }

  private async open(role: "data" | "kernel", input: Input): Promise<Dataset> {
    const known = this.opened[role];
    if (known?.id === input.id) return known.dataset;
    const dataset = await openInput(input, role);
    this.opened[role] = { id: input.id, dataset };
    return dataset;
  }

  private async convolve(task: Task, options: RunOptions): Promise<Convolved> {
    const keys = task.calls.map((_, i) => JSON.stringify([task.data.id, task.kernel?.id, task.calls.slice(0, i + 1)]));
    // Let go first, so that no large result is held beside the one that replaces it.
    const stale = this.steps.findIndex(({ key }, i) => key !== keys[i]);
    if (stale >= 0) this.steps.length = stale;
    const data = await this.open("data", task.data);
    const kernelFile = task.kernel && (await this.open("kernel", task.kernel));
    for (let i = this.steps.length; i < keys.length; i++) {
      const convolved = await convolveStep(task.calls[i], [data, this.steps[i - 1]?.convolved], kernelFile, options);
      this.steps.push({ key: keys[i], convolved });
    }
    return this.steps[keys.length - 1].convolved;
  }
}

function reword(error: unknown): never {
  throw forPanel(error);
}

function nested({ data, shape }: NdArray): number[] | number[][] {
  if (shape.length === 1) return [...data];
  return Array.from({ length: shape[0] }, (_, row) => [...data.subarray(row * shape[1], (row + 1) * shape[1])]);
}

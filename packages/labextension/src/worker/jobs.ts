import type { NdArray } from "@nanvolve/core";
import { formatCoordinate } from "@nanvolve/core/internal";
import { LivePress } from "@nanvolve/display/internal";
import { encodeAsync } from "@nanvolve/io";
import { type Place, slicesOf } from "../model/display.js";
import { forPanel } from "../model/messages.js";
import { type Convolved, convolveTask, sumOf } from "./convolving.js";
import { figureOf, thumbnailOf } from "./figures.js";
import { type Dataset, openInput } from "./opening.js";
import type { Input, Job, Outcome, PreviewJob, PreviewOutcome, RunOptions, Task } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

/** Runs jobs, and remembers the last data, kernel file and result: a new stretch or slice convolves nothing. */
export class JobRunner {
  private readonly opened: Partial<Record<"data" | "kernel", { id: number; dataset: Dataset }>> = {};
  private last: { key: string; convolved: Convolved } | null = null;
  private readonly presses: Partial<Record<Place, LivePress>> = {};

  async run(job: Job, options: RunOptions): Promise<Outcome[Job["kind"]]> {
    if (job.kind === "open") return (await this.open(job.role, job.input)).summary;
    if (job.kind === "preview") return this.preview(job, options).catch(reword);
    if (job.kind === "probe") return { readout: this.presses.large?.probe?.(...job.at) };
    const { result, kernel } = await this.convolve(job.task, options).catch(reword);
    if (job.kind === "check") return { taps: job.task.kernel && kernel && nested(kernel) };
    const { variance } = result;
    const error = variance && { data: variance.data.map(Math.sqrt), shape: variance.shape };
    const extras = error && job.format !== "npy" ? { error } : undefined;
    const [bytes, warnings] = await collectWarnings(() => encodeAsync(result, { format: job.format, extras })).catch(
      (cause: Error) => {
        throw cause instanceof RangeError
          ? cause
          : new Error(`${forPanel(cause).message} Another ending in Save as may do.`);
      },
    );
    if (error && !extras)
      warnings.push("A .npy file has no room for the errors; to keep them, end the name in .csv or .fits.");
    return { bytes: new Blob([bytes]), warnings };
  }

  private async preview(job: PreviewJob, options: RunOptions): Promise<PreviewOutcome> {
    const convolved = await this.convolve(job.task, options);
    const { data, kernel, report } = convolved;
    options.signal?.throwIfAborted();
    const { coords, axisInfo } = data.array;
    const slices = slicesOf(job.display, data.summary);
    const press = new LivePress(this.presses[job.place], { ...job.zoom, fitsColors: job.fitsColors });
    const figure = figureOf(convolved, job, press);
    this.presses[job.place] = press;
    return {
      ...report,
      slicePositions: data.summary.extras.map(({ axis, name }, i) =>
        name && coords && axisInfo ? formatCoordinate(coords[axis][slices[i]], axisInfo[axis]) : "",
      ),
      figure,
      limits: press.limits,
      kernel:
        kernel && job.place === "panel"
          ? { shape: kernel.shape, sum: sumOf(kernel), thumbnail: thumbnailOf(kernel, data) }
          : undefined,
    };
  }

  private async open(role: "data" | "kernel", input: Input): Promise<Dataset> {
    const known = this.opened[role];
    if (known?.id === input.id) return known.dataset;
    const dataset = await openInput(input);
    this.opened[role] = { id: input.id, dataset };
    return dataset;
  }

  private async convolve(task: Task, options: RunOptions): Promise<Convolved> {
    const key = JSON.stringify([task.data.id, task.kernel?.id, task.call]);
    if (this.last?.key === key) return this.last.convolved;
    // Let go first, so that two large results are never held at once.
    this.last = null;
    const data = await this.open("data", task.data);
    const kernelFile = task.kernel && (await this.open("kernel", task.kernel));
    const convolved = await convolveTask(task.call, data, kernelFile, options);
    this.last = { key, convolved };
    return convolved;
  }
}

function reword(error: unknown): never {
  throw forPanel(error);
}

function nested({ data, shape }: NdArray): number[] | number[][] {
  if (shape.length === 1) return [...data];
  return Array.from({ length: shape[0] }, (_, row) => [...data.subarray(row * shape[1], (row + 1) * shape[1])]);
}

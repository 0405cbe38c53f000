import { LivePress } from "@nanvolve/display/internal";
import { encode } from "@nanvolve/io";
import { type Place, sliceOf } from "../model/display.js";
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
    if (job.kind === "preview") return this.preview(job, options);
    const { data, result } = await this.convolve(job.task, options);
    const [bytes, warnings] = await collectWarnings(() => encode(result, { format: job.format, like: data.array }));
    return { bytes: new Blob([bytes]), warnings };
  }

  private async preview(job: PreviewJob, options: RunOptions): Promise<PreviewOutcome> {
    const convolved = await this.convolve(job.task, options);
    const { data, kernel, report } = convolved;
    options.signal?.throwIfAborted();
    const { layout, x, shape } = data.summary;
    const press = new LivePress(this.presses[job.place]);
    this.presses[job.place] = press;
    return {
      ...report,
      slicePosition: layout === "cube" && x.name ? data.array.coords?.[0][sliceOf(job.display, shape)] : undefined,
      figure: figureOf(convolved, job, press),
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

// The jobs that this isolate knows. Each is planned once, however many blocks or arrays it then serves.
import { passOn, type Report, withWarnings } from "@nanvolve/core/internal";
import { type JobRequest, openJob } from "./job.js";
import type { Task } from "./task.js";

/** What was made once, with the warnings that it gave. */
interface Kept<Value> {
  value: Value;
  warnings: Report[];
}

type Plan = ReturnType<typeof planOf>;

/** Python numbers them, and so decides how many are kept. */
const jobs: { request: JobRequest; tasks?: Kept<Task[]>; plan?: Kept<Plan> }[] = [];
let chosen = 0;

export function setJob(number: number, request: JobRequest): void {
  jobs[number] = { request };
}

export function chooseJob(number: number): void {
  chosen = number;
}

export function forgetJobs(): void {
  jobs.length = 0;
}

function kept<Value>(make: () => Value): Kept<Value> {
  const warnings: Report[] = [];
  return { value: withWarnings((warning) => warnings.push(warning), make), warnings };
}

function current() {
  const job = jobs[chosen];
  job.tasks ??= kept(() => openJob(job.request));
  return job as typeof job & { tasks: Kept<Task[]> };
}

export const currentTasks = (): Task[] => current().tasks.value;

/** The plan, whose warnings are given again. `counts` has, for each task, the samples that its flags mark, if those are known. */
export function currentPlan(counts: number[][] = []): Plan {
  const job = current();
  const make = () => planOf(job.tasks.value, counts);
  // Flags differ from one array to the next.
  const varies = counts.some(({ length }) => length > 0);
  if (!varies) job.plan ??= kept(make);
  const { value, warnings } = (!varies && job.plan) || kept(make);
  job.tasks.warnings.forEach(passOn);
  warnings.forEach(passOn);
  return value;
}

/** What Python needs to put the result together. `void` has the parts of the object that no longer hold. */
function planOf(tasks: Task[], counts: number[][]) {
  const gone = tasks.flatMap((task) => task.void);
  const described = tasks.map((task, index) => ({
    inputs: task.source.inputs,
    errors: task.source.errors?.part,
    outputs: task.outcomes(gone, counts[index]),
  }));
  return { tasks: described, void: gone };
}

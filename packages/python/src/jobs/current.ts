// The job that this isolate works on. It is planned once, however many blocks or arrays it then serves.
import { passOn, type Report, withWarnings } from "@nanvolve/core/internal";
import { type JobRequest, openJob } from "./job.js";
import type { Task } from "./task.js";

/** What was made once, with the warnings that it gave. */
interface Kept<Value> {
  value: Value;
  warnings: Report[];
}

type Outcomes = ReturnType<Task["outcomes"]>[];

let job: { request: JobRequest; tasks?: Kept<Task[]>; outcomes?: Kept<Outcomes> } | undefined;

export function setJob(request: JobRequest | undefined): void {
  job = request && { request };
}

function kept<Value>(make: () => Value): Kept<Value> {
  const warnings: Report[] = [];
  return { value: withWarnings((warning) => warnings.push(warning), make), warnings };
}

function current() {
  if (!job) throw new Error("no job has been taken up");
  job.tasks ??= kept(() => openJob((job as { request: JobRequest }).request));
  return job as Required<Omit<typeof job, "outcomes">> & Pick<typeof job, "outcomes">;
}

export const currentTasks = (): Task[] => current().tasks.value;

/** The parts of the object that no longer hold. */
export const currentVoid = (): number[] => currentTasks().flatMap((task) => task.void);

/** Each task's outputs, with the plan's warnings. `counts` has, for each, the samples that its flags mark, if those are known. */
export function currentOutcomes(counts: number[][] = []): Outcomes {
  const own = current();
  const make = () => own.tasks.value.map((task, index) => task.outcomes(currentVoid(), counts[index]));
  // Flags differ from one array to the next, and so do the outputs of varconvolve.
  const varies = counts.some(({ length }) => length > 0) || own.request.call === "varconvolve";
  if (!varies) own.outcomes ??= kept(make);
  const { value, warnings } = (!varies && own.outcomes) || kept(make);
  for (const warning of [...own.tasks.warnings, ...warnings]) passOn(warning);
  return value;
}

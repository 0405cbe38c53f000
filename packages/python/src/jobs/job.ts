// One of Python's calls on one object: a task for each of the object's measurements that the call applies to.
import {
  ArgumentError,
  call as callToken,
  checkOptions,
  flag,
  literal,
  type OptionTable,
  option,
  optionsIn,
  ReportedError,
  reportOf,
  SHARED_OPTIONS,
  say,
} from "@nanvolve/core/internal";
import { chooseSmoothed, openObject, type PythonObject } from "@nanvolve/io/internal";
import { revived } from "../exchange/options.js";
import { READING, TABLES } from "../exchange/tables.js";
import { PLANNERS } from "./planners.js";
import { bySeries } from "./series.js";
import { type PerSample, Task } from "./task.js";
import type { Options, Planner, Work } from "./work.js";

export interface JobRequest {
  call: keyof typeof PLANNERS;
  object: PythonObject;
  options: unknown;
  /** The call's arguments besides the data and its options, such as a kernel. */
  operands: unknown;
  perSample: PerSample;
  /** That of the noise, where the data is a Result. */
  correlation: string | null;
}

export function openJob(request: JobRequest): Task[] {
  const { call, object, perSample, correlation } = request;
  const table: OptionTable = TABLES[call];
  const given = revived(request.options, table) as Options;
  for (const name in perSample) given[name] = 1;
  checkOptions(call, given, Object.keys(table));
  const reading = optionsIn(given, READING) as object;
  for (const [name, value] of Object.entries(reading)) table[name].check?.(name, value);
  const { clipped, threads, ...own } = given;
  for (const name in reading) delete own[name];
  if (threads !== undefined) SHARED_OPTIONS.threads.check?.("threads", threads);
  if (flag("clipped", clipped) && own.clip === undefined)
    throw new ArgumentError(
      "clipped",
      true,
      say`is ${literal(true)}, but nothing is clipped`,
      say`pass ${option("clip")} too`,
    );
  const options = Object.assign(own, revived(request.operands));

  if (object.by && object.by.length > 0 && !table.by)
    throw new ArgumentError("by", undefined, say`is not an option of ${callToken(call)}`, "take each series in turn");
  const opened = openObject(object, "data");
  const { series } = opened.form;
  const each = series ? bySeries(PLANNERS[call], series) : PLANNERS[call];
  const planner = object.form === "table" && call !== "varconvolve" ? sharedByColumns(each) : each;
  const plan = (part: number, more?: Options) =>
    new Task(opened, opened.open(part, reading), planner, { ...options, ...more }, perSample, correlation);
  if (object.main !== null) return [plan(object.main)];
  const { measurements, form } = opened;
  if (measurements.length === 0)
    throw new ReportedError(reportOf("no-measurements", "data has no array of measurements", ["pass one array"]));
  // A whole file's other measurements are copied, if they lack the axes that the call works on.
  const candidates = measurements.map((part) => ({
    shape: form.parts[part].shape,
    grid: object.form === "fits" ? undefined : String(object.parts[part].dimensions),
    labels: () => form.labelsOf(part),
    plan: () => plan(part).work,
  }));
  const asked = { ...options, ...(options.factor !== undefined && { box: 1 }) };
  const verdicts = object.form === "table" ? measurements.map(() => ({})) : chooseSmoothed(candidates, asked);
  const tasks = measurements.flatMap((part, index) => (verdicts[index] ? plan(part, verdicts[index]) : []));
  const errors = tasks.flatMap(({ source }) => source.errors?.part ?? []);
  if (new Set(errors).size < errors.length)
    throw new ArgumentError(
      "errors",
      given.errors,
      "cannot be the errors of several arrays",
      "pass one array with its errors",
    );
  return tasks;
}

/** A table's columns have the same coordinates, so those that have one unit and are alike in having errors need one plan. */
function sharedByColumns(planner: Planner): Planner {
  const plans = new Map<string, Work>();
  return (labels, options, isPlain) => {
    const key = `${options.variance} ${labels.unit}`;
    if (!plans.has(key)) plans.set(key, planner(labels, options, isPlain));
    return plans.get(key) as Work;
  };
}

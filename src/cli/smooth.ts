// `nanvolve smooth`
import { existsSync, mkdirSync } from "node:fs";
import { formatShape, withWarnings } from "@nanvolve/core/internal";
import { type SmoothFileOptions, smoothFile } from "@nanvolve/io";
import { type FilePlan, planSmoothFile } from "@nanvolve/io/internal-node";
import { drawResult } from "./figure.js";
import type { Flags } from "./flags.js";
import { complain, messageOf, warningsAbout } from "./messages.js";
import { filesNamedBy, smoothOptionsOf, withCommonBeam } from "./options.js";
import { type OutputFlags, type Task, tasksOf } from "./outputs.js";
import { ProgressBar } from "./progress.js";

type SmoothFlags = Flags & OutputFlags & { overwrite?: boolean; skipExisting?: boolean; dryRun?: boolean };

/** The status of a program that Ctrl-C has ended. */
const INTERRUPTED = 130;

/** Gives the exit status. A file that fails is reported, and the rest go on. */
export async function smoothFiles(inputs: string[], flags: SmoothFlags): Promise<number> {
  if (flags.overwrite && flags.skipExisting)
    throw new Error("--overwrite and --skip-existing contradict each other; leave one out");
  const tasks = tasksOf(inputs, flags, filesNamedBy(flags));
  const options = withWarnings(warningsAbout(inputs[0]), () => withCommonBeam(smoothOptionsOf(flags), inputs, flags));
  if (flags.outDir !== undefined && !flags.dryRun) mkdirSync(flags.outDir, { recursive: true });

  const stopping = new AbortController();
  // The first signal lets the draft be removed; a second ends the program at once.
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => stopping.abort());
  let failures = 0;
  for (const [index, task] of tasks.entries()) {
    const { input, output } = task;
    const bar = new ProgressBar(tasks.length > 1 ? `${index + 1}/${tasks.length} ${input}` : input);
    const own = { ...options, signal: stopping.signal, onProgress: bar.update };
    try {
      if (
        !(await withWarnings(
          warningsAbout(input, () => bar.clear()),
          () => runTask(task, own, flags, bar),
        ))
      )
        failures++;
    } catch (error) {
      bar.clear();
      complain(stopping.signal.aborted ? `${input}: interrupted; ${output} is as it was` : messageOf(error, input));
      failures++;
    } finally {
      bar.clear();
    }
    if (stopping.signal.aborted) return INTERRUPTED;
  }
  if (failures > 0 && tasks.length > 1) complain(`${failures} of ${tasks.length} files failed`);
  return failures > 0 ? 1 : 0;
}

/** False if the result was written but its figure was not. */
async function runTask(task: Task, options: SmoothFileOptions, flags: SmoothFlags, bar: ProgressBar): Promise<boolean> {
  const { input, output, plot } = task;
  if (flags.skipExisting && existsSync(output)) {
    console.log(`${input}: skipped, since ${output} exists`);
    if (plot !== undefined && !existsSync(plot) && !flags.dryRun) await drawResult(task, flags);
    return true;
  }
  checkRoom(task, flags);
  if (flags.dryRun) {
    console.log(describePlan(input, planSmoothFile(input, output, options)));
    return true;
  }
  const { files, history, smoothed } = await smoothFile(input, output, options);
  bar.clear();
  const drawn = await drawResult(task, flags, smoothed[0]).catch((error) =>
    complain(`${input}: the result is written, but not its figure: ${messageOf(error)}`),
  );
  const step = history.at(-1)?.replace(/^\w+: /, "");
  const names = smoothed.length > 0 ? `${listed(smoothed)}: ` : "";
  console.log(`${input} → ${[...files, ...(drawn ?? [])].join(", ")}: ${names}${step} (${bar.elapsed})`);
  return drawn !== undefined;
}

function checkRoom({ output, plot }: Task, { overwrite }: SmoothFlags): void {
  const taken = [output, plot].find((path) => path !== undefined && existsSync(path));
  if (taken && !overwrite)
    throw new Error(`${taken} already exists; pass --overwrite to replace it, or --skip-existing`);
}

const listed = (names: string[], most = 12) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");

function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["bytes", "kB", "MB", "GB", "TB"][power]}`;
}

function describePlan(input: string, plan: FilePlan): string {
  const { files, shape, history, widths, blocks, bytes, isInMemory } = plan;
  const parts = Object.entries({ smooths: plan.smoothed, copies: plan.copied, omits: plan.leftOut });
  const short = (value: number) => Number(value.toPrecision(4));
  const along = widths.map(
    ({ name, samples, value, unit }) => `${name} ${short(samples)} samples${unit ? ` (${short(value)} ${unit})` : ""}`,
  );
  return [
    `${input} → ${files.join(", ")}`,
    ...parts.flatMap(([verb, names]) => (names.length > 0 ? `  ${verb.padEnd(7)} ${listed(names, names.length)}` : [])),
    `  kernel  ${history.at(-1)?.replace(/^\w+: /, "")}`,
    ...(along.length > 0 ? [`  widths  ${along.join(", ")}`] : []),
    `  blocks  ${blocks.count} of ${formatShape(blocks.shape)}, ${formatShape(blocks.padded)} with the halo; ${formatBytes(blocks.bytes)} of memory each`,
    `  output  ${formatShape(shape)}, ${formatBytes(bytes)} before any compression${isInMemory ? "; its format is held whole in memory" : ""}`,
  ].join("\n");
}

// Where each input's result goes. All is checked before anything is written.

import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { COMPANION_NAMES } from "@nanvolve/core/internal";
import { besidePath } from "@nanvolve/io/internal-node";

export interface OutputFlags {
  out?: string;
  outDir?: string;
  format?: string;
  plot?: string;
}

export interface Task {
  input: string;
  output: string;
  plot?: string;
}

const EXTENSIONS: Record<string, string> = { netcdf: "nc", netcdf3: "nc", zarr2: "zarr", zarr3: "zarr", tiff: "tif" };
/** What a file that can only be read is written as. */
const WRITTEN_AS: [RegExp, string][] = [
  [/\.(h5|hdf5?|he5)$/i, ".nc"],
  [/(\.fits)?\.fz$/i, ".fits"],
  [/\.npz$/i, ".npy"],
  [/\.(png|asc)$/i, ".tif"],
  [/\.(ipac|tbl|jdx|rdb)$/i, ".csv"],
];

/** `others` are further files that are read, such as weights. */
export function tasksOf(inputs: string[], flags: OutputFlags, others: string[]): Task[] {
  const { out, outDir, plot } = flags;
  if ((out === undefined) === (outDir === undefined))
    throw new Error("say where the result goes with one of --out and --out-dir");
  if (out !== undefined && inputs.length > 1)
    throw new Error(`--out names one file, but there are ${inputs.length} inputs; use --out-dir`);
  const isExtension = /^\.?(png|svg)$/i.test(plot ?? "");
  if (plot !== undefined && !isExtension && !/\.(png|svg)$/i.test(plot))
    throw new Error(`--plot is "${plot}", but must end in .png or .svg`);
  if (plot !== undefined && !isExtension && inputs.length > 1)
    throw new Error(
      "--plot names one file, but there are several inputs; pass --plot png for a figure beside each result",
    );
  const tasks = inputs.map((input) => {
    const output = out ?? join(outDir as string, nameFor(basename(input), flags.format));
    return { input, output, plot: isExtension ? `${stemOf(output)}.${plot?.replace(".", "")}` : plot };
  });
  checkClashes(tasks, [...inputs, ...others]);
  return tasks;
}

const stemOf = (path: string) => path.replace(/(\.[a-z0-9]+)?(\.gz|\.fz)?\/?$/i, "");

function nameFor(name: string, format: string | undefined): string {
  if (format !== undefined) return `${stemOf(name)}.${EXTENSIONS[format] ?? format}`;
  const [pattern, extension] = WRITTEN_AS.find(([test]) => test.test(name)) ?? [];
  return pattern ? name.replace(pattern, extension as string) : name;
}

/** The path with every link followed, as far as it exists. */
function trueName(path: string): string {
  const whole = resolve(path);
  return existsSync(whole) ? realpathSync.native(whole) : join(trueName(dirname(whole)), basename(whole));
}

function identityOf(path: string): string {
  const stats = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  return stats ? `${stats.dev} ${stats.ino}` : trueName(path);
}

/** The files beside a result that `read` would take for its own. */
function sideFilesOf(output: string): string[] {
  return /\.npy(\.gz)?$/i.test(output) ? COMPANION_NAMES.map((name) => besidePath(output, name)) : [];
}

function checkClashes(tasks: Task[], inputs: string[]): void {
  const read = new Map(inputs.map((input) => [identityOf(input), input]));
  const names = inputs.map(trueName);
  const written = new Map<string, string>();
  for (const { input, output, plot } of tasks) {
    for (const path of [output, ...sideFilesOf(output), ...(plot === undefined ? [] : [plot])]) {
      const [identity, name] = [identityOf(path), trueName(path)];
      // A Zarr store is a folder, so one path may lie inside the other.
      const nested = inputs.find((_, i) => names[i].startsWith(name + sep) || name.startsWith(names[i] + sep));
      const replaced = read.get(identity) ?? nested;
      if (replaced !== undefined)
        throw new Error(`${path} would overwrite the input ${replaced}; choose another name or folder`);
      if (written.has(identity))
        throw new Error(
          `${written.get(identity)} and ${input} would both be written to ${path}; smooth them into different folders`,
        );
      written.set(identity, input);
    }
  }
}

// Spells a call as a Python cell, for the package `nanvolve`. Names of files and variables enter it only as strings.
import type { Call } from "./call.js";
import { type CellPlan, literal, namer, type Origin } from "./code.js";
import type { Summary } from "./source.js";

/** Whether Python can get at the data, and has the call. `format` is the data's. */
export function hasPythonCell(call: Call, format: Summary["format"]): boolean {
  const isReachable = format === "variable" || format === "netcdf" || format === "zarr";
  return isReachable && call.name !== "varconvolve";
}

/** The cell's source. It binds none of the names that are in use. `taps` are those of a kernel from a file. */
export function pythonCellFor(
  plan: CellPlan,
  format: Summary["format"],
  inUse: Iterable<string>,
  taps?: unknown,
): string {
  const { data, call } = plan;
  const { fresh } = namer(plan, inUse);
  const lines = ["import nanvolve", ...("variable" in data ? [] : ["import xarray"]), ""];
  const before = "variable" in data ? data.variable : fresh("data");
  if (!("variable" in data)) lines.push(...opening(before, data, format));
  const operands = [before];
  if (call.name === "convolve") {
    const { kernel } = call;
    const value =
      kernel.from === "library"
        ? `nanvolve.kernels.${kernel.name}(${keywords(kernel.options).join(", ")})`
        : python(kernel.from === "matrix" ? kernel.taps : taps);
    lines.push(`${fresh("kernel")} = ${value}`);
    operands.push(fresh("kernel"));
  }
  const after = fresh("smoothed");
  lines.push(
    `${after} = nanvolve.${snakeCase(call.name)}(${[...operands, ...keywords(call.options)].join(", ")})`,
    after,
  );
  return lines.join("\n");
}

function opening(name: string, { path, part }: Extract<Origin, { path: string }>, format: Summary["format"]): string[] {
  const steps = (part.variable ?? "").split("/").filter(Boolean);
  const variable = steps.pop();
  const options = keywords({ engine: format === "zarr" ? "zarr" : undefined, group: steps.join("/") || undefined });
  // `read` drops the axes of length 1.
  const lines = [
    `${name} = xarray.open_dataset(${[python(path), ...options].join(", ")})[${python(variable)}].squeeze()`,
  ];
  if (part.missing) lines.push(`${name} = ${name}.where(~${name}.isin(${python(part.missing)}))`);
  return lines;
}

const snakeCase = (name: string) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

const defined = (options: object) => Object.entries(options).filter(([, value]) => value !== undefined);

function keywords(options: object): string[] {
  return defined(options).map(([key, value]) => `${key === "from" ? "from_" : snakeCase(key)}=${python(value)}`);
}

function python(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(python).join(", ")}]`;
  if (typeof value === "boolean") return value ? "True" : "False";
  // JSON's strings and finite numbers are Python's too.
  if (typeof value !== "object" || value === null) return literal(value);
  return `{${defined(value)
    .map(([key, field]) => `"${snakeCase(key)}": ${python(field)}`)
    .join(", ")}}`;
}

// Spells a call as a Python cell, for the package `nanvolve`. Names of files and variables enter it only as strings.
import type { Call, KernelCall } from "./call.js";
import { type CellPlan, literal, type NamesInUse, namer, type Origin } from "./code.js";
import type { Summary } from "./source.js";

/** Whether Python can get at the data, and has the calls. `format` is the data's. */
export function hasPythonCell(calls: Call[], format: Summary["format"]): boolean {
  const isReachable = format === "variable" || format === "netcdf" || format === "zarr";
  return isReachable && calls.every(({ varying, isWeighted }) => !varying && !isWeighted);
}

/** The cell's source. It binds none of the names that are in use. `taps` are those of a kernel from a file. */
export function pythonCellFor(plan: CellPlan, format: Summary["format"], inUse: NamesInUse, taps?: unknown): string {
  const { data, calls } = plan;
  const { fresh } = namer(plan, inUse);
  const modules = "variable" in data ? [] : [...(data.part.missing ? ["numpy"] : []), "xarray"];
  const lines = [...["nanvolve", ...modules].map((name) => `import ${name}`), ""];
  const before = "variable" in data ? data.variable : fresh("data");
  if (!("variable" in data)) lines.push(...opening(before, data, format));
  const bind = (wish: Parameters<typeof fresh>[0], value: string) => {
    const name = fresh(wish);
    lines.push(`${name} = ${value}`);
    return name;
  };
  const build = (kernel: KernelCall) =>
    kernel.from === "library"
      ? `nanvolve.kernels.${kernel.name}(${keywords(kernel.options).join(", ")})`
      : python(kernel.from === "matrix" ? kernel.taps : taps);
  const after = calls.reduce((input, { name, kernel, options }, i) => {
    const own = kernel ? [`${name === "convolve" ? "" : "kernel="}${bind("kernel", build(kernel))}`] : [];
    const value = `nanvolve.${snakeCase(name)}(${[input, ...own, ...keywords(options)].join(", ")})`;
    return bind(i < calls.length - 1 ? "step" : "smoothed", value);
  }, before);
  return [...lines, after].join("\n");
}

function opening(name: string, { path, part }: Extract<Origin, { path: string }>, format: Summary["format"]): string[] {
  const steps = (part.variable ?? "").split("/").filter(Boolean);
  const variable = steps.pop();
  const options = keywords({ engine: format === "zarr" ? "zarr" : undefined, group: steps.join("/") || undefined });
  // `read` drops the axes of length 1.
  const lines = [
    `${name} = xarray.open_dataset(${[python(path), ...options].join(", ")})[${python(variable)}].squeeze()`,
  ];
  // A gap value such as -999.9 is another number in float32 than in float64.
  const codes = `numpy.array(${python(part.missing)}, numpy.result_type(${name}.dtype, "float32"))`;
  if (part.missing) lines.push(`${name} = ${name}.where(~${name}.isin(${codes}))`);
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

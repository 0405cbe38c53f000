// Spells a call as a Python cell, for the package `nanvolve`. Names of files and variables enter it only as strings.
import type { Call, KernelCall } from "./call.js";
import { type CellPlan, literal, type NamesInUse, namer, type Origin } from "./code.js";
import type { Summary } from "./source.js";

/** Whether xarray reads the data as the panel did. */
export function isReadableInPython({ format, part: { variable, missing, ...others } }: Summary): boolean {
  const hasOptions = Object.values(others).some((value) => value !== undefined);
  return format === "variable" || ((format === "netcdf" || format === "zarr") && !hasOptions);
}

/** Whether Python has the calls. A kernel's file is given as bare taps, so it must need no resampling. */
export function hasPythonCalls(calls: Call[], kernelFile?: Summary): boolean {
  return calls.every(
    ({ varying, isWeighted, kernel }) =>
      !varying && !isWeighted && !(kernel?.from === "file" && kernelFile?.hasPixelScale),
  );
}

/** The cell's source. It binds none of the names that are in use. `taps` are those of a kernel from a file. */
export function pythonCellFor(plan: CellPlan, summary: Summary, inUse: NamesInUse, taps?: unknown): string {
  const { data, calls } = plan;
  const { fresh } = namer(plan, inUse);
  const modules = "variable" in data ? [] : [...(data.part.missing ? ["numpy"] : []), "xarray"];
  const lines = [...["nanvolve", ...modules].map((name) => `import ${name}`), ""];
  const before = "variable" in data ? data.variable : fresh("data");
  if (!("variable" in data)) lines.push(...opening(before, data, summary));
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

function opening(
  name: string,
  { path, part }: Extract<Origin, { path: string }>,
  { format, errors, flags }: Summary,
): string[] {
  const steps = (part.variable ?? "").split("/").filter(Boolean);
  const variable = python(steps.pop());
  const options = keywords({ engine: format === "zarr" ? "zarr" : undefined, group: steps.join("/") || undefined });
  // Errors and flags are other variables, so they come only in a Dataset.
  const attendants = [...(errors ? [errors] : []), ...(flags?.names ?? [])].map((each) =>
    python(each.split("/").pop()),
  );
  const [key, values] =
    attendants.length > 0 ? [`[${[variable, ...attendants].join(", ")}]`, `${name}[${variable}]`] : [variable, name];
  // `read` drops the axes of length 1.
  const lines = [`${name} = xarray.open_dataset(${[python(path), ...options].join(", ")})[${key}].squeeze()`];
  // A gap value such as -999.9 is another number in float32 than in float64.
  const codes = `numpy.array(${python(part.missing)}, numpy.result_type(${values}.dtype, "float32"))`;
  if (part.missing) lines.push(`${values} = ${values}.where(~${values}.isin(${codes}))`);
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

// Spells a call as a TypeScript cell. Names of files and columns enter it only as JSON strings.
import { type Call, type Errors, type KernelCall, type LinearWidth, VARIANCES } from "./call.js";
import type { FigureCall } from "./display.js";
import type { Part } from "./source.js";

/** Where the cell finds an array: at a path from the notebook's folder, or in a variable. */
export type Origin = { path: string; part: Part } | { variable: string };

export interface CellPlan {
  data: Origin;
  kernel?: Origin | null;
  call: Call;
  figure: FigureCall;
}

/** The names that cells would like to declare. A number is added to one that is taken. */
export const WISHES = ["data", "kernel", "width", "variance", "smoothed"] as const;

/** Gives out names that are not in use, nor those of the plan's variables. */
export function namer({ data }: Pick<CellPlan, "data">, inUse: Iterable<string>) {
  const taken = new Set([...inUse, ...("variable" in data ? data.variable.split(/[.[]/, 1) : [])]);
  const fresh = (wish: (typeof WISHES)[number]) => {
    let name: string = wish;
    for (let n = 2; taken.has(name); n++) name = `${wish}${n}`;
    return name;
  };
  return { taken, fresh };
}

/** The cell's source. It declares none of the names that are in use. */
export function cellFor(plan: CellPlan, inUse: Iterable<string> = []): string {
  const { data, kernel, call, figure } = plan;
  const { taken, fresh } = namer(plan, inUse);
  const lines: string[] = [];
  const declare = (wish: (typeof WISHES)[number], value: string) => {
    lines.push(`const ${fresh(wish)} = ${value};`);
    return fresh(wish);
  };
  const imports = new Set<string>();
  const use = (name: string) => {
    // A notebook may well have its own `kernels` or `smooth`.
    const alias = taken.has(name) ? `nanvolve_${name}` : name;
    imports.add(alias === name ? name : `${name} as ${alias}`);
    return alias;
  };
  const load = (origin: Origin) =>
    "variable" in origin ? origin.variable : `${use("read")}(${argumentsOf(literal(origin.path), origin.part)})`;
  const build = (wanted: KernelCall) => {
    if (wanted.from === "library") return `${use("kernels")}.${wanted.name}(${literal(wanted.options)})`;
    if (wanted.from === "matrix") return literal(wanted.taps);
    if (!kernel) throw new Error("The plan lacks its kernel's file.");
    return load(kernel);
  };
  const errorOptions = ({ column, kind, isWeighted }: Errors) => {
    if ("variable" in data) throw new Error("A variable has no column of errors.");
    const convert = kind === "variance" ? "" : `.map(${VARIANCES[kind][1]})`;
    const variance = declare("variance", `${load({ ...data, part: { ...data.part, column } })}.data${convert}`);
    return {
      variance: new Code(variance),
      weights: isWeighted ? new Code(`${variance}.map((v) => (v > 0 ? 1 / v : 0))`) : undefined,
    };
  };

  const before = "variable" in data ? data.variable : declare("data", load(data));
  let operands = [before];
  let options: object = call.options;
  if (call.name === "convolve") operands.push(declare("kernel", build(call.kernel)));
  else if (call.name === "varconvolve") {
    const width = "x" in call.width ? linearWidth(call.width) : literal(call.width);
    const x = {
      coords: `${before}.coords[0]`,
      wavelengths: `${before}.coords[0].map((x) => 10 ** x)`,
      x: `${before}.x`,
      index: indicesOf(call.length),
    }[call.x];
    operands = [x, before, literal(call.profile), declare("width", width)];
  } else if (call.errors) options = { ...options, ...errorOptions(call.errors) };
  const after = declare("smoothed", `${use(call.name)}(${argumentsOf(operands.join(", "), options)})`);
  const cut = (name: string) => (figure.selection ? `${use("select")}(${name}, ${literal(figure.selection)})` : name);
  // A result of `varconvolve` has its own x, which is not the data's here.
  const shown = call.name === "varconvolve" && call.x === "wavelengths" ? `${after}.data` : cut(after);
  lines.push(`await ${use("compare")}(${argumentsOf(`${cut(before)}, ${shown}`, figure.options)});`);
  return [`import { ${[...imports].sort().join(", ")} } from "nanvolve";`, "", ...lines].join("\n");
}

/** An expression, which `literal` leaves as it is. */
class Code {
  constructor(readonly source: string) {}
}

/** The same arithmetic as `widthAt`, so that the numbers are the same. */
function linearWidth({ x: [from, to], first, last }: LinearWidth): string {
  const [a, b, x0, x1] = [first, last, from, to].map((value) => (value < 0 ? `(${value})` : `${value}`));
  return `(x: number) => ${a} + ((${b} - ${a}) * (x - ${x0})) / (${x1} - ${x0})`;
}

function indicesOf(length: number): string {
  return `Float64Array.from({ length: ${length} }, (_, i) => i)`;
}

function argumentsOf(leading: string, options: object): string {
  const spelt = literal(options);
  return spelt === "{}" ? leading : `${leading}, ${spelt}`;
}

/** Keys are always the library's own option names or axes' numbers, which need no quotes. */
export function literal(value: unknown): string {
  if (value instanceof Code) return value.source;
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  // Editors and older parsers take these two for the end of a line.
  if (typeof value === "string")
    return JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return fields.length === 0 ? "{}" : `{ ${fields.map(([key, field]) => `${key}: ${literal(field)}`).join(", ")} }`;
}

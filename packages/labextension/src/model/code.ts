// Spells a call as a notebook cell. Names of files and columns enter it only as JSON strings.
import type { Call, KernelCall, LinearWidth } from "./call.js";
import type { Part } from "./source.js";

/** Where the cell finds an array: at a path from the notebook's folder, or in a variable. */
export type Origin = { path: string; part: Part } | { variable: string };

export interface CellPlan {
  data: Origin;
  kernel?: Origin | null;
  call: Call;
  /** The options of `compare`. */
  figure: object;
}

/** The cell's source. It declares no name that `otherCode`, the rest of the notebook, has declared. */
export function cellFor({ data, kernel, call, figure }: CellPlan, otherCode = ""): string {
  const taken = new Set([...declaredNames(otherCode), ...("variable" in data ? [data.variable] : [])]);
  const lines: string[] = [];
  const declare = (wish: string, value: string) => {
    let name = wish;
    for (let n = 2; taken.has(name); n++) name = `${wish}${n}`;
    lines.push(`const ${name} = ${value};`);
    return name;
  };
  const imports = new Set<string>();
  const use = (name: string) => {
    // A notebook may well have its own `kernels` or `read`.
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

  const before = "variable" in data ? data.variable : declare("data", load(data));
  let operands: string[];
  if (call.name === "convolve") operands = [before, declare("kernel", build(call.kernel))];
  else {
    const width = "x" in call.width ? linearWidth(call.width) : literal(call.width);
    const x = call.x === "coords" ? `${before}.coords[0]` : call.x === "x" ? `${before}.x` : indicesOf(call.length);
    operands = [x, before, literal(call.profile), declare("width", width)];
  }
  const after = declare("smoothed", `${use(call.name)}(${argumentsOf(operands.join(", "), call.options)})`);
  lines.push(`await ${use("compare")}(${argumentsOf(`${before}, ${after}`, figure)});`);
  return [`import { ${[...imports].sort().join(", ")} } from "nanvolve";`, "", ...lines].join("\n");
}

/** The variables and functions that code declares, by a rough reading that errs towards too many. */
export function declaredNames(code: string): string[] {
  const declarations = code.matchAll(/\b(?:const|let|var|function|class)\s+([{[][^=]*|[\p{ID_Continue}$]+)/gu);
  return [
    ...new Set([...declarations].flatMap(([, names]) => names.match(/[\p{ID_Start}$_][\p{ID_Continue}$]*/gu) ?? [])),
  ];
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

/** Keys are always the library's own option names, which need no quotes. */
function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  // Editors and older parsers take these two for the end of a line.
  if (typeof value === "string")
    return JSON.stringify(value).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029");
  if (typeof value !== "object" || value === null) return String(value);
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return fields.length === 0 ? "{}" : `{ ${fields.map(([key, field]) => `${key}: ${literal(field)}`).join(", ")} }`;
}

// Spells a call as a TypeScript cell. Names of files and columns enter it only as JSON strings.
import { type Call, type KernelCall, type LinearWidth, WEIGHTING } from "./call.js";
import type { FigureCall } from "./display.js";
import type { Part } from "./source.js";

/** Where the cell finds an array: at a path from the notebook's folder, or in a variable. */
export type Origin = { path: string; part: Part } | { variable: string };

export interface CellPlan {
  data: Origin;
  kernel?: Origin | null;
  /** Each is applied to the result of the one before. */
  calls: Call[];
  figure: FigureCall;
}

/** The names that cells would like to declare. A number is added to one that is taken. */
export const WISHES = ["data", "kernel", "width", "step", "smoothed"] as const;

/** The names that a cell must not declare. With a `suffix`, more may be in use than are known, so every name gets it. */
export interface NamesInUse {
  names: Iterable<string>;
  suffix?: string;
}

/** Gives out names that are not in use, nor those of the plan's variables. */
export function namer({ data }: Pick<CellPlan, "data">, { names, suffix = "" }: NamesInUse) {
  const taken = new Set([...names, ...("variable" in data ? data.variable.split(/[.[]/, 1) : [])]);
  const fresh = (wish: (typeof WISHES)[number]) => {
    let name = wish + suffix;
    for (let n = 2; taken.has(name); n++) name = `${wish}${suffix}${n}`;
    taken.add(name);
    return name;
  };
  return { taken, fresh };
}

/** The cell's source. It declares none of the names that are in use. */
export function cellFor(plan: CellPlan, inUse: NamesInUse = { names: [] }): string {
  const { data, kernel, calls, figure } = plan;
  const { taken, fresh } = namer(plan, inUse);
  const lines: string[] = [];
  const declare = (wish: (typeof WISHES)[number], value: string) => {
    const name = fresh(wish);
    lines.push(`const ${name} = ${value};`);
    return name;
  };
  const imports = new Set<string>();
  const use = (name: string) => {
    // A notebook may well have its own `kernels` or `smooth`.
    const alias = taken.has(name) || inUse.suffix ? `nanvolve_${name}` : name;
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
  const apply = ({ name, options, kernel: wanted, isWeighted, varying }: Call, input: string) => {
    const taps = wanted && declare("kernel", build(wanted));
    if (name === "convolve") return `${use(name)}(${argumentsOf(`${input}, ${taps}`, options)})`;
    if (varying) {
      const width = declare("width", "x" in varying.width ? linearWidth(varying.width) : literal(varying.width));
      const x = {
        coords: `${input}.coords[0]`,
        wavelengths: `${input}.coords[0].map((x) => 10 ** x)`,
        x: `${input}.x`,
        index: indicesOf(varying.length),
      }[varying.x];
      return `${use(name)}(${argumentsOf([x, input, literal(varying.profile), width].join(", "), options)})`;
    }
    const weights = isWeighted
      ? new Code(`{ data: ${input}.variance!.data.map(${WEIGHTING[1]}), shape: ${input}.shape }`)
      : undefined;
    return `${use(name)}(${argumentsOf(input, { kernel: taps && new Code(taps), ...options, weights })})`;
  };

  const before = "variable" in data ? data.variable : declare("data", load(data));
  const after = calls.reduce(
    (input, call, i) => declare(i < calls.length - 1 ? "step" : "smoothed", apply(call, input)),
    before,
  );
  const cut = (name: string) => (figure.selection ? `${use("select")}(${name}, ${literal(figure.selection)})` : name);
  // A result of `varconvolve` has its own x, which is not the data's here.
  const shown = calls.at(-1)?.varying?.x === "wavelengths" ? `${after}.data` : cut(after);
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

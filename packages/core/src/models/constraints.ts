import { ArgumentError, describe } from "../validation/errors.js";
import { literal, option, say } from "../validation/messages.js";
import { flag, numberWhere } from "../validation/options.js";
import { checkName, clamp, type Definition, type Parameter, resolve, type Tie } from "./definition.js";
import type { ModelChanges, ParameterValues } from "./types.js";

export const CONSTRAINT_OPTIONS = ["fixed", "bounds", "tied"];
export const CHANGE_OPTIONS = ["params", ...CONSTRAINT_OPTIONS];

const DOMAINS = {
  real: { rule: "a finite number", holds: () => true },
  nonNegative: { rule: "a finite number, 0 or more", holds: (value: number) => value >= 0 },
  positive: { rule: "a finite number above 0", holds: (value: number) => value > 0 },
};

export function checkValue(argument: string, value: unknown, domain: Parameter["domain"]): number {
  const { rule, holds } = DOMAINS[domain];
  return numberWhere(argument, value, rule, (number) => Number.isFinite(number) && holds(number));
}

/** The entries of an option that is keyed by parameter name. Those that are undefined are left out. */
export function namedEntries(argument: string, option: unknown, names?: readonly string[]): [string, unknown][] {
  if (option === undefined) return [];
  if (Object.prototype.toString.call(option) !== "[object Object]") {
    throw new ArgumentError(argument, option, `is ${describe(option)}, but must be an object keyed by parameter name`);
  }
  const entries = Object.entries(option as object);
  if (names) for (const [name] of entries) checkName(argument, name, names);
  return entries.filter(([, value]) => value !== undefined);
}

/** Checks a user's values and constraints, and applies them over those the definition has. */
export function applyChanges(definition: Definition, changes: ModelChanges = {}): Definition {
  const parameters = new Map(definition.parameters);
  const names = [...parameters.keys()];
  const apply = (
    option: keyof ModelChanges,
    change: (given: unknown, label: string, old: Parameter, name: string) => object,
  ) => {
    for (const [name, given] of namedEntries(option, changes[option], names)) {
      const old = parameters.get(name) as Parameter;
      parameters.set(name, { ...old, ...change(given, `${option}.${name}`, old, name) });
    }
  };
  apply("params", (given, label, old) => ({ value: checkValue(label, given, old.domain), tie: undefined }));
  // A parameter whose tie ends here stays where the tie had put it.
  const values = resolve({ ...definition, parameters });
  apply("fixed", (given, label, _, name) => ({ fixed: flag(label, given), value: values[name], tie: undefined }));
  apply("bounds", (given, label, old) => ({ bounds: checkBounds(label, given, old.domain) }));
  apply("tied", (given, label) => ({ tie: toTie(label, given, names) }));

  for (const [name, entry] of parameters) {
    if (entry.tie && changes.fixed?.[name] === true) {
      throw new ArgumentError(name, true, "is both fixed and tied, but can be only one", "drop the other");
    }
    const value = clamp(entry.value, ...entry.bounds);
    if (value !== entry.value && changes.fixed?.[name] === true) {
      const rule = `is fixed at ${entry.value}, outside its bounds ${describe(entry.bounds)}`;
      throw new ArgumentError(name, entry.value, rule, "change one of them");
    }
    parameters.set(name, { ...entry, value });
  }
  return { ...definition, parameters };
}

function checkBounds(label: string, given: unknown, domain: Parameter["domain"]): readonly [number, number] {
  const [low, high] = Array.isArray(given) && given.length === 2 ? [given[0] ?? -Infinity, given[1] ?? Infinity] : [];
  if (typeof low !== "number" || typeof high !== "number" || !(low < high)) {
    const rule = `is ${describe(given)}, but must be [low, high] with low below high`;
    const remedy = say`use ${literal(null)} for no limit, and ${option("fixed")} for one value`;
    throw new ArgumentError(label, given, rule, remedy);
  }
  if (domain !== "real" && high <= 0) {
    const rule = `is ${describe(given)}, but the parameter must be ${DOMAINS[domain].rule}`;
    throw new ArgumentError(label, given, rule, "raise the upper bound");
  }
  return Object.freeze([low, high] as const);
}

function toTie(label: string, given: unknown, names: readonly string[]): Tie {
  if (typeof given !== "function") {
    const rule = `is ${describe(given)}, but must be a function of the parameters, such as (p) => 2 * p.${names[0]}`;
    throw new ArgumentError(label, given, rule);
  }
  return (read) => {
    // Values are computed as they are read, which orders ties that depend on ties and catches a misspelt name.
    const get = (_: object, name: string | symbol) =>
      typeof name === "symbol" ? undefined : read(checkName(label, name, names));
    const value: unknown = given(new Proxy({}, { get }) as ParameterValues);
    if (typeof value === "number") return value;
    throw new ArgumentError(label, value, `returned ${describe(value)}, but must return a number`);
  };
}

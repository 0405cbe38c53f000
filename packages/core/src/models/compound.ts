import type { Curve, Definition, Parameter, Term } from "./definition.js";
import type { ParameterValues } from "./types.js";

/** The same function of x with its parameters under other names. Its ties still see the names they were written for. */
export function rename(definition: Definition, outer: (name: string) => string): Definition {
  const names = [...definition.parameters.keys()].map((name) => [name, outer(name)]);
  const inner = (values: ParameterValues) => Object.fromEntries(names.map(([name, key]) => [name, values[key]]));
  const parameters = new Map<string, Parameter>();
  for (const [name, entry] of definition.parameters) {
    const { tie } = entry;
    parameters.set(outer(name), { ...entry, tie: tie && ((read) => tie((other) => read(outer(other)))) });
  }
  const { window, support, asVoigt } = definition;
  return {
    parameters,
    roles: Object.fromEntries(Object.entries(definition.roles).map(([role, name]) => [role, outer(name)])),
    parts: definition.parts,
    isCustom: definition.isCustom,
    terms: definition.terms?.map((term) => renameTerm(term, outer)),
    curve: (values, anchor) => definition.curve(inner(values), anchor && inner(anchor)),
    landmarks: (values) => definition.landmarks(inner(values)),
    support: support && ((values, floor) => support(inner(values), floor)),
    asVoigt: asVoigt && ((values) => asVoigt(inner(values))),
    window: window && ((values) => window(inner(values))),
  };
}

/** The terms of a sum. Any other model is its own one term. */
export function termsOf(definition: Definition): readonly Term[] {
  return definition.terms ?? [{ definition, names: Array.from(definition.parameters.keys(), (name) => [name, name]) }];
}

function renameTerm({ definition, names }: Term, outer: (name: string) => string): Term {
  return { definition, names: names.map(([own, name]) => [own, outer(name)]) };
}

/** The name that a parameter of `definition` has in a compound model, after `offset` earlier parts. */
export function partName(definition: Definition, name: string, offset: number): string {
  const numbered = definition.parts > 1 && !name.startsWith("box.") && /^(.*)_(\d+)$/s.exec(name);
  return numbered ? `${numbered[1]}_${Number(numbered[2]) + offset}` : `${name}_${offset}`;
}

/** Two models with their parameters numbered, and what any combination of them has in common. */
export function pair(a: Definition, b: Definition) {
  const left = rename(a, (name) => partName(a, name, 0));
  const right = rename(b, (name) => partName(b, name, a.parts));
  const shared = {
    parameters: new Map([...left.parameters, ...right.parameters]),
    // A line on a continuum is placed by the line, whichever comes first.
    roles: !left.roles.center && right.roles.center ? right.roles : left.roles,
    parts: a.parts + b.parts,
    isCustom: a.isCustom || b.isCustom,
    landmarks: (values: ParameterValues) => [...left.landmarks(values), ...right.landmarks(values)],
  };
  return { left, right, shared };
}

export function add(a: Definition, b: Definition): Definition {
  const { left, right, shared } = pair(a, b);
  const [u, v] = [left.window, right.window];
  return {
    ...shared,
    terms: [
      ...termsOf(a).map((term) => renameTerm(term, (name) => partName(a, name, 0))),
      ...termsOf(b).map((term) => renameTerm(term, (name) => partName(b, name, a.parts))),
    ],
    curve(values, anchor) {
      const [f, g] = [left.curve(values, anchor), right.curve(values, anchor)];
      return (x) => f(x) + g(x);
    },
    window: u && v && ((values) => add(u(values), v(values))),
  };
}

export function multiply(a: Definition, b: Definition): Definition {
  const { left, right, shared } = pair(a, b);
  const [u, v] = [left.window, right.window];
  return {
    ...shared,
    curve: (values, anchor) => product(left.curve(values, anchor), right.curve(values, anchor)),
    window: u && v ? (values) => multiply(u(values), v(values)) : (u ?? v),
  };
}

/** f · g, which is 0 wherever g is, even if f is undefined there. */
export function product(f: Curve, g: Curve): Curve {
  return (x) => {
    const factor = g(x);
    return factor === 0 ? 0 : f(x) * factor;
  };
}

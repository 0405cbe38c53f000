import { ArgumentError } from "../validation/errors.js";
import type { Curve, Definition } from "./definition.js";
import { definitionOf } from "./model.js";

/** One term of a model that is a sum. A term without a centre is background. */
export interface Component {
  curve: Curve;
  isPeak: boolean;
}

/** The terms of a sum of models, at its parameters. Anything else has none. */
export function componentsOf(model: { readonly parameters?: Readonly<Record<string, number>> }): Component[] {
  let sum: Definition;
  try {
    sum = definitionOf(model, "model");
  } catch (error) {
    if (error instanceof ArgumentError) return [];
    throw error;
  }
  return (sum.terms ?? []).map(({ definition, names }) => ({
    curve: definition.curve(Object.fromEntries(names.map(([own, name]) => [own, Number(model.parameters?.[name])]))),
    isPeak: definition.roles.center !== undefined,
  }));
}

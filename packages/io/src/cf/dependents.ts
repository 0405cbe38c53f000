// What a variable depends on, besides its coordinates.
import { sizeOf } from "@nanvolve/core/internal";
import type { SmallVariable, Variable } from "../contents/variables.js";
import { baseName, type Contents, coordinateOf, type Dataset, isNumeric, referredTo, textOf } from "./dataset.js";

const REFERENCES = ["coordinates", "bounds", "climatology", "grid_mapping", "ancillary_variables"];
/** In these, each name follows a word with a colon that says what it is for. */
export const TERMS = ["formula_terms", "cell_measures"];

const MAX_TERM_SAMPLES = 2 ** 25;

export const termsIn = (variable: Variable, key: string) =>
  [...textOf(variable, key).matchAll(/\S+:\s*(\S+)/g)].map(([, name]) => name);

/** These variables, and all that they name or lie on, however indirectly. */
export function withDependents(contents: Contents, start: readonly Variable[]): Set<Variable> {
  const found = new Set(start);
  for (const variable of found) {
    const names = [
      ...REFERENCES.flatMap((key) => textOf(variable, key).split(/[\s:,]+/)),
      ...TERMS.flatMap((key) => termsIn(variable, key)),
    ];
    const scales = variable.shape.map((_, axis) => coordinateOf(contents, variable, axis));
    for (const other of [...scales, ...names.map((name) => name && referredTo(contents, variable, name))])
      if (other) found.add(other);
  }
  return found;
}

/** The terms of a variable's vertical coordinate and the measures of its cells, with their values, unless they are `known`. */
export function termsOf(dataset: Dataset, variable: Variable, known: readonly SmallVariable[]): SmallVariable[] {
  const named = [...withDependents(dataset, [variable])].flatMap((own) =>
    TERMS.flatMap((key) => termsIn(own, key)).flatMap((name) => referredTo(dataset, own, name) ?? []),
  );
  const terms = [...new Set(named)].filter(
    (own) =>
      own !== variable &&
      isNumeric(own) &&
      sizeOf(own.shape) <= MAX_TERM_SAMPLES &&
      !known.some(({ name }) => name === baseName(own.name)),
  );
  return dataset.valuesOf(terms).flatMap((values, index) => {
    const { chunks: _, scales: __, ...own } = terms[index];
    return values ? { ...own, name: baseName(own.name), values } : [];
  });
}

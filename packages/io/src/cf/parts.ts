// A dataset's variables as parts.

import type { FileParts, Part } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import type { FileFormat } from "../contents/types.js";
import type { NumberType, SmallVariable, Variable } from "../contents/variables.js";
import { axesOf, chooseVariable, groupsAround, isNumeric, numbersOf, textOf } from "./dataset.js";
import { termsOf } from "./dependents.js";
import { inCfConventions } from "./dialects.js";
import { variableRoles } from "./roles.js";
import { inCfSpelling } from "./spellings.js";
import { openVariable, type StoredDataset } from "./stored.js";

export interface DatasetParts extends FileParts {
  dataset: StoredDataset;
}

export function datasetParts(format: FileFormat, given: StoredDataset, options: ReadOptions): DatasetParts {
  const dataset = { ...inCfConventions(given), valuesOf: remembering(given.valuesOf) };
  const { variables } = dataset;
  return {
    dataset,
    parts: variables.map(inCfSpelling).map(partOf),
    ...variableRoles(dataset),
    addDependents(part, { cf }) {
      const terms = cf && termsOf(dataset, variables[part], cf.companions);
      if (cf && terms?.length) cf.terms = terms;
    },
    chosen: () => variables.indexOf(chooseVariable(dataset, options.variable)),
    open: (part) => openVariable(format, dataset, { ...options, variable: variables[part].name }),
  };
}

function partOf(variable: Variable): Part {
  const { name, attributes, type, shape, dimensions } = variable;
  const kept = axesOf(variable);
  const isPlain = isNumeric(variable) && !("scale_factor" in attributes || "add_offset" in attributes);
  return {
    name,
    attributes,
    scope: groupsAround(name)[0],
    shape: kept.length > 0 ? kept.map((axis) => shape[axis]) : [1],
    dimensions: kept.map((axis) => dimensions[axis]),
    unit: textOf(variable, "units"),
    type: isPlain ? (type as NumberType) : undefined,
    noData: [...numbersOf(variable, "_FillValue"), ...numbersOf(variable, "missing_value")][0],
  };
}

/** Variables share their coordinates, which are then read once. */
function remembering(valuesOf: StoredDataset["valuesOf"]): StoredDataset["valuesOf"] {
  const known = new Map<Variable, SmallVariable["values"] | undefined>();
  return (variables) => {
    const wanted = variables.filter((variable) => !known.has(variable));
    for (const [index, values] of valuesOf(wanted).entries()) known.set(wanted[index], values);
    return variables.map((variable) => known.get(variable));
  };
}

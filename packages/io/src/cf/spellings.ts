// The attributes that other conventions spell in their own way: HDF-EOS, GDAL and the Open Data Cube, WDSS-II and UDUNITS.
import type { Annotated, Variable } from "../contents/variables.js";
import { numbersOf } from "./dataset.js";

const SPELLINGS: [name: string, others: RegExp][] = [
  ["units", /^units?$/i],
  ["long_name", /^long_?name$/i],
  ["scale_factor", /^scale_?factor$/i],
  ["add_offset", /^add_?offset$/i],
  ["valid_range", /^valid_?range$/i],
  ["valid_min", /^valid_?min$/i],
  ["valid_max", /^valid_?max$/i],
];

/** A file may give these once for all its variables. */
export const GAP_SPELLINGS = /^(_?fill_?value|missing_?(value|data)|_?no_?data(_?value)?|bad_value_scaled)$/i;

/** These words mean too many things to be heeded alone. They count as a pair, and only for integers. */
const SCALE = /^(scale|slope|scaling_?factor)$/i;
const OFFSET = /^(offset|intercept)$/i;

/** The variable with the CF conventions' names for its attributes, and "since" in its unit of time. */
export function inCfSpelling<Own extends Variable>(variable: Own): Own {
  const attributes = { ...variable.attributes };
  const types: NonNullable<Annotated["types"]> = { ...variable.types };
  const keyOf = (pattern: RegExp) => Object.keys(attributes).find((key) => pattern.test(key));
  const rename = (name: string, pattern: RegExp) => {
    const key = name in attributes ? undefined : keyOf(pattern);
    if (key === undefined || (!/units|name/.test(name) && numbersOf(variable, key).length === 0)) return;
    attributes[name] = attributes[key];
    if (types[key]) types[name] = types[key];
    delete attributes[key];
  };
  const isCf = "scale_factor" in attributes;
  for (const [name, pattern] of SPELLINGS) rename(name, pattern);
  if (/^[iu]/.test(variable.type) && keyOf(OFFSET)) rename("scale_factor", SCALE);
  if ("scale_factor" in attributes && !isCf) rename("add_offset", OFFSET);
  const marks = Object.keys(attributes).filter(
    (key) => GAP_SPELLINGS.test(key) && key !== "_FillValue" && numbersOf(variable, key).length > 0,
  );
  if (marks.some((key) => key !== "missing_value")) {
    for (const key of marks) delete attributes[key];
    attributes.missing_value = marks.flatMap((key) => numbersOf(variable, key));
  }
  if (typeof attributes.units === "string")
    attributes.units = attributes.units.replace(
      /(?:\s+(?:after|from|ref)\s+|\s*@\s*)(?=-?\d{1,4}-\d|\d{8})/i,
      " since ",
    );
  return { ...variable, attributes, ...(variable.types && { types }) };
}

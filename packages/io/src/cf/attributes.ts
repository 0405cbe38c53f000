// The attributes of a file to write, from an array's header and labels.

import type { OutputLabels } from "../contents/output.js";
import { MARKS, type Marks } from "../contents/parts.js";
import type { Annotated } from "../contents/variables.js";
import { cellMethodsAfter } from "./cell-methods.js";
import { STATISTICS } from "./cut.js";
import { areaName, baseName, textOf, without } from "./dataset.js";
import { periodOf } from "./directions.js";
import { BEAM_ATTRIBUTES } from "./labels.js";
import { PACKING_ATTRIBUTES } from "./packing.js";
import { SKY_SHAPE } from "./sky.js";

/** Attributes that name other variables, which are not written, or that say how the source was stored. */
const STALE = [
  ...PACKING_ATTRIBUTES,
  ...BEAM_ATTRIBUTES,
  SKY_SHAPE,
  "actual_range",
  "dtype",
  "ancillary_variables",
  "coordinates",
  "grid_mapping",
];

/** Keywords of another format's header that say how it was stored, or that the labels replace. */
const FOREIGN_STALE =
  /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|[PG]COUNT|BSCALE|BZERO|BLANK|BUNIT|DATA(MIN|MAX|SUM)|CHECKSUM|MEAN|MEDIAN|BMAJ|BMIN|BPA|HISTORY|TFIELDS|T(TYPE|FORM|UNIT|DIM|NULL|SCAL|ZERO|DISP)\d+|STATISTICS_\w+|)$/;

/** Those of the main variable, and those of the file. */
export function attributesFor(labels: OutputLabels): { own: Annotated; globals: Annotated } {
  const { header, history, beam, source } = labels;
  const cf = source?.cf;
  const entries = Object.entries(header as Annotated["attributes"]).filter(([, value]) => value !== undefined);
  let own: Annotated["attributes"];
  let globals: Annotated["attributes"];
  if (cf) {
    const isGlobal = (key: string) =>
      Object.hasOwn(cf.globals.attributes, key) && !Object.hasOwn(cf.variable.attributes, key);
    const hidden = Object.entries(cf.globals.attributes).filter(
      ([key]) => !isGlobal(key) || [...STALE, "units"].includes(key),
    );
    globals = without(Object.fromEntries([...hidden, ...entries.filter(([key]) => isGlobal(key))]), ["coordinates"]);
    own = without(Object.fromEntries(entries.filter(([key]) => !isGlobal(key))), [...STALE, ...outdated(labels)]);
  } else {
    const kept = entries.filter(([key]) => !FOREIGN_STALE.test(key));
    const lines = (value: unknown) => (Array.isArray(value) && typeof value[0] === "string" ? value.join("\n") : value);
    globals = { Conventions: "CF-1.8", ...Object.fromEntries(kept.map(([key, value]) => [key, lines(value)])) };
    own = {};
  }
  if (history.length > 0) globals.history = history.join("\n");
  const beams = [beam ?? []].flat();
  const each = (width: "major" | "minor") => beams.map((one) => one[width]).join(", ");
  const angles = beams.map(({ angle }) => angle);
  if (beams.length > 0)
    Object.assign(own, {
      beam_major: each("major"),
      beam_minor: each("minor"),
      beam_angle: angles.length > 1 ? angles : angles[0],
    });
  if (labels.sky) own[SKY_SHAPE] = labels.shape.filter((_, axis) => labels.axes[axis].role === "sky");
  if (cf && typeof own.cell_methods === "string") own.cell_methods = cellMethodsAfter(own.cell_methods, labels);
  if (own.cell_methods === "") delete own.cell_methods;
  if (own.beam_major && labels.provenance?.beam === "stale") own.beam_stale = "true";
  return {
    own: { attributes: own, types: cf?.variable.types },
    globals: { attributes: globals, types: cf?.globals.types },
  };
}

/** The source's attributes that may no longer be true, unless the user has changed them. */
function outdated({ source, header, name, unit, provenance, auxCoords = [], period }: OutputLabels): string[] {
  if (!source?.cf) return [];
  const { variable } = source.cf;
  const area = baseName(areaName(variable));
  const isAreaLost =
    source.cf.companions.some(({ name }) => name === area) && !auxCoords.some(({ name }) => name === area);
  const keys = [
    ...STATISTICS,
    ...(isAreaLost ? ["cell_measures"] : []),
    ...(provenance.values ? ["flag_values", "flag_masks", "flag_meanings"] : []),
    ...(unit === textOf(variable, "units") ? [] : ["standard_name"]),
    ...(periodOf(variable) && !period ? ["standard_name"] : []),
    ...(name === baseName(variable.name) ? [] : ["standard_name", "long_name"]),
  ];
  return keys.filter((key) => String(header[key]) === String(variable.attributes[key]));
}

export const markAttributes = ({ correlation, flagsApplied }: Marks) => ({
  ...(correlation && { [MARKS.correlation]: correlation }),
  ...(flagsApplied && { [MARKS.flagsApplied]: "true" }),
});

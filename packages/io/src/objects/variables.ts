// xarray's objects, and arrays with coordinates, as the variables of a NetCDF file.
import { powerOfUnit } from "@nanvolve/core/internal";
import { attributesFor } from "../cf/attributes.js";
import { STATISTICS } from "../cf/cut.js";
import { type Dataset, namesIn, textOf, without } from "../cf/dataset.js";
import { inCfConventions } from "../cf/dialects.js";
import { labelsOfVariable } from "../cf/labels.js";
import { layoutOf } from "../cf/layout.js";
import { PACKING_ATTRIBUTES } from "../cf/packing.js";
import { variableRoles } from "../cf/roles.js";
import { inCfSpelling } from "../cf/spellings.js";
import { toOutputLabels } from "../contents/output.js";
import { MARKS } from "../contents/parts.js";
import type { Annotated, Variable } from "../contents/variables.js";
import { decoderOf } from "./decoding.js";
import { type Form, type Grid, type Made, type ObjectPart, type Outcome, type PythonObject, wordsOf } from "./types.js";

type Attributes = Annotated["attributes"];

/** xarray keeps these true itself. */
const LINKS = ["coordinates", "grid_mapping", "cell_measures"];
const MAPPING_KEYS = ["grid_mapping_name", "crs_wkt", "spatial_ref"];

export function variablesForm(object: PythonObject): Form {
  const { parts, main } = object;
  const variables = parts.map((part) => asVariable(part, parts));
  const history = main === null ? undefined : parts[main].attributes.history;
  const dataset = inCfConventions<Dataset>({
    variables,
    groups: [["", { attributes: { ...object.attributes, ...(history !== undefined && { history }) } }]],
    // Only coordinates of 64-bit integers are asked for, and those come as doubles.
    stored: () => new Float64Array(0),
    valuesOf: (wanted) =>
      wanted.map((variable) => {
        const part = parts[variables.indexOf(variable)];
        if (part.words) return wordsOf(part);
        return part.values?.data instanceof Uint8Array ? Float64Array.from(part.values.data) : part.values?.data;
      }),
  });
  return {
    ...variableRoles(dataset),
    parts: variables.map((variable) => {
      const { name, shape, dimensions, attributes } = variable;
      return { name, shape, dimensions, attributes, unit: textOf(variable, "units") };
    }),
    labelsOf: (part) => labelsOfVariable("netcdf", dataset, variables[part], [...parts[part].shape.keys()]),
    decoderOf: (part, options) => decoderOf(variables[part], parts[part], options),
    describe(made, outcome) {
      const grid = outcome.grid && { ...outcome.grid, coordinates: coordinatesOf(made) };
      if (object.isBare) return { grid };
      const given = parts[made.part].attributes;
      const now = attributesOf(made, outcome, variables, main === null);
      const isSame = (key: string) => JSON.stringify(now[key]) === JSON.stringify(given[key]);
      return {
        grid,
        name: made.role === "companion" ? made.labels.name : undefined,
        attributes: Object.fromEntries(Object.entries(now).filter(([key]) => !isSame(key))),
        dropped: Object.keys(given).filter((key) => !(key in now) && !LINKS.includes(key)),
      };
    },
  };
}

/** A variable that names every coordinate on its dimensions, as xarray would write it. */
function asVariable(part: ObjectPart, parts: ObjectPart[]): Variable {
  const { name, shape, type, dimensions, attributes } = part;
  if (part.values)
    return inCfSpelling({ name, shape, type: /^[iu]8/.test(type) ? "f8" : type, dimensions, attributes });
  const coordinates = parts.filter(
    (one) => one.isCoordinate && one.dimensions.every((own) => dimensions.includes(own)),
  );
  const mappings = coordinates.filter((one) => MAPPING_KEYS.some((key) => key in one.attributes));
  const listed = [...namesIn(part, "coordinates"), ...coordinates.map((one) => one.name)];
  const own: Attributes = {
    ...(mappings.length > 0 && { grid_mapping: mappings[0].name }),
    ...without(attributes, ["history"]),
    ...(listed.length > 0 && { coordinates: [...new Set(listed)].join(" ") }),
  };
  return inCfSpelling({ name, shape, type, dimensions, attributes: own });
}

function attributesOf(made: Made, { power, marks }: Outcome, variables: Variable[], isWhole: boolean): Attributes {
  const { labels, part, role } = made;
  const source = variables[part];
  if (role === "errors") {
    const kept = without(source.attributes, [...PACKING_ATTRIBUTES, ...STATISTICS, ...LINKS]);
    return { ...kept, ...(kept.units !== undefined && labels.unit && { units: powerOfUnit(labels.unit, power) }) };
  }
  const { own, globals } = attributesFor(toOutputLabels(labels));
  const gone = made.void.map((other) => variables[other].name);
  const ancillary = namesIn(source, "ancillary_variables").filter((name) => role === "values" && !gone.includes(name));
  return {
    ...without(own.attributes, [...Object.values(MARKS), ...LINKS]),
    ...(labels.unit && { units: labels.unit }),
    ...(ancillary.length > 0 && { ancillary_variables: ancillary.join(" ") }),
    ...(!isWhole && { history: globals.attributes.history }),
    ...marks,
  };
}

function coordinatesOf({ labels }: Made): Grid["coordinates"] {
  const { companions } = layoutOf(toOutputLabels(labels), false);
  const entries = companions.map(({ name, shape, values, attributes }) => {
    const numbers = Array.isArray(values) || shape.length === 0 ? undefined : { data: values, shape };
    return [name, { values: numbers, transform: attributes.GeoTransform }];
  });
  return Object.fromEntries(entries);
}

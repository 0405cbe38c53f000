// An xarray DataArray's labels, and back. Both forms are plain data, and nothing here needs a file or a library.
import { toOutputLabels } from "../contents/output.js";
import type { FileLabels } from "../contents/stored.js";
import type { Companion, Variable } from "../contents/variables.js";
import { namesIn } from "./dataset.js";
import { labelsOfVariable, without } from "./labels.js";
import { layoutOf } from "./layout.js";
import { PACKING_ATTRIBUTES } from "./packing.js";

export interface DataArrayCoordinate {
  dims: string[];
  shape: number[];
  /** Row-major. Times are numbers, with `units` such as "milliseconds since 1970-01-01" and any `calendar` in `attrs`. */
  values: ArrayLike<number> | string[];
  attrs?: Record<string, unknown>;
}

/** All of a DataArray but its values. */
export interface DataArrayLabels {
  name?: string | null;
  dims: string[];
  shape: number[];
  attrs?: Record<string, unknown>;
  coords?: Record<string, DataArrayCoordinate>;
}

/** Axes of length 1 are kept. A `history` among the attributes becomes the history. */
export function labelsOfDataArray({ name, dims, shape, attrs = {}, coords = {} }: DataArrayLabels): FileLabels {
  const companions = Object.entries(coords).map(
    ([key, { dims: own, shape: lengths, values, attrs: attributes = {} }]): Companion => {
      const place = { name: key, dimensions: own, shape: lengths, attributes };
      if (typeof values[0] === "string") return { ...place, type: "text", values: values as string[] };
      return { ...place, type: "f8", values: Float64Array.from(values as ArrayLike<number>) };
    },
  );
  const mapping = companions.find(({ attributes }) =>
    ["grid_mapping_name", "crs_wkt", "spatial_ref"].some((key) => key in attributes),
  );
  const links = { ...(mapping && { grid_mapping: mapping.name }), coordinates: Object.keys(coords).join(" ") };
  const variable: Variable = {
    name: name ?? "",
    dimensions: dims,
    shape,
    type: "f8",
    attributes: { ...without(attrs, ["history"]), ...links },
  };
  const dataset = {
    variables: [variable, ...companions],
    groups: [["", { attributes: attrs.history === undefined ? {} : { history: attrs.history } }]] as [
      string,
      Variable,
    ][],
    valuesOf: (wanted: Variable[]) => wanted.map((one) => (one as Companion).values),
    stored: (one: Variable) => (one as Companion).values as Float64Array,
  };
  return labelsOfVariable("netcdf", dataset, variable, [...shape.keys()]);
}

/** The labels of any array, such as a result, as those of a DataArray. Its shape may gain axes of length 1. */
export function dataArrayOfLabels(labels: Partial<FileLabels> & { shape: number[] }): Required<DataArrayLabels> {
  const { arrays, companions, globals } = layoutOf(toOutputLabels(labels), false);
  const [main] = arrays;
  const listed = [...main.dimensions, ...namesIn(main, "coordinates"), ...namesIn(main, "grid_mapping")];
  const coords = companions
    .filter(({ name }) => listed.includes(name))
    .map(({ name, dimensions: dims, shape, values, attributes: attrs }) => [name, { dims, shape, values, attrs }]);
  const { history } = globals.attributes;
  const attrs = {
    ...without(main.attributes, [...PACKING_ATTRIBUTES, "coordinates"]),
    ...(history !== undefined && { history }),
  };
  return {
    name: labels.name || null,
    dims: main.dimensions,
    shape: main.shape,
    attrs,
    coords: Object.fromEntries(coords),
  };
}

// pandas' objects and astropy's tables, as the columns of a table.
import { axisOf } from "../cf/axes.js";
import { fileLabels, indexAxis } from "../contents/labels.js";
import { MARKS, type Part } from "../contents/parts.js";
import { missionRuleOf } from "../fits/roles.js";
import { refuseSeveralSeries } from "../tables/long.js";
import { columnRoles } from "../tables/roles.js";
import { type Form, type ObjectPart, type PythonObject, unitOfPart, wordsOf } from "./types.js";

export function tableForm(object: PythonObject): Form {
  const { parts, attributes = {}, by = [] } = object;
  const [x] = parts;
  const along = x.values && !x.words ? axisOf(x.name, { ...x, values: x.values.data }) : indexAxis(x.shape[0], x.name);
  const places = along.kind === "index" ? undefined : along.values();
  const keys = by ? by.map((part) => parts[part]) : [];
  if (by && keys.length === 0 && places) refuseLongFormat(parts, places);
  const { shape } = x;
  // The columns share their coordinates, and so what is remembered of those.
  const shared = fileLabels("text", shape, [along]);
  const numeric = [...parts.keys()].filter((part) => parts[part].hasSamples);
  const roles = columnRoles(parts as Pick<Part, "name" | "type">[], {
    candidates: () => numeric,
    flagRule: missionRuleOf(attributes),
  });
  const marks = Object.fromEntries(Object.values(MARKS).map((key) => [key, attributes[key]]));

  function everyColumn(): number[] {
    const attending = roles.measurements().flatMap((part) => {
      const { errors, flags, coverage, clipped } = roles.attendantsOf(part);
      return [coverage, clipped, ...[...errors, ...flags].map((one) => one.part)];
    });
    const others = numeric.filter((part) => !attending.includes(part));
    const errors = others.flatMap((part) => roles.attendantsOf(part).errors.map((one) => one.part));
    return others.filter((part) => !errors.includes(part));
  }

  return {
    ...roles,
    ...(object.isColumnByColumn && { measurements: everyColumn }),
    parts: parts.map((part) => ({
      name: part.name,
      shape: part.hasSamples ? shape : [],
      unit: unitOfPart(part),
      attributes: marks,
    })),
    series: keys.length > 0 ? seriesOf(keys) : undefined,
    describe: ({ labels }) => ({ attributes: { units: labels.unit } }),
    labelsOf(part) {
      const labels = Object.defineProperties({}, Object.getOwnPropertyDescriptors(shared)) as typeof shared;
      return Object.assign(labels, {
        name: parts[part].name,
        unit: unitOfPart(parts[part]),
        source: { ...shared.source },
      });
    },
  };
}

/** The rows that have each combination of these columns' values. */
function seriesOf(columns: ObjectPart[]): number[][] {
  const values = columns.map(({ values }) => values?.data ?? []);
  const series = new Map<unknown, number[]>();
  for (let row = 0; row < columns[0].shape[0]; row++) {
    const key = values.length === 1 ? values[0][row] : values.map((own) => own[row]).join();
    if (!series.get(key)?.push(row)) series.set(key, [row]);
  }
  return [...series.values()];
}

/** Python gives the words of its columns of text only where x repeats. */
function refuseLongFormat([x, ...columns]: ObjectPart[], places: Float64Array): void {
  const texts = columns.filter(({ values }) => values);
  refuseSeveralSeries({ name: x.name, values: places }, texts, wordsOf);
}

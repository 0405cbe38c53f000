// A table's columns as parts.
import type { FloatArray } from "@nanvolve/core";
import { ArgumentError, counting, describe } from "@nanvolve/core/internal";
import { type FileParts, type FlagRule, lazily, type Part, withLazyLabels } from "../contents/parts.js";
import type { ReadOptions } from "../contents/read-options.js";
import { type FileLabels, inMemory, withoutSamples } from "../contents/stored.js";
import type { FileArray } from "../contents/types.js";
import { FileError } from "../validation/errors.js";
import { type Column, candidatesOf, chooseColumns, findColumn, loadingOnce } from "./columns.js";
import { areInterleaved, type Grouping, groupRows, refuseSeveralSeries, seriesCoordsOf, spreadRows } from "./long.js";
import { columnRoles } from "./roles.js";

export interface TableParts extends FileParts {
  /** With `by`, where each row lies in the arrays that are read. */
  rows(): Int32Array | undefined;
}

/** In fewer rows than this, 1, 2, 3 may well be measured. */
const LEAST_COUNTED = 20;

/** `read` gives the labelled array that options ask for, from columns that stand for these. */
export function tableParts(
  table: readonly Column[],
  options: ReadOptions,
  read: (columns: Column[], options: ReadOptions) => FileArray,
  flagRule?: FlagRule,
): TableParts {
  const columns = table.map(loadingOnce);
  const by = (options.by ?? false) === false ? undefined : findColumn(columns, "by", options.by as string | number);
  const keys = by && keysOf(by);
  // In one series x runs one way, and the column of its name says nothing.
  const visible = keys
    ? columns.map((column) => (column === by ? asOther(column) : firstSeriesOf(column, keys)))
    : columns;
  const choice = lazily(() => chooseColumns(visible, options));
  const grouping = lazily((): Grouping | undefined => {
    const { x } = choice();
    return keys && groupRows(keys, x === undefined || options.x === null ? undefined : perRow(columns[x], keys).data);
  });
  const groupedShape = () => {
    const groups = grouping();
    return groups && [groups.labels.length, groups.x.length];
  };
  const loaded = (part: number) => {
    const groups = grouping();
    if (!groups || !keys) return columns[part].load();
    return {
      data: spreadRows(perRow(columns[part], keys).data, groups),
      shape: [groups.labels.length, groups.x.length],
    };
  };
  const valuesOf = (part: number): FloatArray | undefined => {
    try {
      return columns[part].load().data;
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
  };
  const parts = columns.map(({ name, unit, attributes = {}, type }, part): Part => {
    const shape = () => groupedShape() ?? columns[part].load().shape;
    return Object.defineProperty({ name, unit, attributes, type, shape: [] }, "shape", { get: lazily(shape) });
  });
  const roles = columnRoles(parts, {
    candidates: () => candidatesOf(visible, visible[choice().x ?? -1]).map((column) => visible.indexOf(column)),
    isInteger: (part) => valuesOf(part)?.every((value) => Number.isNaN(value) || Number.isInteger(value)) ?? false,
    countsRows(part) {
      const values = valuesOf(part) ?? new Float64Array();
      return (
        (part === 0 || values.length >= LEAST_COUNTED) &&
        values[0] <= 1 &&
        values.every((value, row) => value === values[0] + row)
      );
    },
    flagRule,
  });

  function labelsOf(part: number): FileLabels {
    const { x } = choice();
    if (options.by === undefined && options.x !== null && x !== undefined) refuseLongFormat(columns, columns[x]);
    // Only one series shows which column is x.
    const asked = { ...options, column: part, ...(x !== undefined && options.x === undefined && by && { x }) };
    const labels = withoutSamples(read(columns, asked));
    const groups = grouping();
    if (!groups || !by) return labels;
    const shape = [groups.labels.length, groups.x.length];
    const isMerged = areInterleaved(groups);
    return {
      ...labels,
      ...(isMerged && { seriesCoords: seriesCoordsOf(groups) }),
      shape,
      coords: [counting(shape[0]), groups.x],
      axisInfo: [
        { name: by.name, unit: "", kind: "text", labels: groups.labels },
        { ...labels.axisInfo[0], ...(isMerged && { isMerged }) },
      ],
      ...(labels.agreed && { agreed: { ...labels.agreed, shape, numbers: [0, 0] } }),
    };
  }

  return {
    parts,
    ...roles,
    chosen: () => choice().values(),
    open(part) {
      const array = loaded(part);
      return withLazyLabels(inMemory(array), () => labelsOf(part));
    },
    rows: () => grouping()?.places,
  };
}

const asOther = (column: Column): Column => ({ ...column, kind: "other" });

const keysOf = (column: Column) => column.texts?.() ?? Array.from(column.load().data, String);

function firstSeriesOf(column: Column, keys: string[]): Column {
  const load = () => {
    const data = perRow(column, keys).data.filter((_, row) => keys[row] === keys[0]);
    return { data, shape: [data.length] };
  };
  return loadingOnce({ ...column, load });
}

function perRow(column: Column, keys: string[]): ReturnType<Column["load"]> {
  const array = column.load();
  if (array.data.length === keys.length) return array;
  throw new ArgumentError("by", column.name, `needs one value in each row, but ${describe(column.name)} has more`);
}

function refuseLongFormat(columns: readonly Column[], x: Column): void {
  const texts = columns.filter(({ kind, texts }) => kind === "other" && texts);
  if (texts.length === 0) return;
  const { data, shape } = x.load();
  if (shape.length === 1) refuseSeveralSeries({ name: x.name, values: data }, texts, keysOf);
}

import React from "react";
import { nameOf, OF_COLUMNS, type Part } from "../model/source.js";
import type { Role } from "../state/panel-model.js";
import type { Opened } from "../state/slot.js";
import { useEnvironment } from "./context.js";
import { Check, Choice } from "./controls.js";
import { formatCount, formatShape, formatShare } from "./format.js";
import { among, errorKindLabels } from "./labels.js";
import { Message } from "./messages.js";
import { TypedOption } from "./reading-controls.js";

/** The name, shape, type and gaps of an open array. */
export function Facts({ opened: { source, summary } }: { opened: Opened }) {
  const { trans } = useEnvironment();
  const { shape, type, gaps, errors, flags } = summary;
  const found = [
    errors && trans.__("Errors: %1", errors),
    flags && trans.__("%1 flagged by %2", formatCount(flags.count), flags.names.join(", ")),
  ].filter(Boolean);
  const size = shape.reduce((product, length) => product * length);
  return (
    <div className="nv-Facts">
      <div className="nv-Facts-name" title={source.kind === "file" ? source.path : source.name}>
        {nameOf(source)}
      </div>
      <div className="nv-Help">
        {[
          shape.length === 1 ? trans._n("%2 sample", "%2 samples", size, formatCount(size)) : formatShape(shape),
          type,
          gaps === 0 ? trans.__("no gaps") : trans.__("%1 gaps", formatShare(gaps, size)),
        ].join(" · ")}
      </div>
      {found.length > 0 && <div className="nv-Help">{found.join(" · ")}</div>}
    </div>
  );
}

/** Which HDU, variable and columns of an open file to take. A choice that the file does not offer is not shown. */
export function PartControls({ purpose, opened }: { purpose: Role; opened: Opened }) {
  const { model, trans } = useEnvironment();
  const { format, hdus, variables, columns, rows = 1, x, layout, warnings } = opened.summary;
  const { part } = model.slots[purpose];
  const choose = (chosen: Part) => model.choosePart(purpose, chosen);
  const hduOptions = hdus.map(({ index, name, shape, isTable, isReadable }) => {
    const size = isTable ? trans._n("%1 row", "%1 rows", shape[0]) : formatShape(shape);
    return { value: index, label: `${index} ${name}${size && ` (${size})`}`, disabled: !isReadable };
  });
  const columnOptions = columns.map(({ key, name }) => ({
    value: key,
    label: typeof key === "string" ? name : `${key} ${name}`,
  }));

  return (
    <>
      {hdus.length > 1 && (
        <Choice
          label={format === "fits" ? trans.__("HDU") : trans.__("Page")}
          options={hduOptions}
          value={part.hdu}
          onChange={(hdu) => choose({ hdu, ...OF_COLUMNS })}
        />
      )}
      {variables.length > 1 && (
        <Choice
          label={trans.__("Variable")}
          options={variables.map(({ name, shape }) => ({ value: name, label: `${name} (${formatShape(shape)})` }))}
          value={part.variable}
          onChange={(variable) => choose({ variable, errors: undefined })}
        />
      )}
      {rows > 1 && (
        <Choice
          label={trans.__("Order")}
          options={Array.from({ length: rows }, (_, row) => ({ value: row, label: String(row) }))}
          value={part.row}
          onChange={(row) => choose({ row })}
        />
      )}
      {format === "text" && (
        <Choice
          label={trans.__("Read as")}
          options={[
            { value: "columns", label: trans.__("Columns") },
            { value: "grid", label: trans.__("A grid") },
          ]}
          value={columns.length > 0 ? "columns" : "grid"}
          onChange={(chosen: Part["layout"]) => choose({ layout: chosen, ...OF_COLUMNS })}
        />
      )}
      {columns.length > 1 && (
        <Choice
          label={trans.__("Values")}
          options={columnOptions}
          value={part.column}
          onChange={(column) => choose({ column, errors: undefined, x: part.x === column ? undefined : part.x })}
        />
      )}
      {columns.length > 1 && purpose === "data" && layout === "series" && (
        <Choice
          label={trans.__("Along x")}
          options={[
            { value: null, label: trans.__("Row number") },
            ...columnOptions.filter(({ value }) => value !== part.column),
          ]}
          value={part.x ?? (x.name ? columns.find(({ name }) => name === x.name)?.key : null) ?? null}
          onChange={(key) => choose({ x: key })}
        />
      )}
      {purpose === "data" && format !== "variable" && <ErrorControls opened={opened} />}
      {purpose === "data" && format !== "variable" && <TypedOption purpose={purpose} field="missing" />}
      {warnings.map((text) => (
        <Message key={text} level="warning" text={text} />
      ))}
    </>
  );
}

/** The file's own errors and flags, which may be set aside. Another column of a table may be named as the errors. */
function ErrorControls({ opened: { summary } }: { opened: Opened }) {
  const { model, trans } = useEnvironment();
  const { errors, flags, column } = model.slots.data.part;
  const named = typeof errors === "object" ? errors : typeof errors === "string" ? { name: errors } : undefined;
  const others = summary.columns.filter(
    ({ key, name, isDate }) => !isDate && key !== column && name !== summary.x.name,
  );
  const names = [...new Set([...others.map(({ name }) => name), ...(named?.name ? [named.name] : [])])];
  const choose = (chosen: Part) => model.choosePart("data", chosen);
  return (
    <>
      {(summary.errors || errors !== undefined || names.length > 0) && (
        <Choice<string | false | undefined>
          label={trans.__("Errors")}
          options={[
            { value: undefined, label: trans.__("The file's own") },
            { value: false, label: trans.__("None") },
            ...names.map((name) => ({ value: name, label: name })),
          ]}
          value={errors === false ? false : named?.name}
          onChange={(name) =>
            choose({
              errors: name
                ? { name, kind: others.find((other) => other.name === name)?.errorKind ?? "sigma" }
                : name === false
                  ? false
                  : undefined,
            })
          }
        />
      )}
      {named && (
        <Choice
          label={trans.__("They are")}
          {...among(["sigma", "variance", "ivar"], errorKindLabels(trans), named.kind ?? "sigma")}
          onChange={(kind) => choose({ errors: { ...named, kind } })}
        />
      )}
      {(summary.flags || flags === false) && (
        <Check
          label={trans.__("Leave out flagged samples")}
          value={flags !== false}
          onChange={(isOn) => choose({ flags: isOn ? undefined : false })}
        />
      )}
    </>
  );
}

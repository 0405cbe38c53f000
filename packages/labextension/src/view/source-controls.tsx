import React from "react";
import { nameOf, type Part } from "../model/source.js";
import type { Role } from "../state/panel-model.js";
import type { Opened } from "../state/slot.js";
import { useEnvironment } from "./context.js";
import { Choice } from "./controls.js";
import { formatCount, formatShape, formatShare } from "./format.js";
import { Message } from "./messages.js";
import { TypedOption } from "./reading-controls.js";

/** The name, shape, type and gaps of an open array. */
export function Facts({ opened: { source, summary } }: { opened: Opened }) {
  const { trans } = useEnvironment();
  const { shape, type, gaps } = summary;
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
    </div>
  );
}

/** Which HDU, variable and columns of an open file to take. A choice that the file does not offer is not shown. */
export function PartControls({ purpose, opened }: { purpose: Role; opened: Opened }) {
  const { model, trans } = useEnvironment();
  const { format, hdus, variables, columns, x, layout, warnings } = opened.summary;
  const { part } = model.slots[purpose];
  const choose = (chosen: Part) => model.choosePart(purpose, chosen);
  const noColumns = { column: undefined, x: undefined };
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
          onChange={(hdu) => choose({ hdu, ...noColumns })}
        />
      )}
      {variables.length > 1 && (
        <Choice
          label={trans.__("Variable")}
          options={variables.map(({ name, shape }) => ({ value: name, label: `${name} (${formatShape(shape)})` }))}
          value={part.variable}
          onChange={(variable) => choose({ variable })}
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
          onChange={(chosen: Part["layout"]) => choose({ layout: chosen, ...noColumns })}
        />
      )}
      {columns.length > 1 && (
        <Choice
          label={trans.__("Values")}
          options={columnOptions}
          value={part.column}
          onChange={(column) => choose({ column, x: part.x === column ? undefined : part.x })}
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
      {purpose === "data" && format !== "variable" && <TypedOption purpose={purpose} field="missing" />}
      {warnings.map((text) => (
        <Message key={text} level="warning" text={text} />
      ))}
    </>
  );
}

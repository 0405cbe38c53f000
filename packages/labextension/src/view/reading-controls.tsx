// The controls that settle how a text file is read.
import type { TranslationBundle } from "@jupyterlab/translation";
import React from "react";
import { nameOf, OF_COLUMNS, type Part } from "../model/source.js";
import { type TypedField, textOf } from "../model/typed.js";
import type { Role } from "../state/panel-model.js";
import { useEnvironment } from "./context.js";
import { Choice, Section, TextButton, TextField } from "./controls.js";
import { Choices, Message, Messages } from "./messages.js";

type ChosenField = "dateOrder" | "delimiter" | "decimal" | "encoding" | "layout" | "x";
type TextOption = ChosenField | TypedField;

const FORMAT_FIELDS: TextOption[] = ["delimiter", "decimal", "dateOrder", "encoding", "skipRows", "names"];
const ALL_FIELDS: TextOption[] = [...FORMAT_FIELDS, "missing", "layout", "column", "x"];

const ENCODINGS =
  "utf-8 utf-16le windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 koi8-r macintosh shift_jis euc-jp euc-kr gb18030 big5".split(
    " ",
  );

/** Each menu's label, and its choices after "Automatic". */
const menus = (
  trans: TranslationBundle,
): Record<ChosenField, [string, ...[value: Part[ChosenField], label: string][]]> => ({
  dateOrder: [
    trans.__("Date order"),
    ["dmy", trans.__("Day, month, year")],
    ["mdy", trans.__("Month, day, year")],
    ["ymd", trans.__("Year, month, day")],
  ],
  delimiter: [
    trans.__("Delimiter"),
    [",", trans.__("Comma")],
    [";", trans.__("Semicolon")],
    ["\t", trans.__("Tab")],
    [" ", trans.__("Spaces")],
    ["|", trans.__("Bar")],
    [":", trans.__("Colon")],
  ],
  decimal: [trans.__("Decimal mark"), [".", trans.__("Point")], [",", trans.__("Comma")]],
  encoding: [trans.__("Encoding"), ...ENCODINGS.map((name): [string, string] => [name, name])],
  layout: [trans.__("Read as"), ["columns", trans.__("Columns")], ["grid", trans.__("A grid")]],
  x: [trans.__("Along x"), [null, trans.__("Row number")]],
});

const isTyped = (field: TextOption): field is TypedField => ["missing", "names", "skipRows", "column"].includes(field);

const typedLabels = (trans: TranslationBundle): Record<TypedField, [label: string, placeholder: string]> => ({
  missing: [trans.__("Gap values"), trans.__("such as -999")],
  names: [trans.__("Column names"), trans.__("such as time, flux")],
  skipRows: [trans.__("Skip lines"), trans.__("automatic")],
  column: [trans.__("Values"), trans.__("a name or number")],
});

/** The labels of the text format's controls that are not automatic. */
export function textOptionsSet(trans: TranslationBundle, part: Part): string[] {
  const labels = { ...menus(trans), ...typedLabels(trans) };
  return FORMAT_FIELDS.filter((field) => part[field] !== undefined).map((field) => labels[field][0]);
}

export function TypedOption({ purpose, field }: { purpose: Role; field: TypedField }) {
  const { model, trans } = useEnvironment();
  const [label, placeholder] = typedLabels(trans)[field];
  const draft = model.draft?.role === purpose && model.draft.field === field ? model.draft : undefined;
  return (
    <TextField
      label={label}
      placeholder={placeholder}
      value={draft?.text ?? textOf(field, model.slots[purpose].part, model.dialectOf(purpose))}
      isInvalid={draft?.problem !== undefined}
      onChange={(text) => model.update({ draft: { role: purpose, field, text }, notice: null })}
      onDone={() => model.applyDraft()}
    />
  );
}

function ChosenOption({ purpose, field }: { purpose: Role; field: ChosenField }) {
  const { model, trans } = useEnvironment();
  const [label, ...choices] = menus(trans)[field];
  const value = model.slots[purpose].part[field];
  const options = [
    { value: undefined, label: trans.__("Automatic") },
    ...choices.map(([value, label]) => ({ value, label })),
  ];
  if (!options.some((option) => option.value === value)) options.push({ value, label: String(value) });
  // These change what the columns are.
  const forgotten = field === "delimiter" || field === "layout" || field === "encoding" ? OF_COLUMNS : {};
  return (
    <Choice
      label={label}
      options={options}
      value={value}
      onChange={(chosen) => model.choosePart(purpose, { ...forgotten, [field]: chosen })}
    />
  );
}

export function TextOptions({ purpose, fields = FORMAT_FIELDS }: { purpose: Role; fields?: TextOption[] }) {
  const controls = fields.map((field) =>
    isTyped(field) ? (
      <TypedOption key={field} purpose={purpose} field={field} />
    ) : (
      <ChosenOption key={field} purpose={purpose} field={field} />
    ),
  );
  return <>{controls}</>;
}

/** For a text file that could not be made out: its first lines, and first the controls that the error speaks of. */
export function ReadingForm({ purpose }: { purpose: Role }) {
  const { model, trans } = useEnvironment();
  const { failure, opened } = model.slots[purpose];
  if (!failure?.form) return null;
  const { lines, options } = failure.form;
  const settling = options.flatMap((option) => ALL_FIELDS.filter((field) => field === option));
  return (
    <>
      <div className="nv-Scroll nv-Reading">
        <Message level="error" text={failure.text} />
        <div className="nv-Section-body">
          {lines.length > 0 && (
            <section className="nv-Lines" aria-label={trans.__("The first lines of %1", nameOf(failure.source))}>
              {lines.map(([number, text]) => (
                <div key={number} data-number={number}>
                  {text}
                </div>
              ))}
            </section>
          )}
          <TextOptions purpose={purpose} fields={settling} />
          <Choices purpose={purpose} except={ALL_FIELDS} />
        </div>
        <Section isOpen={settling.length === 0} title={trans.__("Other options")}>
          <TextOptions purpose={purpose} fields={ALL_FIELDS.filter((field) => !settling.includes(field))} />
        </Section>
      </div>
      <Messages />
      <footer className="nv-Footer">
        <div className="nv-Buttons">
          <TextButton primary onClick={() => model.applyDraft()}>
            {trans.__("Apply")}
          </TextButton>
          <TextButton onClick={() => model.dismiss(purpose)}>
            {opened || model.data ? trans.__("Go back") : trans.__("Close")}
          </TextButton>
        </div>
      </footer>
    </>
  );
}

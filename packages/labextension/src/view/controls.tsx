// Labelled controls. All are the browser's own, so they work by keyboard and with screen readers.
import { Button, caretDownIcon, HTMLSelect, type LabIcon } from "@jupyterlab/ui-components";
import React, { useId, useState } from "react";
import type { Range } from "../model/recipe.js";

interface Labelled<Value> {
  label: string;
  /** A line of plain help, below the control. */
  help?: string;
  value: Value;
  disabled?: boolean;
  onChange(value: Value): void;
}

/** The attributes that tie a control to its label and its help. */
interface Ties {
  id: string;
  "aria-describedby"?: string;
}

/** The number of steps of a logarithmic slider. */
const SLIDER_STEPS = 100;

function Field(props: { label: string; help?: string; kind: string; children(ties: Ties): React.ReactNode }) {
  const id = useId();
  return (
    <div className={`nv-Field nv-mod-${props.kind}`}>
      <label htmlFor={id}>{props.label}</label>
      {props.children({ id, "aria-describedby": props.help && `${id}help` })}
      {props.help && (
        <p className="nv-Help" id={`${id}help`}>
          {props.help}
        </p>
      )}
    </div>
  );
}

export interface Option<Value> {
  value: Value;
  label: string;
  disabled?: boolean;
}

export function Choice<Value>({
  options,
  value,
  onChange,
  disabled,
  ...field
}: Labelled<Value> & { options: Option<Value>[] }) {
  return (
    <Field {...field} kind="row">
      {(ties) => (
        <HTMLSelect
          {...ties}
          disabled={disabled}
          value={options.findIndex((option) => option.value === value)}
          onChange={(event) => onChange(options[Number(event.target.value)].value)}
        >
          {options.map(({ value, label, disabled }, index) => (
            <option key={JSON.stringify(value)} value={index} disabled={disabled}>
              {label}
            </option>
          ))}
        </HTMLSelect>
      )}
    </Field>
  );
}

/** While it has the focus it shows what was typed, so that "1." or "-" is not rewritten under the user's hands. */
function NumberInput(
  props: Ties & { value: number | null; step?: number; placeholder?: string; onChange(value: number | null): void },
) {
  const { value, step, onChange, ...attributes } = props;
  const [draft, setDraft] = useState<string | null>(null);
  return (
    <input
      {...attributes}
      type="number"
      step={step === 1 ? 1 : "any"}
      value={draft ?? value ?? ""}
      onBlur={() => setDraft(null)}
      onChange={({ target }) => {
        setDraft(target.value);
        if (Number.isFinite(target.valueAsNumber)) onChange(target.valueAsNumber);
        else if (!target.validity.badInput) onChange(null);
      }}
    />
  );
}

/** A number that may be left empty. */
export function NumberField({
  value,
  onChange,
  placeholder,
  step,
  ...field
}: Labelled<number | null> & { placeholder?: string; step?: number }) {
  return (
    <Field {...field} kind="row">
      {(ties) => <NumberInput {...ties} {...{ value, onChange, placeholder, step }} />}
    </Field>
  );
}

/** A slider over the usual range, and a field that takes any number. */
export function Slider({ range, value, onChange, ...field }: Labelled<number> & { range: Range }) {
  const { min, max, step } = range;
  const octaves = Math.log2(max / min);
  const toValue = (position: number) =>
    step ? position : Number((min * 2 ** ((octaves * position) / SLIDER_STEPS)).toPrecision(3));
  const position = step ? value : Math.round((SLIDER_STEPS * Math.log2(Math.max(min, value) / min)) / octaves);
  return (
    <Field {...field} kind="slider">
      {(ties) => (
        <>
          <input
            type="range"
            aria-label={field.label}
            aria-valuetext={String(value)}
            aria-describedby={ties["aria-describedby"]}
            {...(step ? { min, max, step } : { min: 0, max: SLIDER_STEPS })}
            value={position}
            onChange={({ target }) => onChange(toValue(target.valueAsNumber))}
          />
          <NumberInput {...ties} value={value} step={step} onChange={(typed) => typed !== null && onChange(typed)} />
        </>
      )}
    </Field>
  );
}

export function Check({ value, onChange, disabled, ...field }: Labelled<boolean>) {
  return (
    <Field {...field} kind="check">
      {(ties) => (
        <input
          {...ties}
          type="checkbox"
          checked={value}
          disabled={disabled}
          onChange={({ target }) => onChange(target.checked)}
        />
      )}
    </Field>
  );
}

/** Text that is handed on at each key, or with `lazy` only at Enter or on leaving. */
export function TextField(props: Labelled<string> & { rows?: number; lazy?: boolean; placeholder?: string }) {
  const { value, onChange, rows, lazy, placeholder, ...field } = props;
  const [draft, setDraft] = useState<string | null>(null);
  const commit = () => {
    if (lazy && draft !== null && draft !== value) onChange(draft);
    setDraft(null);
  };
  const attributes = {
    value: draft ?? value,
    placeholder,
    spellCheck: false,
    onBlur: commit,
    onChange({ target }: { target: { value: string } }) {
      setDraft(target.value);
      if (!lazy) onChange(target.value);
    },
  };
  return (
    <Field {...field} kind={rows ? "block" : "row"}>
      {(ties) =>
        rows ? (
          <textarea {...ties} {...attributes} rows={rows} wrap="off" />
        ) : (
          <input {...ties} {...attributes} type="text" onKeyDown={({ key }) => key === "Enter" && commit()} />
        )
      }
    </Field>
  );
}

export function IconButton(props: { icon: LabIcon; label: string; onClick(): void }) {
  return (
    <Button minimal className="nv-IconButton" title={props.label} aria-label={props.label} onClick={props.onClick}>
      <props.icon.react tag="span" />
    </Button>
  );
}

export function TextButton({
  primary,
  ...attributes
}: React.ButtonHTMLAttributes<HTMLButtonElement> & { primary?: boolean }) {
  return <Button {...attributes} className={`nv-Button jp-mod-styled ${primary ? "jp-mod-accept" : ""}`} />;
}

export function Section({ title, children }: { title: string; children: React.ReactNode }) {
  return (
    <details className="nv-Section" open>
      <summary>
        <caretDownIcon.react tag="span" />
        {title}
      </summary>
      <div className="nv-Section-body">{children}</div>
    </details>
  );
}

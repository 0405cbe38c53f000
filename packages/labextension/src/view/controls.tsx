// Labelled controls. All are the browser's own, so they work by keyboard and with screen readers.
import { Button, caretDownIcon, HTMLSelect, type LabIcon } from "@jupyterlab/ui-components";
import React, { useId, useState } from "react";
import { isUnfinished, typedNumber } from "../model/numbers.js";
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

export function Field(props: { label: string; help?: string; kind: string; children(ties: Ties): React.ReactNode }) {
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
  /** Options that follow each other and share this are listed under it. */
  group?: string;
}

interface SelectProps<Value> extends Partial<Ties> {
  "aria-label"?: string;
  options: Option<Value>[];
  value: Value;
  disabled?: boolean;
  onChange(value: Value): void;
}

export function Select<Value>({ options, value, onChange, ...attributes }: SelectProps<Value>) {
  const listed = (group: string | undefined) =>
    options.flatMap((option, index) =>
      option.group !== group ? (
        []
      ) : (
        <option key={JSON.stringify([option.value])} value={index} disabled={option.disabled}>
          {option.label}
        </option>
      ),
    );
  return (
    <HTMLSelect
      {...attributes}
      value={options.findIndex((option) => option.value === value)}
      onChange={(event) => onChange(options[Number(event.target.value)].value)}
    >
      {[...new Set(options.map(({ group }) => group))].flatMap((group) =>
        group === undefined ? (
          listed(group)
        ) : (
          <optgroup key={group} label={group}>
            {listed(group)}
          </optgroup>
        ),
      )}
    </HTMLSelect>
  );
}

export function Choice<Value>({ label, help, ...select }: Labelled<Value> & { options: Option<Value>[] }) {
  return (
    <Field label={label} help={help} kind="row">
      {(ties) => <Select {...ties} {...select} />}
    </Field>
  );
}

/**
 * While it has the focus it shows what was typed, so that "1." or "-" is not rewritten under the user's hands. Text that
 * is no number gives NaN, and stays. The browser's own number field would drop the comma from "1,5".
 */
function NumberInput(
  props: Partial<Ties> &
    React.AriaAttributes & {
      value: number | null;
      step?: number;
      placeholder?: string;
      onChange(value: number | null): void;
    },
) {
  const { value, step, onChange, ...attributes } = props;
  const [draft, setDraft] = useState<string | null>(null);
  const [isLeft, setLeft] = useState(true);
  const shown = String((isLeft && !Number.isNaN(value) ? value : draft) ?? "");
  const type = (text: string) => {
    setDraft(text);
    setLeft(false);
    if (text.trim() === "") onChange(null);
    else if (!isUnfinished(text)) onChange(typedNumber(text));
  };
  return (
    <input
      {...attributes}
      type="text"
      inputMode="decimal"
      className="nv-Number"
      style={{ "--nv-digits": (shown || (props.placeholder ?? "")).length } as React.CSSProperties}
      value={shown}
      aria-invalid={Number.isNaN(value) || attributes["aria-invalid"]}
      onBlur={() => setLeft(true)}
      onKeyDown={(event) => {
        const sign = { ArrowUp: 1, ArrowDown: -1 }[event.key];
        if (sign && value !== null) type(String(Number((value + sign * (step ?? 1)).toPrecision(12))));
      }}
      onChange={({ target }) => type(target.value)}
    />
  );
}

/** A number that may be left empty. */
export function NumberField({
  value,
  onChange,
  placeholder,
  step,
  isInvalid,
  ...field
}: Labelled<number | null> & { placeholder?: string; step?: number; isInvalid?: boolean }) {
  return (
    <Field {...field} kind="row">
      {(ties) => <NumberInput {...ties} {...{ value, onChange, placeholder, step }} aria-invalid={isInvalid} />}
    </Field>
  );
}

/** A slider over the usual range, and a field that takes any number. `unit` is a menu that goes beside the field. */
export function Slider({
  range,
  value,
  onChange,
  unit,
  ...field
}: Labelled<number> & { range: Range; unit?: React.ReactNode }) {
  const { min, max, step } = range;
  const octaves = Math.log2(max / min);
  const toValue = (position: number) =>
    step ? position : Number((min * 2 ** ((octaves * position) / SLIDER_STEPS)).toPrecision(3));
  const position = step ? value : Math.round((SLIDER_STEPS * Math.log2(Math.max(min, value) / min)) / octaves);
  return (
    <Field {...field} kind={unit ? "width" : "slider"}>
      {(ties) => {
        const slider = (
          <input
            type="range"
            aria-label={field.label}
            aria-valuetext={String(value)}
            aria-describedby={ties["aria-describedby"]}
            {...(step ? { min, max, step } : { min: 0, max: SLIDER_STEPS })}
            value={position || 0}
            onChange={({ target }) => onChange(toValue(target.valueAsNumber))}
          />
        );
        return (
          <>
            {!unit && slider}
            <NumberInput {...ties} value={value} step={step} onChange={(typed) => typed !== null && onChange(typed)} />
            {unit}
            {unit && slider}
          </>
        );
      }}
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

/** Text that is handed on at each key. `onDone` is for Enter, and for leaving the field. */
export function TextField(
  props: Labelled<string> & { rows?: number; placeholder?: string; isInvalid?: boolean; onDone?(): void },
) {
  const { value, onChange, onDone, rows, placeholder, isInvalid, ...field } = props;
  const attributes = { ...useText(value, onChange, onDone), placeholder, "aria-invalid": isInvalid };
  return (
    <Field {...field} kind={rows ? "block" : "row"}>
      {(ties) =>
        rows ? (
          <textarea {...ties} {...attributes} rows={rows} wrap="off" />
        ) : (
          <input
            {...ties}
            {...attributes}
            type="text"
            onKeyDown={({ key }) => key === "Enter" && attributes.onBlur()}
          />
        )
      }
    </Field>
  );
}

/**
 * The attributes of a field whose text the model holds. The model's text comes back a frame later, which would move the
 * caret, so the field has a copy until it is left or the model's text differs from all that was typed.
 */
export function useText(value: string, onChange: (text: string) => void, onDone?: () => void) {
  const [typed, setTyped] = useState<string[]>([]);
  return {
    value: typed.includes(value) ? typed[0] : value,
    spellCheck: false,
    onBlur() {
      setTyped([]);
      onDone?.();
    },
    onChange({ target }: { target: { value: string } }) {
      setTyped([target.value, ...typed.slice(0, Math.max(0, typed.indexOf(value))), value]);
      onChange(target.value);
    },
  };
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

/** While it is closed it shows its `changes`: what in it is not the default. */
export function Section(props: {
  title: string;
  isOpen?: boolean;
  changes?: (string | false)[];
  children: React.ReactNode;
}) {
  const changes = props.changes?.filter(Boolean) ?? [];
  return (
    <details className="nv-Section" open={props.isOpen}>
      <summary>
        <caretDownIcon.react tag="span" />
        {props.title}
        {changes.length > 0 && <span className="nv-Section-changes">{changes.join(" · ")}</span>}
      </summary>
      <div className="nv-Section-body">{props.children}</div>
    </details>
  );
}

// An option is declared once, as a row of a table. Its type, its check, its flag in the shell, its keyword in Python and
// the panel's validation all come from that row.
import { ArgumentError, shown } from "./errors.js";
import { say, type Words } from "./messages.js";
import { checkOptions, choice, flag } from "./options.js";

/** A kind of value. An "array" is a file in the shell, and an "object" a dict in Python. */
export type Form = "number" | "text" | "boolean" | "null" | "array" | "object" | "function" | "signal";

export interface Option<Value = unknown> {
  /** What it does, in a line that suits every interface. */
  help: string;
  takes: readonly Form[];
  /** Whether it takes a list of such values too. */
  takesList?: boolean;
  /** The only texts that it takes. */
  choices?: readonly string[];
  /** What to call the value in a line of usage: "width". */
  placeholder?: string;
  /** Whether the shell has no flag for it. */
  isForPrograms?: boolean;
  /** Throws for a value that is wrong whatever the data. What depends on the data is checked where it is used. */
  check?(name: string, value: unknown): void;
  /** Never set. It carries the value's type. */
  type?: Value;
}

export type OptionTable = Readonly<Record<string, Option>>;

/**
 * The options object that a table declares. Editors show the comments on the table's rows. Rows that were spread in from
 * another table lose theirs, so that table's options are named as `Shared`.
 */
export type OptionsOf<Table extends OptionTable, Shared = unknown> = Shared & {
  -readonly [Name in keyof Table as Exclude<Name, keyof Shared>]?: Table[Name] extends Option<infer Value>
    ? Value
    : never;
};

/** Refuses an unknown option, and a value that its row does not allow. */
export function checkAgainst(owner: string, options: unknown, table: OptionTable): void {
  checkOptions(owner, options, Object.keys(table));
  for (const name in options as object) {
    const value = (options as Record<string, unknown>)[name];
    if (value !== undefined) table[name]?.check?.(name, value);
  }
}

export const declared = <Value>(row: Option<Value>): Option<Value> => row;

/** A check that `test` holds, which `rule` puts in words: "a number from 0 to 1". */
export function must(rule: Words, test: (value: unknown) => boolean): Option["check"] {
  return (name, value) => {
    if (!test(value)) throw new ArgumentError(name, value, say`is ${shown(value)}, but must be ${rule}`);
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[], help: string): Option<Choice> {
  return {
    help,
    takes: ["text"],
    choices,
    placeholder: "choice",
    check: (name, value) => choice(name, value, choices),
  };
}

export const yesOrNo = (help: string): Option<boolean> => ({ help, takes: ["boolean"], check: flag });

export function aNumber(
  placeholder: string,
  help: string,
  rule: string,
  test: (value: number) => boolean,
): Option<number> {
  return {
    help,
    takes: ["number"],
    placeholder,
    check: must(rule, (value) => typeof value === "number" && test(value)),
  };
}

/** The rows of `table` but for those named. */
export function without<Table extends OptionTable, Name extends keyof Table>(table: Table, ...names: Name[]) {
  const rows = Object.entries(table).filter(([name]) => !names.includes(name as Name));
  return Object.fromEntries(rows) as Omit<Table, Name>;
}

/** Those of `options` that are given and that `table` declares. */
export function optionsIn<Table extends OptionTable>(options: object | undefined, table: Table): OptionsOf<Table> {
  const given = Object.entries(options ?? {}).filter(
    ([name, value]) => Object.hasOwn(table, name) && value !== undefined,
  );
  return Object.fromEntries(given) as OptionsOf<Table>;
}

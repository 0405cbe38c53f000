// Errors as a notebook's user should meet them.
import { inspect, types } from "node:util";
import type { Place } from "./cells.js";
import type { Diagnostic } from "./tslab.js";

/** The content of Jupyter's `error` message. */
export interface ErrorOutput {
  ename: string;
  evalue: string;
  traceback: string[];
}

const MOST_PLACES = 6;

export function stackOf(thrown: unknown): string {
  return types.isNativeError(thrown) ? (thrown.stack ?? "") : "";
}

/** The error's own sentence, and then the lines of cells that led to it. */
export function errorOutputOf(thrown: unknown, places: Place[]): ErrorOutput {
  const isError = types.isNativeError(thrown) || thrown instanceof Error;
  const ename = isError ? thrown.name : "Error";
  const evalue = isError ? thrown.message : typeof thrown === "string" ? thrown : inspect(thrown);
  const lines = places.slice(0, MOST_PLACES).map(({ cell, line, text }) => `  cell [${cell}], line ${line}: ${text}`);
  return { ename, evalue, traceback: [`${ename}: ${evalue}`, ...lines] };
}

/** A promise in a place where it is not wanted, as opposed to a place that wants one. */
const STRAY_PROMISE = /(?:^|(?<!(?:to|parameter of) ))[Tt]ype 'Promise<(.*?)>'/;

/** Says "await" in place of all that the compiler has to say of a promise that was taken for its result. */
export function withAwaitHints(diagnostics: Diagnostic[]): Diagnostic[] {
  return diagnostics.flatMap((diagnostic, index) => {
    const group = diagnostics.filter(({ start }) => start.offset === diagnostic.start.offset);
    const result = group.map(({ messageText }) => STRAY_PROMISE.exec(messageText)?.[1]).find(Boolean);
    if (!result) return diagnostic;
    const messageText = `This is a promise of ${result}, not the result itself; put await before the call that gave it.`;
    return diagnostics.indexOf(group[0]) === index ? { ...diagnostic, messageText } : [];
  });
}

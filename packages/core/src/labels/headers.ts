// Core knows no file format, but an array from a file has a header that says some of what its labels say. The package that
// reads the file registers how the two are kept in step.
import type { Labels } from "./types.js";

export interface HeaderRules {
  /** The labels, with whatever the user has since edited in the header. */
  fromHeader(labels: Labels): Labels;
  /** A result's labels, with a header that agrees with them. */
  toHeader(labels: Labels): Labels;
}

const registered: HeaderRules[] = [];

/** Both rules are given every array's labels. They return those of other formats as they are, and change nothing in place. */
export function keepHeadersBy(rules: HeaderRules): void {
  registered.push(rules);
}

export function withHeaderRules(labels: Labels, direction: keyof HeaderRules): Labels {
  return registered.reduce((current, rules) => rules[direction](current), labels);
}

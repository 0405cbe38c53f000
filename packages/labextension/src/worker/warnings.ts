import { inPanelWords } from "../model/messages.js";

const PREFIX = "nanvolve: ";

/**
 * The action's result, and what the library warned of meanwhile. It warns through the console, where a user of the
 * panel would not look. The worker does one job at a time, so borrowing `console.warn` mixes nothing up.
 */
export async function collectWarnings<Result>(action: () => Result | Promise<Result>): Promise<[Result, string[]]> {
  const warnings = new Set<string>();
  const { warn } = console;
  console.warn = (text: unknown, ...rest: unknown[]) => {
    if (typeof text !== "string" || !text.startsWith(PREFIX)) return warn(text, ...rest);
    warnings.add(inPanelWords({ message: text.slice(PREFIX.length) }));
  };
  try {
    return [await action(), [...warnings]];
  } finally {
    console.warn = warn;
  }
}

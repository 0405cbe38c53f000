import { withWarnings } from "@nanvolve/core/internal";
import { inPanelWords } from "../model/messages.js";

/** The action's result, and what the libraries warned of meanwhile. The worker does one job at a time. */
export async function collectWarnings<Result>(action: () => Result | Promise<Result>): Promise<[Result, string[]]> {
  const warnings = new Set<string>();
  const result = await withWarnings((warning) => warnings.add(inPanelWords(warning)), action);
  return [result, [...warnings]];
}

// The options of Python's figures. They are apart from the other tables, since only the second script has display.
import type { OptionTable } from "@nanvolve/core/internal";
import { FIGURES_OPTIONS, SAVE_OPTIONS } from "@nanvolve/display/internal";
import { HINTS } from "./tables.js";

export const FIGURE_TABLES: Record<"plot" | "compare", OptionTable> = {
  plot: { ...FIGURES_OPTIONS.plot, ...SAVE_OPTIONS, ...HINTS },
  compare: { ...FIGURES_OPTIONS.compare, ...SAVE_OPTIONS, ...HINTS },
};

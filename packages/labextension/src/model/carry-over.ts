// Which settings outlive the data that they were chosen for.
import { convert } from "@nanvolve/core/internal";
import { DEFAULT_DISPLAY } from "./display.js";
import type { Recipe } from "./recipe.js";
import type { Summary } from "./source.js";
import type { Controls, Defaults } from "./stored.js";
import { samplesIn } from "./widths.js";

/**
 * The controls for newly opened data. Another part of the same file, on the same axes, is smoothed in the same way. Any
 * other data starts from `defaults`, and keeps only a width that suits it, so that two maps are easily given the same one.
 */
export function carryOver(
  { earlierSteps, recipe, display }: Controls,
  defaults: Defaults,
  [earlier, next]: [Summary, Summary],
  isSameFile: boolean,
): Controls {
  const differs = (pick: (summary: Summary) => unknown) => JSON.stringify(pick(earlier)) !== JSON.stringify(pick(next));
  const hasOtherAxes = differs(({ shape, x, directions }) => [shape, x, directions]);
  const hasOtherValues =
    !isSameFile || differs(({ part }) => [part.hdu, part.variable, part.column, part.layout, part.row]);
  const shown = {
    ...display,
    ...(hasOtherAxes && { slices: DEFAULT_DISPLAY.slices }),
    ...(hasOtherValues && { limits: DEFAULT_DISPLAY.limits }),
  };
  if (isSameFile && !hasOtherAxes) return { earlierSteps, recipe, display: shown };
  // The same values along another x keep all but their widths.
  const unset = { width: null, maxGap: null, firstWidth: null, lastWidth: null, resolvingPower: null };
  if (!hasOtherValues)
    return { earlierSteps: [], recipe: { ...recipe, ...unset, ...widthsFor(next, recipe) }, display: shown };
  return {
    earlierSteps: [],
    recipe: { ...defaults.recipe, ...widthsFor(next, earlierSteps[0] ?? recipe) },
    display: shown,
  };
}

function widthsFor(summary: Summary, { kernel, width, measure, beam, beamMinor, beamAngle }: Recipe): Partial<Recipe> {
  const direction = summary.directions[0];
  const longest = Math.max(...direction.axes.map((axis) => summary.shape[axis]));
  const samples = width ? samplesIn(width, direction) : NaN;
  const beamFits =
    beam && Number(convert(beam, "arcsec")) >= Number(summary.beam?.major) && samplesIn(beam, direction) <= longest;
  return {
    ...(samples >= 0.5 && samples <= longest && { width, measure: kernel === "box" ? "fwhm" : measure }),
    ...(beamFits && { beam, beamMinor, beamAngle }),
  };
}

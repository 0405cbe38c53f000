// Which of a file's measurements a smoothing applies to. It needs only their labels.
import type { SmoothOptions, SmoothTarget } from "@nanvolve/core";
import { ArgumentError, type Labels, listedAxes, roleOf, type Smoothing, withWarnings } from "@nanvolve/core/internal";

type Options = SmoothOptions & { to?: SmoothTarget };

export interface Candidate {
  shape: readonly number[];
  /** Arrays with the same key lie on the same axes. */
  grid?: string;
  labels(): Labels;
  plan(): Pick<Smoothing, "axes">;
}

/** An array that is smoothed, with the `axes` to give its plan. */
export type Verdict = { axes?: string[] } | undefined;

/**
 * The smoothing's axes are those that it takes in the array of most axes that it fits. Every array that has them is smoothed,
 * and so is one on another grid that a width's unit fits in the same way. If none is, the first refusal is thrown.
 */
export function chooseSmoothed(candidates: readonly Candidate[], options: Options): Verdict[] {
  if (candidates.length === 1) return [{}];
  const trials = new Map<unknown, Trial>();
  const trialOf = (candidate: Candidate) => {
    const key = candidate.grid ?? candidate;
    if (!trials.has(key)) trials.set(key, tried(candidate, options));
    return trials.get(key) as Trial;
  };
  const ranked = [...candidates].sort((a, b) => b.shape.length - a.shape.length);
  const lead = ranked.find((candidate) => trialOf(candidate).taken);
  if (!lead) throw trialOf(ranked[0]).refusal;
  const { taken: axes = [], roles } = trialOf(lead);
  return candidates.map((candidate) => {
    const own = trialOf(candidate);
    if (String(own.taken) === String(axes)) return {};
    if (axes.every((name) => own.names.includes(name))) {
      // A bare number that is open for a cube is not settled by a map beside it.
      if (own.refusal && candidate.shape.length >= lead.shape.length) throw own.refusal;
      return { axes };
    }
    return own.taken && own.roles === roles && hasUnit(options) && options.axes === undefined ? {} : undefined;
  });
}

interface Trial {
  names: string[];
  /** The axes that the smoothing takes, and what they stand for; or else why it takes none. */
  taken?: string[];
  roles?: string;
  refusal?: ArgumentError;
}

function tried(candidate: Candidate, options: Options): Trial {
  return withWarnings(
    () => {},
    () => {
      const labels = candidate.labels();
      const names = labels.axisInfo.map(({ name }) => name);
      try {
        const { axes: mixed } = candidate.plan();
        const axes = options.axes === undefined ? [...mixed].sort((a, b) => a - b) : listedAxes(labels, options.axes);
        const roles = axes.map((axis) => roleOf(labels.axisInfo[axis]) ?? "any").join();
        return { names, taken: axes.map((axis) => names[axis]), roles };
      } catch (error) {
        if (error instanceof ArgumentError) return { names, refusal: error };
        throw error;
      }
    },
  );
}

function hasUnit({ fwhm, sigma, box, kernel }: Options): boolean {
  return kernel === undefined && ![fwhm, sigma, box].flat().some((width) => typeof width === "number" && width > 0);
}

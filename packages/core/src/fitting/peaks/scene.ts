import { add, partName } from "../../models/compound.js";
import { byName, type Definition, resolve, withValues } from "../../models/definition.js";
import type { ParameterValues } from "../../models/types.js";
import { optimise } from "../fit.js";
import type { Samples, Settings } from "../samples.js";
import { deviations, rootSumSquare } from "./robust.js";

/** Peaks over a background. */
export interface Scene {
  readonly peaks: readonly Definition[];
  readonly background?: Definition;
}

export interface FittedScene extends Scene {
  readonly converged: boolean;
  /** The root of χ², which cannot underflow as χ² can. */
  readonly misfit: number;
}

const partsOf = ({ peaks, background }: Scene) => (background ? [...peaks, background] : peaks);

/** The whole scene as one model: the peaks, then the background. */
export const sumOf = (scene: Scene): Definition => partsOf(scene).reduce(add);

/** Deals numbers named as in `sumOf(scene)` out to the parts, under the parts' own names. */
export function dealOut(scene: Scene, numbers: ParameterValues): ParameterValues[] {
  const parts = partsOf(scene);
  let offset = 0;
  return parts.map((part) => {
    const own = byName(part, (_, name) => numbers[parts.length > 1 ? partName(part, name, offset) : name]);
    offset += part.parts;
    return own;
  });
}

/** Fits everything in the scene together. */
export function refine(scene: Scene, samples: Samples, settings: Settings): FittedScene {
  const { definition, converged } = optimise(sumOf(scene), samples, settings);
  const values = dealOut(scene, resolve(definition));
  return {
    peaks: scene.peaks.map((peak, i) => withValues(peak, values[i])),
    background: scene.background && withValues(scene.background, values[scene.peaks.length]),
    converged,
    misfit: rootSumSquare(deviations(samples, definition)),
  };
}

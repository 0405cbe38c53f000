import { typedArrayName } from "../../arrays/input.js";
import { type BoxOptions, boxed } from "../../models/box-convolve.js";
import { checkValue, namedEntries } from "../../models/constraints.js";
import type { Definition, Parameter } from "../../models/definition.js";
import { checkDegree } from "../../models/library.js";
import { definitionOf } from "../../models/model.js";
import * as profiles from "../../models/profiles.js";
import type { ParameterValues, Roles } from "../../models/types.js";
import { ArgumentError, describe } from "../../validation/errors.js";
import { call, option, say } from "../../validation/messages.js";
import { choice, numberWhere } from "../../validation/options.js";
import type { Space } from "../patch.js";
import { type Samples, type Settings, toSettings } from "../samples.js";
import type { FitPeaksOptions } from "../types.js";

/** The checked options of `fitPeaks1d`. */
export interface Plan extends Settings {
  readonly count: number;
  readonly guesses: readonly ParameterValues[];
  /** 1 for emission and -1 for absorption. */
  readonly signs: readonly number[];
  readonly peak: Definition;
  readonly roles: Required<Roles>;
  readonly background?: Definition;
  readonly box: Definition;
  readonly boxWidth: BoxOptions["boxWidth"];
  readonly outlierSigma?: number;
}

const MAX_PEAKS = 100;
const SIGNS = { both: [1, -1], emission: [1], absorption: [-1] };

export function toPlan(options: FitPeaksOptions, samples: Samples, space: Space): Plan {
  const peak = options.peak === undefined ? profiles.gaussian : definitionOf(options.peak, "peak");
  const { center, width, amplitude } = peak.roles;
  if (!center || !width || !amplitude || peak.window) {
    const rule = "must declare a centre, a width and an amplitude, and have no window";
    const remedy = say`name them in ${call("models.custom")}, and pass a window as ${option("box")}`;
    throw new ArgumentError("peak", options.peak, rule, remedy);
  }
  const guesses = toGuesses(options.guess, peak, center, samples);
  const fewest = Math.max(guesses.length, 1);
  const rule = `a whole number from ${fewest}${guesses.length > 1 ? " (one for each guess)" : ""} to ${MAX_PEAKS}`;
  const isCount = (count: number) => Number.isInteger(count) && count >= fewest && count <= MAX_PEAKS;
  const box = options.box === undefined ? profiles.box : definitionOf(options.box, "box");
  const { boxWidth = [width, 6], outlierSigma } = options;
  boxed(peak, box, { boxWidth }); // Refuses a bad window before any work is done.
  if (outlierSigma !== undefined) numberWhere("outlierSigma", outlierSigma, "2 or more, such as 5", (k) => k >= 2);
  return {
    ...toSettings(options, space),
    count: numberWhere("npeaks", options.npeaks ?? fewest, rule, isCount),
    guesses,
    signs: SIGNS[choice("kind", options.kind, ["both", "emission", "absorption"])],
    peak,
    roles: { center, width, amplitude },
    background: toBackground(options.background, samples),
    box,
    boxWidth,
    outlierSigma,
  };
}

function toBackground(given: FitPeaksOptions["background"], samples: Samples): Definition | undefined {
  if (given === null) return undefined;
  if (given === undefined) return profiles.constant;
  if (typeof given !== "number") return definitionOf(given, "background");
  return profiles.polynomial(checkDegree("background", given), (samples.x[0] + samples.x[samples.length - 1]) / 2);
}

function toGuesses(given: unknown, peak: Definition, center: string, samples: Samples): ParameterValues[] {
  if (given === undefined) return [];
  if (!Array.isArray(given) && !typedArrayName(given)) {
    const rule = `is ${describe(given)}, but must be a list with an entry for each peak, such as [6563, 6584]`;
    throw new ArgumentError("guess", given, rule);
  }
  const [first, last] = [samples.x[0], samples.x[samples.length - 1]];
  return Array.from(given as ArrayLike<unknown>, (entry, i) => {
    const label = `guess[${i}]`;
    const entries = namedEntries(label, typeof entry === "number" ? { [center]: entry } : entry, [
      ...peak.parameters.keys(),
    ]);
    const domainOf = (name: string) => (peak.parameters.get(name) as Parameter).domain;
    const values = Object.fromEntries(
      entries.map(([name, value]) => [name, checkValue(`${label}.${name}`, value, domainOf(name))]),
    );
    numberWhere(
      `${label}.${center}`,
      values[center],
      `within the data, from ${first} to ${last}`,
      (x) => x >= first && x <= last,
    );
    return values;
  });
}

import { ArgumentError, describe } from "../validation/errors.js";
import { checkOptions } from "../validation/options.js";
import { product, rename } from "./compound.js";
import { applyChanges, CHANGE_OPTIONS, checkValue, namedEntries } from "./constraints.js";
import { checkName, type Definition, mapParameters, type Parameter, resolve } from "./definition.js";
import { definitionOf, toModel } from "./model.js";
import type { Model, ModelChanges, ParameterValues } from "./types.js";

export interface BoxOptions extends ModelChanges {
  /** The window's width: a number, or `[parameter, factor]` to follow one of the model's. Default: the window's own. */
  boxWidth?: number | readonly [parameter: string, factor: number];
  /** The window's centre parameter, if not the one it declares. */
  boxX?: string;
  /** The model's centre parameter, if not the one it declares. */
  modelX?: string;
  /** The window's width parameter, if not the one it declares. */
  boxVar?: string;
  /** Values for the window's parameters, named without "box.". They stay fixed. */
  boxParams?: ParameterValues;
}

const OPTIONS = ["boxWidth", "boxX", "modelX", "boxVar", "boxParams", ...CHANGE_OPTIONS];
const prefixed = (name: string) => `box.${name}`;

/**
 * Multiplies a model by a window that follows its centre, so that a fit sees only the data near a peak. (For a true
 * convolution see `convolveModels`.) The window's parameters are named `box.<name>`.
 * @example boxConvolve(models.gaussian({ mean: 6563, stddev: 2 }), models.box(), { boxWidth: ["stddev", 6] })
 */
export function boxConvolve(model: Model, box: Model, options: BoxOptions = {}): Model {
  checkOptions("boxConvolve", options, OPTIONS);
  return toModel(applyChanges(boxed(definitionOf(model, "model"), definitionOf(box, "box"), options), options));
}

/** The product of a model and its window, before `params` and the constraints are applied. */
export function boxed(model: Definition, box: Definition, options: BoxOptions): Definition {
  if ([...box.parameters.keys()].some((name) => model.parameters.has(prefixed(name)))) {
    throw new ArgumentError("model", model, "already has a window, and can have only one", "box the model inside it");
  }
  const own = new Map(mapParameters(box, (entry) => ({ ...entry, fixed: true })).parameters);
  const set = (name: string, label: string, value: unknown) => {
    const entry = own.get(name) as Parameter;
    own.set(name, { ...entry, value: checkValue(label, value, entry.domain), tie: undefined });
  };
  const center = roleName("boxX", options.boxX, box, "center");
  const modelCenter = roleName("modelX", options.modelX, model, "center");
  // Each entry makes a window parameter a multiple of one of the model's.
  const followers = new Map<string, readonly [string, number]>([[center, [modelCenter, 1]]]);

  if (options.boxWidth !== undefined || options.boxVar !== undefined) {
    const width = roleName("boxVar", options.boxVar, box, "width");
    if (typeof options.boxWidth === "number") set(width, "boxWidth", options.boxWidth);
    else if (options.boxWidth !== undefined) followers.set(width, checkFollower(options.boxWidth, model));
  }
  for (const [name, value] of namedEntries("boxParams", options.boxParams, [...own.keys()])) {
    set(name, `boxParams.${name}`, value);
    followers.delete(name);
  }

  const window = rename({ ...box, parameters: own }, prefixed);
  const parameters = new Map([...model.parameters, ...window.parameters]);
  for (const [name, [leader, factor]] of followers) {
    const entry = parameters.get(prefixed(name)) as Parameter;
    parameters.set(prefixed(name), { ...entry, tie: (read) => factor * read(leader) });
  }
  const isHard = hasHardEdges({ ...box, parameters: own });
  const level = window.roles.amplitude;
  return {
    parameters,
    roles: { ...model.roles, center: modelCenter },
    parts: model.parts,
    isCustom: model.isCustom || box.isCustom,
    curve(values, anchor) {
      const held = anchor && isHard ? { ...anchor, ...(level && { [level]: values[level] }) } : values;
      return product(model.curve(values, anchor), window.curve(held));
    },
    landmarks: (values) => [...model.landmarks(values), ...window.landmarks(values)],
    window: (values) =>
      mapParameters(box, (entry, name) => ({ ...entry, value: values[prefixed(name)], tie: undefined })),
  };
}

function roleName(option: string, given: unknown, owner: Definition, role: "center" | "width"): string {
  const name = given ?? owner.roles[role];
  if (name !== undefined) return checkName(option, name, owner.parameters.keys());
  const whose = option === "modelX" ? "model" : "window";
  const rule = `is needed, because the ${whose} declares no ${role}`;
  throw new ArgumentError(option, given, rule, `name one of ${[...owner.parameters.keys()].join(", ")}`);
}

function checkFollower(given: unknown, model: Definition): readonly [string, number] {
  if (!Array.isArray(given) || given.length !== 2) {
    const rule = `is ${describe(given)}, but must be a number or [parameter, factor], such as ["stddev", 6]`;
    throw new ArgumentError("boxWidth", given, rule);
  }
  return [checkName("boxWidth", given[0], model.parameters.keys()), checkValue("boxWidth[1]", given[1], "positive")];
}

/** Whether the window is either 0 or one level, like a box. Users' own windows count, so it is probed, not declared. */
function hasHardEdges(window: Definition): boolean {
  const values = resolve(window);
  const curve = window.curve(values);
  const scales = Object.values(values).filter((value) => value !== 0);
  const levels = new Set([0]);
  for (const origin of [0, ...scales, ...window.landmarks(values).map(({ at }) => at)]) {
    for (const scale of [1, ...scales]) {
      for (let step = -16; step <= 16 && levels.size <= 2; step++) levels.add(curve(origin + (scale * step) / 8));
    }
  }
  return levels.size <= 2;
}

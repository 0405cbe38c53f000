import { toFloat64 } from "../arrays/input.js";
import type { ArrayInput } from "../arrays/types.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { checkOptions } from "../validation/options.js";
import { add, multiply } from "./compound.js";
import { applyChanges, CHANGE_OPTIONS } from "./constraints.js";
import { byName, type Curve, type Definition, resolve } from "./definition.js";
import type { Model, ModelChanges } from "./types.js";

const definitions = new WeakMap<object, Definition>();

/** The public face of a definition. */
export function toModel(definition: Definition): Model {
  return new Model1D(definition);
}

/** What a model is made of. `name` is the argument's name, should it be no model. */
export function definitionOf(model: unknown, name: string): Definition {
  const definition = definitions.get(model as object);
  if (definition) return definition;
  const example = say`${call("models.gaussian")}()`;
  const remedies =
    typeof model === "function"
      ? [say`call it, as in ${example}`, say`wrap your own function in ${call("models.custom")}`]
      : [say`make one with ${example} or its kin`, "take a fit's .model"];
  throw new ArgumentError(name, model, `is ${describe(model)}, but must be a model`, ...remedies);
}

class Model1D implements Model {
  readonly parameters: Model["parameters"];
  readonly #curve: Curve;

  constructor(definition: Definition) {
    this.parameters = Object.freeze(resolve(definition));
    for (const [name, value] of Object.entries(this.parameters)) {
      if (Number.isFinite(value)) continue;
      throw new ArgumentError(`tied.${name}`, value, `returned ${value}, but must return a finite number`);
    }
    definitions.set(this, definition);
    this.#curve = definition.curve(this.parameters);
    // Bound, so that it can be passed as a plain function; not enumerable, so that a model prints as its parameters.
    Object.defineProperty(this, "evaluate", { value: this.evaluate.bind(this) });
    Object.freeze(this);
  }

  get #definition(): Definition {
    return definitionOf(this, "this");
  }

  get fixed() {
    return Object.freeze(byName(this.#definition, ({ fixed, tie }) => fixed && !tie));
  }

  get tied() {
    return Object.freeze(byName(this.#definition, ({ tie }) => tie !== undefined));
  }

  get bounds() {
    return Object.freeze(byName(this.#definition, ({ bounds }) => Object.freeze(bounds)));
  }

  get roles() {
    return Object.freeze(this.#definition.roles);
  }

  get window() {
    const window = this.#definition.window?.(this.parameters);
    return window && toModel(window);
  }

  evaluate(x: number): number;
  evaluate(x: ArrayInput): Float64Array;
  evaluate(x: number | ArrayInput): number | Float64Array {
    const at = (position: number) => (Number.isNaN(position) ? position : this.#curve(position));
    if (typeof x === "number") return at(x);
    const { data } = toFloat64(x, "x");
    const values = new Float64Array(data.length);
    for (let i = 0; i < data.length; i++) values[i] = at(data[i]);
    return values;
  }

  with(changes: ModelChanges): Model {
    checkOptions("with", changes, CHANGE_OPTIONS);
    return toModel(applyChanges(this.#definition, changes));
  }

  plus(other: Model): Model {
    return toModel(add(this.#definition, definitionOf(other, "other")));
  }

  times(other: Model): Model {
    return toModel(multiply(this.#definition, definitionOf(other, "other")));
  }
}

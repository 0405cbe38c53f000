import type { ArrayInput } from "../arrays/types.js";

/** Parameter values by name. */
export type ParameterValues = Readonly<Record<string, number>>;

/** The names of the parameters that place, widen and scale a model. A polynomial, for one, has no centre. */
export interface Roles {
  readonly center?: string;
  readonly width?: string;
  readonly amplitude?: string;
}

/** What a fit may do with each parameter. */
export interface Constraints {
  /** True holds a parameter at its value, and false frees it. Either ends a tie. */
  fixed?: Readonly<Record<string, boolean>>;
  /** The lowest and highest value, where null is no limit. A value outside is moved to the nearer bound. */
  bounds?: Readonly<Record<string, readonly [number | null, number | null]>>;
  /** Computes a parameter from the others: `{ mean_1: (p) => p.mean_0 + 20.7 }`. */
  tied?: Readonly<Record<string, (parameters: ParameterValues) => number>>;
}

export interface ModelChanges extends Constraints {
  /** New values. Giving a tied parameter a value ends its tie. */
  params?: ParameterValues;
}

/** An immutable function of x with named parameters. Make one with `models`. */
export interface Model {
  /** Every parameter's value, tied ones included. */
  readonly parameters: ParameterValues;
  readonly fixed: Readonly<Record<string, boolean>>;
  readonly tied: Readonly<Record<string, boolean>>;
  readonly bounds: Readonly<Record<string, readonly [number, number]>>;
  readonly roles: Roles;
  /** The window of a model made by `boxConvolve`, where it now stands. */
  readonly window?: Model;

  /**
   * The model's value at x, or at each x of an array.
   * @example models.gaussian({ amplitude: 2 }).evaluate([0, 1]) // 2, 1.213
   */
  evaluate(x: number): number;
  evaluate(x: ArrayInput): Float64Array;

  /**
   * A copy with other values or constraints.
   * @example line.with({ params: { mean: 6563 }, fixed: { mean: true } })
   */
  with(changes: ModelChanges): Model;

  /**
   * The sum of two models. Each name gains its part's number, from the left: `mean_0`, `amplitude_1`.
   * @example models.gaussian().plus(models.constant())
   */
  plus(other: Model): Model;

  /**
   * The product of two models, with parameters named as by `plus`.
   * @example continuum.times(models.constant().plus(absorption))
   */
  times(other: Model): Model;
}

// One term of a model at the samples, and its derivatives by formula.
import { firstWhere } from "../arrays/search.js";
import type { Term } from "../models/definition.js";
import type { ParameterValues } from "../models/types.js";
import type { Patch } from "./patch.js";
import type { Heights, Slope } from "./problem.js";

/** The samples as a model sees them. */
export interface Abscissa {
  /** Ascending. */
  readonly x: Float64Array;
  /** The same, where the loops can reach it. */
  readonly xs: Patch;
  /** What weights and scales a model's value at each. */
  readonly factors: Patch;
  /** The largest magnitude of the data. */
  readonly level: number;
}

/** A term is left out where it is below this share of its peak, which is far below its rounding there. */
const NEGLIGIBLE = 1e-24;
/** A shape serves amplitudes within this factor of its own. */
const MOST_GAIN = 1e3;
/** The step for a centre or a width, as a share of the width. */
const STEP = 1e-4;

/** A term at the samples of one fit. Its methods take the values of the whole sum. */
export class SampledTerm {
  private readonly anchor: ParameterValues;
  /** The parameter that the term is proportional to. */
  private readonly amplitude?: string;

  constructor(
    readonly term: Term,
    private readonly samples: Abscissa,
    anchor: ParameterValues,
  ) {
    this.anchor = Object.fromEntries(term.names.map(([own, inSum]) => [own, anchor[inSum]]));
    this.amplitude = term.definition.isProportional ? term.definition.roles.amplitude : undefined;
  }

  /** It shares the shape of `earlier` if only the amplitude has changed. */
  heightsAt(all: ParameterValues, earlier?: Heights): Heights {
    const { amplitude } = this;
    const values = { ...this.anchor };
    let isAlike = true;
    for (const [own, inSum] of this.term.names) {
      values[own] = all[inSum];
      if (!Number.isFinite(values[own])) return { gain: Number.NaN, shape: this.samples.xs, values };
      isAlike &&= own === amplitude || values[own] === earlier?.values[own];
    }
    if (earlier && isAlike) {
      const gain = amplitude ? values[amplitude] / earlier.values[amplitude] : 1;
      if (Math.abs(gain) < MOST_GAIN && Math.abs(gain) > 1 / MOST_GAIN) return { ...earlier, gain };
    }
    const isZero = amplitude !== undefined && values[amplitude] === 0;
    if (isZero) values[amplitude] = this.samples.level;
    return { gain: isZero ? 0 : 1, shape: this.shapeAt(values), values };
  }

  private shapeAt(values: ParameterValues): Patch {
    const { support, fill, curve, decay, roles } = this.term.definition;
    const { x, xs, factors } = this.samples;
    const { arena, routines } = xs.space.loops;
    const [low, high] = support?.(values, NEGLIGIBLE) ?? [-Infinity, Infinity];
    const from = x[0] < low ? firstWhere(0, x.length, (i) => x[i] >= low) : 0;
    const to = x[x.length - 1] > high ? firstWhere(from, x.length, (i) => x[i] > high) : x.length;
    const shape = xs.space.blank(from, to);
    const { room, length } = shape;
    const isGaussian = decay?.(values)[1] === 0;
    if (isGaussian && roles.amplitude && roles.center && roles.width) {
      const amplitude = values[roles.amplitude];
      routines.fillBell(room.start, xs.addressOf(from), length, amplitude, values[roles.center], values[roles.width]);
    } else if (fill) fill(values, x.subarray(from, to), shape.data);
    else {
      const [at, { data }] = [curve(values, this.anchor), shape];
      for (let i = 0; i < length; i++) data[i] = at(x[from + i]);
    }
    arena.routines.multiply(room.start, factors.addressOf(from), 1, room.start, length);
    return shape;
  }

  /** The derivative by the parameter of this own `name`, if a formula gives it. */
  slopeOf(name: string, { gain, shape, values }: Heights): Slope | undefined {
    const { roles, decay } = this.term.definition;
    if (name === this.amplitude) return { change: shape, step: values[name], isLinear: true };
    if (!decay || !roles.center || !roles.width || (name !== roles.center && name !== roles.width)) return undefined;
    const [center, width] = [values[roles.center], values[roles.width]];
    if (!(STEP * width > 4 * Number.EPSILON * Math.abs(center))) return undefined;
    const { space, from, to, length } = shape;
    const change = space.blank(from, to);
    const [a, b] = decay(values);
    const [target, xs, heights] = [change.addressOf(from), this.samples.xs.addressOf(from), shape.addressOf(from)];
    const isByWidth = name === roles.width;
    space.loops.routines.fillSlopes(target, xs, heights, length, center, width, STEP * gain * a, b, isByWidth);
    return { change, step: STEP * width, isLinear: false };
  }
}

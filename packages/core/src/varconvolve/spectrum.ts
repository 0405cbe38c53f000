import { usualStep } from "../arrays/spacing/breaks.js";
import { Padded } from "./padded.js";
import type { VarconvolveOptions } from "./types.js";

type Boundary = Required<VarconvolveOptions>["boundary"];

/** Outputs, by the index of the first and the last. Those of mode "full" start below 0. */
export interface Extent {
  readonly first: number;
  readonly last: number;
}

/**
 * Samples in ascending x, continued without end on both sides: evenly spaced, with the last width, and with the
 * boundary's values. Both methods read the outside here, so they agree on it.
 */
export class Spectrum {
  readonly last: number;
  private readonly stepBefore: number;
  private readonly stepAfter: number;

  constructor(
    readonly x: Float64Array,
    readonly y: Float64Array,
    readonly widths: Float64Array,
    readonly boundary: Boundary,
  ) {
    const last = x.length - 1;
    this.last = last;
    // The last spacing, unless two samples happen to lie almost on top of each other there.
    this.stepBefore = Math.max(x[1] - x[0], usualStep(x, 0, 7) / 4);
    this.stepAfter = Math.max(x[last] - x[last - 1], usualStep(x, last - 7, last) / 4);
  }

  position(i: number): number {
    if (i < 0) return this.x[0] + i * this.stepBefore;
    return i > this.last ? this.x[this.last] + (i - this.last) * this.stepAfter : this.x[i];
  }

  value(i: number): number {
    if (i >= 0 && i <= this.last) return this.y[i];
    if (this.boundary === "extend") return this.y[i < 0 ? 0 : this.last];
    return this.boundary === "fill" ? 0 : Number.NaN;
  }

  valuesOf({ first, last }: Extent): Padded {
    return new Padded(this.y, first, last, (i) => this.value(i));
  }

  width(i: number): number {
    return this.widths[i < 0 ? 0 : Math.min(i, this.last)];
  }

  /** The length of x that sample i stands for: from half way to one neighbour to half way to the other. */
  spacing(i: number): number {
    return (this.position(i + 1) - this.position(i - 1)) / 2;
  }
}

import { Padded } from "./padded.js";
import type { Extent, Spectrum } from "./spectrum.js";
import type { Survey } from "./survey.js";

/** Past this many warped samples for each of the data's, the warp would cost more than the exact sum. */
const MAX_GROWTH = 16;
/** A kernel narrower than this, in warped samples, leaves detail too fine to interpolate, so the axis is made twice as fine. */
const NARROW = 2.5;

/** The axis u = ∫ dx / width, on which the kernel is the same everywhere, scaled so that its samples are the integers. */
export class WarpedAxis {
  private readonly stepBefore: number;
  private readonly stepAfter: number;

  constructor(
    /** Where each of the data's samples lies, before it is multiplied by `scale`. The first is at 0. */
    private readonly places: Float64Array,
    private readonly scale: number,
    /** The kernel's width, in warped samples. */
    readonly width: number,
    spectrum: Spectrum,
    /** False if its samples are the data's own. */
    readonly resamples: boolean,
  ) {
    const { x, last } = spectrum;
    const continued = (outer: number, inner: number, spacing: number) =>
      snap(((places[outer] - places[inner]) * spacing) / (x[outer] - x[inner]));
    this.stepBefore = continued(0, 1, spectrum.spacing(-1));
    this.stepAfter = continued(last, last - 1, spectrum.spacing(last + 1));
  }

  /** The place of sample i, which may lie outside the data. */
  place(i: number): number {
    return this.unscaled(i) * this.scale;
  }

  placesOf({ first, last }: Extent): Padded {
    return new Padded(this.places, first, last, (i) => this.unscaled(i), this.scale);
  }

  /** The last sample at or below `place`. */
  sampleBelow(place: number): number {
    const last = this.places.length - 1;
    if (place < 0 || place >= this.place(last)) {
      const [end, step] = place < 0 ? [0, this.stepBefore] : [last, this.stepAfter];
      const i = end + Math.floor((place - this.place(end)) / this.scale / step);
      // The division and `place` may round different ways.
      return this.place(i) > place ? i - 1 : i;
    }
    let [low, high] = [0, last];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.place(middle) <= place) low = middle;
      else high = middle;
    }
    return low;
  }

  private unscaled(i: number): number {
    const last = this.places.length - 1;
    if (i < 0) return i * this.stepBefore;
    return i > last ? this.places[last] + (i - last) * this.stepAfter : this.places[i];
  }
}

/**
 * The axis that is nowhere coarser than the data. Undefined where warping cannot pay: if a tiny width or step would blow
 * the axis up, or if the kernel is everywhere narrower than a sample, so that resampling would blur more than it does.
 * It takes over the survey's `places`.
 */
export function warpAxis(spectrum: Spectrum, survey: Survey, oversample: number): WarpedAxis | undefined {
  const { last } = spectrum;
  const { places, shortest, longest } = survey;
  const length = places[last];
  if (!(length / shortest <= MAX_GROWTH * last)) return undefined;

  // Where the width in samples is constant to rounding, the data's own samples serve, and nothing is interpolated.
  if (longest - shortest < 1e-6 * shortest && Number.isInteger(oversample)) {
    for (let i = 0; i <= last; i++) places[i] = i * oversample;
    return new WarpedAxis(places, 1, (oversample * last) / length, spectrum, oversample > 1);
  }
  if (shortest > 1) return undefined;
  const width = (oversample * (shortest * NARROW > 1 ? 2 : 1)) / shortest;
  return new WarpedAxis(places, width, width, spectrum, true);
}

const snap = (step: number) => (Math.abs(step - Math.round(step)) < 1e-6 * step ? Math.round(step) : step);

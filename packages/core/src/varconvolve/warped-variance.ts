// A Gaussian's square is a Gaussian √2 times as narrow, so the warp can take Σ c² v as it takes the values.
import { convolveInPieces, type Warping } from "./pieces.js";
import { isSmooth } from "./roughness.js";
import { SHAPES } from "./shapes.js";
import { type Extent, Spectrum } from "./spectrum.js";
import { type Survey, surveyOf } from "./survey.js";

/** The longest step, in sigmas, at which the samples still resolve the square. */
const LONGEST_STEP = 0.6;
/** Among variances that differ by more than this, the warp's error beside the greatest would swamp the least. */
const MOST_CONTRAST = 1e3;
/** Outputs within this many sigmas of an end, or with less than this share of valid samples, are left out. */
const [MARGIN, LEAST_VALID] = [6, 0.5];

/** The variance at each sample, with NaN where the warp cannot be trusted. Undefined if that is everywhere. */
export function warpedVariance(
  warping: Warping,
  spectrum: Spectrum,
  survey: Survey,
  variance: Float64Array,
): Float64Array | undefined {
  const { x, y, widths, last } = spectrum;
  const { places, longest } = survey;
  if (warping.kernel.shape !== SHAPES.gaussian || !isSmooth(survey) || !(longest <= LONGEST_STEP)) return undefined;
  const [density, narrow] = [new Float64Array(x.length), new Float64Array(x.length)];
  let [least, most, hasGaps] = [Infinity, 0, false];
  for (let i = 0; i <= last; i++) {
    narrow[i] = widths[i] * Math.SQRT1_2;
    if (Number.isNaN(y[i])) hasGaps = true;
    else {
      const square = variance[i];
      if (square < least) least = square;
      if (!(square <= most)) most = square >= 0 ? square : Infinity;
      density[i] = square * (i > 0 && i < last ? (x[i + 1] - x[i - 1]) / 2 : spectrum.spacing(i));
    }
  }
  if (!(most < MOST_CONTRAST * least)) return undefined;
  const whole: Extent = { first: 0, last };
  const meansOf = (values: Float64Array, sigmas: Float64Array) => {
    const own = new Spectrum(x, values, sigmas, "fill");
    return convolveInPieces(warping, own, surveyOf(warping.backend, own), whole);
  };
  const result = meansOf(density, narrow);
  if (hasGaps) for (let i = 0; i <= last; i++) density[i] = Number.isNaN(y[i]) ? 0 : 1;
  const valid = hasGaps ? meansOf(density, widths.slice()) : undefined;
  const [scale, end] = [2 * Math.sqrt(Math.PI), places[last] - MARGIN];
  for (let i = 0; i <= last; i++) {
    const share = valid ? valid[i] : 1;
    const isTrusted = share > LEAST_VALID && places[i] > MARGIN && places[i] < end;
    result[i] = isTrusted ? result[i] / (scale * widths[i] * share * share) : Number.NaN;
  }
  return result;
}

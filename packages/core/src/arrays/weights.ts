/** Weights within this factor of 1 are used as they are. */
const ORDINARY = 2 ** 64;

/** Only ratios of weights count, so extreme ones are rescaled in place, lest their squares overflow. Gives the new largest. */
export function rescaleWeights(weights: Float64Array, largest = largestOf(weights)): number {
  if (largest === 0 || (largest <= ORDINARY && largest >= 1 / ORDINARY)) return largest;
  const least = weights.reduce((lesser, weight) => (weight > 0 && weight < lesser ? weight : lesser), largest);
  const [low, high] = [Math.log2(least), Math.log2(largest)];
  // A power of two costs no digits. This one centres their range on 1, as far as the largest allows.
  const scale = 2 ** Math.floor(Math.min(-(low + high) / 2, 1000 - Math.max(0, high)));
  for (let i = 0; i < weights.length; i++) weights[i] *= scale;
  return largest * scale;
}

function largestOf(weights: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < weights.length; i++) if (weights[i] > largest) largest = weights[i];
  return largest;
}

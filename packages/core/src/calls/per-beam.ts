// Values per beam can be added or subtracted only once they are per the same beam.
import type { NdArray } from "../arrays/types.js";
import { beamArea, beamInDegrees, powerOfBeamIn } from "../labels/beam.js";
import type { Labels } from "../labels/types.js";
import { rescaling } from "../smooth/beams/planes.js";

/**
 * The samples of an array with these `labels`, as values per the beam of `target`. Undefined where they are so already, or
 * are not per beam. A stale beam is still the one that values are per.
 */
export function perBeamOf(target: Pick<Labels, "beam">, array: NdArray, labels: Labels): NdArray | undefined {
  const power = powerOfBeamIn(labels.unit);
  if (power === 0 || !target.beam || !labels.beam) return undefined;
  const [wanted, own] = [target.beam, labels.beam].map((beam) =>
    [beam].flat().map((one) => beamArea(beamInDegrees(one))),
  );
  if (wanted.length > 1 && own.length > 1 && wanted.length !== own.length) return undefined;
  const gains = (wanted.length > own.length ? wanted : own).map((_, plane) => {
    const ratio = wanted[plane % wanted.length] / own[plane % own.length];
    return ratio > 0 && ratio < Infinity ? ratio ** power : 1;
  });
  if (gains.every((gain) => Math.abs(gain - 1) < 1e-9)) return undefined;
  const scaled = { data: array.data.slice(), shape: array.shape };
  rescaling(labels, gains)(
    scaled,
    array.shape.map(() => 0),
  );
  return scaled;
}

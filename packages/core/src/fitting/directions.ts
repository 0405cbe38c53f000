import type { Derivative } from "./derivatives.js";
import { SingularValueDecomposition } from "./libraries.bundled.js";
import { addScaled, dot, norm } from "./problem.js";

/** A combination of unknowns whose effect on the prediction is orthogonal to that of every other. */
export interface Direction {
  /** A unit vector over the scaled unknowns. */
  readonly mix: readonly number[];
  /** The change in the prediction for a unit move along `mix`. */
  readonly effect: Float64Array;
  /** The norm of `effect`: a singular value of the scaled Jacobian. */
  readonly strength: number;
  /** False where the effect is lost in the derivatives' error, so that the data say nothing about this combination. */
  readonly isDetermined: boolean;
}

/** The relative error of a derivative, with a margin. A linear unknown's has only rounding in it. */
const derivativeError = ({ isLinear }: Derivative) => (isLinear ? 1e-13 : 3e-7);

/**
 * The singular directions of the Jacobian, with unknown j measured in `units[j]`. Normal equations in this basis are
 * diagonal, so they stay solvable for a polynomial far from x = 0, whose own columns are almost parallel.
 */
export function principalDirections(derivatives: readonly Derivative[], units: readonly number[]): Direction[] {
  if (derivatives.length === 0) return [];
  const factors = derivatives.map(({ step }, j) => units[j] / step);
  const length = derivatives[0].change.length;
  const rows = triangularFactor(derivatives.map(({ change }) => change)).map((row) =>
    row.map((entry, j) => entry * factors[j]),
  );
  const { rightSingularVectors } = new SingularValueDecomposition(rows, { computeLeftSingularVectors: false });
  return derivatives.map((_, k) => {
    const mix = rightSingularVectors.getColumn(k);
    const effect = new Float64Array(length);
    let uncertainty = 0;
    derivatives.forEach((derivative, j) => {
      const { change, size } = derivative;
      const factor = mix[j] * factors[j];
      addScaled(effect, change, factor);
      uncertainty += Math.abs(factor) * size * derivativeError(derivative);
    });
    const strength = norm(effect);
    return { mix, effect, strength, isDetermined: strength > uncertainty };
  });
}

/** R of the QR decomposition, by modified Gram-Schmidt. It has the columns' singular vectors, in far fewer rows. */
function triangularFactor(columns: readonly Float64Array[]): number[][] {
  const rest = columns.map((column) => column.slice());
  return rest.map((pivot, k) => {
    const length = norm(pivot);
    return rest.map((column, j) => {
      if (j < k || length === 0) return 0;
      if (j === k) return length;
      const overlap = dot(pivot, column) / length;
      addScaled(column, pivot, -overlap / length);
      return overlap;
    });
  });
}

import { dot, orthogonalise, zeros } from "./jacobi.js";
import type { Patch } from "./patch.js";
import type { Derivative } from "./problem.js";

/** A combination of unknowns whose effect on the prediction is orthogonal to that of every other. */
export interface Direction {
  /** A unit vector over the scaled unknowns. */
  readonly mix: readonly number[];
  /** The size of the prediction's change for a unit move along `mix`: a singular value of the scaled Jacobian. */
  readonly strength: number;
  /** The part of the residual that lies along that change. */
  readonly pull: number;
  /** False where the effect is lost in the derivatives' error, so that the data say nothing about this combination. */
  readonly isDetermined: boolean;
}

/** The relative error of a derivative, with a margin. A linear unknown's has only rounding in it. */
const derivativeError = ({ isLinear }: Derivative) => (isLinear ? 1e-13 : 3e-7);

/**
 * The singular directions of the Jacobian, with unknown j measured in `units[j]`. Normal equations in this basis are
 * diagonal, so they stay solvable for a polynomial far from x = 0, whose own columns are almost parallel.
 */
export function principalDirections(
  derivatives: readonly Derivative[],
  units: readonly number[],
  residual: Patch,
): Direction[] {
  const { columns, projections } = byCholesky(derivatives, residual) ?? byGramSchmidt(derivatives, residual);
  const errors = derivatives.map((derivative, j) => {
    const factor = units[j] / derivative.step;
    for (let i = 0; i < columns.length; i++) columns[j][i] *= factor;
    return Math.abs(factor) * derivative.size * derivativeError(derivative);
  });
  return orthogonalise(columns).map((mix, k) => {
    const strength = Math.sqrt(dot(columns[k], columns[k]));
    let uncertainty = 0;
    for (let j = 0; j < mix.length; j++) uncertainty += Math.abs(mix[j]) * errors[j];
    return { mix, strength, pull: dot(columns[k], projections) / strength, isDetermined: strength > uncertainty };
  });
}

/** The same least-squares problem in as many rows as columns: R and Qᵀ residual of the QR decomposition. */
interface Reduced {
  columns: number[][];
  projections: number[];
}

/** A column with less than this share of its square outside the earlier columns would lose too many digits in products. */
const LEAST_PIVOT = 1e-4;

/** From the columns' products alone, in a third of the time. Undefined if some are nearly parallel. */
function byCholesky(derivatives: readonly Derivative[], residual: Patch): Reduced | undefined {
  const columns: number[][] = [];
  const projected = (vector: Patch) => {
    const parts = zeros(derivatives.length);
    for (let i = 0; i < columns.length; i++)
      parts[i] = (derivatives[i].change.dot(vector) - dot(columns[i], parts, i)) / columns[i][i];
    return parts;
  };
  for (const { change, size } of derivatives) {
    const column = projected(change);
    const pivot = size * size - dot(column, column);
    if (!(pivot > LEAST_PIVOT * size * size)) return undefined;
    column[columns.length] = Math.sqrt(pivot);
    columns.push(column);
  }
  return { columns, projections: projected(residual) };
}

/** Modified Gram-Schmidt. The shortest columns go first, so that lines which do not overlap stay short and cost nothing. */
function byGramSchmidt(derivatives: readonly Derivative[], residual: Patch): Reduced {
  const { space } = residual;
  const mark = space.mark();
  const count = derivatives.length;
  const rest = [...derivatives.map(({ change }) => change.copy()), residual.copy()];
  const order = [...derivatives.keys()].sort((i, j) => rest[i].length - rest[j].length);
  const columns = rest.map(() => zeros(count));
  order.forEach((k, row) => {
    const pivot = rest[k];
    const length = pivot.norm();
    columns[k][row] = length;
    for (const j of length === 0 ? [] : [...order.slice(row + 1), count]) {
      columns[j][row] = pivot.dot(rest[j]) / length;
      if (columns[j][row] !== 0) rest[j] = rest[j].widened(pivot).add(pivot, -columns[j][row] / length);
    }
    space.release(mark, rest);
  });
  space.release(mark);
  return { columns: columns.slice(0, count), projections: columns[count] };
}

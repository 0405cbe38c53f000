import type { Derivative } from "./derivatives.js";
import { SingularValueDecomposition } from "./libraries.bundled.js";
import { addPatch, dotPatches, type Patch, widened } from "./patch.js";
import { norm } from "./vectors.js";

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
  if (derivatives.length === 0) return [];
  const factors = derivatives.map(({ step }, j) => units[j] / step);
  const reduced = reduce(
    derivatives.map(({ change }) => change),
    residual,
  );
  const rows = reduced.map(({ row }) => row.map((entry, j) => entry * factors[j]));
  const { rightSingularVectors } = new SingularValueDecomposition(rows, { computeLeftSingularVectors: false });
  const errors = derivatives.map(
    (derivative, j) => Math.abs(factors[j]) * derivative.size * derivativeError(derivative),
  );
  return derivatives.map((_, k) => {
    const mix = rightSingularVectors.getColumn(k);
    const effect = rows.map((row) => row.reduce((sum, entry, j) => sum + entry * mix[j], 0));
    const strength = Math.hypot(...effect);
    const pull = effect.reduce((sum, entry, i) => sum + entry * reduced[i].projection, 0) / strength;
    const uncertainty = errors.reduce((sum, error, j) => sum + Math.abs(mix[j]) * error, 0);
    return { mix, strength, pull, isDetermined: strength > uncertainty };
  });
}

/**
 * The same least-squares problem in one row for each column: R and Qᵀ residual of the QR decomposition, by modified
 * Gram-Schmidt. The shortest columns go first, so that lines which do not overlap stay short and cost nothing.
 */
function reduce(columns: readonly Patch[], residual: Patch): { row: number[]; projection: number }[] {
  const rest = [...columns, residual].map(({ from, data }): Patch => ({ from, data: data.slice() }));
  const order = columns.map((_, j) => j).sort((i, j) => columns[i].data.length - columns[j].data.length);
  return order.map((k, done) => {
    const pivot = rest[k];
    const length = norm(pivot.data);
    const row = rest.map((_, j) => (j === k ? length : 0));
    for (const j of length === 0 ? [] : [...order.slice(done + 1), columns.length]) {
      row[j] = dotPatches(pivot, rest[j]) / length;
      if (row[j] === 0) continue;
      rest[j] = widened(rest[j], pivot);
      addPatch(rest[j], pivot, -row[j] / length);
    }
    return { row: row.slice(0, -1), projection: row[columns.length] };
  });
}

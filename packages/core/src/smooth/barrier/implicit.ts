// Near a pole the cells of a row are so narrow that plain differences would need thousands of steps. There the operator L
// along the row gives way to L (1 − αL)⁻¹, whose rates stop at a ceiling. It too conserves the sum, gives the variance that
// was asked for, and keeps values in range. It takes a tridiagonal solve, which is done for the fluxes through the faces.

/** α for a row of this conductance, whose fastest rate is four times that. 0 if the row is slow enough as it is. */
export function dampingOf(conductance: number, ceiling: number): number {
  return 4 * conductance > 1.001 * ceiling ? 1 / ceiling - 1 / (4 * conductance) : 0;
}

/** Writes the implicit factors that `diffuseRows` describes. `a` is α times the conductance, and NaN in `row` is a gap. */
export function factorise(row: Float64Array, a: number, wraps: boolean, factors: Float64Array): void {
  const width = row.length;
  const last = width - 1;
  const response = factors.subarray(width);
  const isOpen = (left: number, right: number) => !Number.isNaN(row[left] + row[right]);
  // The second half first holds the fluxes that a unit flux through the seam would drive.
  for (let j = 0, pivot = 0, driven = 1; j < last; j++) {
    pivot = factors[j] = isOpen(j, j + 1) ? a / (1 + 2 * a - a * pivot) : 0;
    driven = response[j] = driven < 1e-30 ? 0 : pivot * driven;
  }
  response[last] = 1;
  for (let j = last - 1; j >= 0; j--) if (response[j + 1] >= 1e-30) response[j] += factors[j] * response[j + 1];
  factors[last] = wraps && isOpen(last, 0) ? a / (1 + 2 * a - a * (response[0] + response[last - 1])) : 0;
  for (let j = last; j >= 0; j--) response[j] -= j > 0 ? response[j - 1] : 1;
}

// The singular value decomposition of a small matrix, by one-sided Jacobi rotations (Hestenes). It keeps the digits of weak
// directions, and a fit's few columns take it a microsecond.

const MAX_SWEEPS = 40;

/** They start as −0, so that the list is one of doubles from the start, and the loops meet only that kind. */
export function zeros(length: number): number[] {
  const list: number[] = [];
  for (let i = 0; i < length; i++) list.push(-0);
  return list;
}

export function dot(a: readonly number[], b: readonly number[], length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

/** Rotates the columns of a square matrix, in place, until all are orthogonal. Gives, for each, the mix of the old columns that it now is. */
export function orthogonalise(columns: number[][]): number[][] {
  const count = columns.length;
  const mixes = columns.map(() => zeros(count));
  for (let j = 0; j < count; j++) mixes[j][j] = 1;
  for (let sweep = 0, isDone = false; !isDone && sweep < MAX_SWEEPS; sweep++) {
    isDone = true;
    for (let j = 1; j < count; j++) {
      for (let i = 0; i < j; i++) {
        const a = columns[i];
        const b = columns[j];
        let product = 0;
        let first = 0;
        let second = 0;
        for (let row = 0; row < count; row++) {
          product += a[row] * b[row];
          first += a[row] * a[row];
          second += b[row] * b[row];
        }
        if (!(Math.abs(product) > 1e-15 * Math.sqrt(count * first * second))) continue;
        const half = (second - first) / 2;
        const tangent = product / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + product * product));
        if (!Number.isFinite(tangent)) continue;
        rotate(a, b, tangent);
        rotate(mixes[i], mixes[j], tangent);
        isDone = false;
      }
    }
  }
  return mixes;
}

function rotate(a: number[], b: number[], tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const sine = cosine * tangent;
  for (let i = 0; i < a.length; i++) {
    const old = a[i];
    a[i] = cosine * old - sine * b[i];
    b[i] = sine * old + cosine * b[i];
  }
}

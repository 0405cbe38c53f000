// Selling's decomposition: a covariance as a sum of variances along three steps of whole samples.

export interface LatticeLine {
  step: [y: number, x: number];
  variance: number;
}

/** Undefined if that takes a step of more than `longest` samples along an axis. */
export function latticeLines([yy, xy, xx]: readonly number[], longest: number): LatticeLine[] | undefined {
  const least = 1e-9 * (yy + xx);
  // The vectors u, v and w = −u − v are turned round, and exchanged, until no two make an acute angle.
  let [uy, ux, vy, vx] = [1, 0, 0, 1];
  const lines: LatticeLine[] = [];
  while (lines.length < 3) {
    const product = yy * uy * vy + xy * (uy * vx + ux * vy) + xx * ux * vx;
    if (product > least) {
      [uy, ux, lines.length] = [-uy, -ux, 0];
      if (Math.max(Math.abs(uy + vy), Math.abs(ux + vx)) > longest) return undefined;
      continue;
    }
    const [wy, wx] = [-uy - vy, -ux - vx];
    lines.push({ step: [-wx, wy], variance: -product > least ? -product : 0 });
    [uy, ux, vy, vx] = [vy, vx, wy, wx];
  }
  return lines;
}

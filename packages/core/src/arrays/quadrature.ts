// Adaptive quadrature: the panel with the largest error is halved until the errors' sum is small.

/** A rule of 15 points on [-1, 1] and a coarser one inside it, from the centre outwards. Their difference is the error. */
export interface Rule {
  nodes: readonly number[];
  fine: readonly number[];
  coarse: readonly number[];
  /** On the error, as a share of ∫|f|. The fine sum of a smooth f is far closer than that. */
  tolerance: number;
  /** Panels this narrow are taken as exact. */
  narrowest: number;
  mostSplits: number;
}

/** Gauss and Kronrod's rules. They keep away from the ends, where f may be singular. */
export const OPEN: Rule = {
  nodes: [
    0, 0.20778495500789848, 0.4058451513773972, 0.5860872354676911, 0.7415311855993945, 0.8648644233597691,
    0.9491079123427585, 0.9914553711208126,
  ],
  fine: [
    0.20948214108472782, 0.20443294007529889, 0.19035057806478542, 0.1690047266392679, 0.14065325971552592,
    0.10479001032225019, 0.06309209262997856, 0.022935322010529224,
  ],
  coarse: [0.4179591836734694, 0, 0.3818300505051189, 0, 0.27970539148927664, 0, 0.1294849661688697, 0],
  tolerance: 1e-9,
  narrowest: 0,
  mostSplits: 200,
};

/**
 * Lobatto's rule and its Kronrod extension. Having nodes at the ends, they see a step however near to an end it lies.
 * Those are moved a hair inwards, so that a step exactly at an end is met on its inner side. It suits ranges near 1.
 */
export const CLOSED: Rule = {
  nodes: [
    0, 0.20929921790247885, 0.4103034809137993, 0.5917001814331424, 0.7463366718396007, 0.8717401485096056,
    0.960047628686628, 0.9999999999999,
  ],
  fine: [
    0.2104155482043432, 0.2068925912073365, 0.1930498391539467, 0.16850772601960026, 0.1406374454094742,
    0.10876632098656688, 0.06584851614920079, 0.011089786971703177,
  ],
  coarse: [0, 0.41245879465870394, 0, 0.34112269248350435, 0, 0.21070422714350606, 0, 1 / 28],
  tolerance: 1e-12,
  narrowest: 1e-14,
  mostSplits: 2000,
};

export interface Panel {
  f: (x: number) => number;
  from: number;
  to: number;
}

export interface Integral {
  sum: number;
  /** ∫|f|. */
  magnitude: number;
  error: number;
}

/** The panels between ascending cuts. */
export function panelsOf(f: Panel["f"], cuts: readonly number[]): Panel[] {
  return cuts.flatMap((to, i) => (to > cuts[i - 1] ? { f, from: cuts[i - 1], to } : []));
}

/** The sum of the panels' integrals. A spike between two nodes of a panel is not found. */
export function integrate(first: readonly Panel[], rule: Rule): Integral {
  const panels = first.map(({ f, from, to }) => measure(f, from, to, rule));
  for (let splits = 0; ; splits++) {
    let sum = 0;
    let magnitude = 0;
    let error = 0;
    let worst = 0;
    for (let i = 0; i < panels.length; i++) {
      sum += panels[i].sum;
      magnitude += panels[i].magnitude;
      error += panels[i].error;
      if (panels[i].error > panels[worst].error) worst = i;
    }
    // The second term ends the work among denormal numbers, which have too few digits to meet any tolerance.
    if (!(error > rule.tolerance * magnitude + 1e-300) || splits === rule.mostSplits) return { sum, magnitude, error };
    const { f, from, to } = panels[worst];
    panels[worst] = measure(f, from, (from + to) / 2, rule);
    panels.push(measure(f, (from + to) / 2, to, rule));
  }
}

function measure(f: Panel["f"], from: number, to: number, { nodes, fine, coarse, narrowest }: Rule): Panel & Integral {
  const middle = (from + to) / 2;
  const half = (to - from) / 2;
  let sum = 0;
  let rough = 0;
  let magnitude = 0;
  for (let i = 0; i < nodes.length; i++) {
    const left = f(middle - half * nodes[i]);
    const right = i === 0 ? 0 : f(middle + half * nodes[i]);
    sum += fine[i] * (left + right);
    rough += coarse[i] * (left + right);
    magnitude += fine[i] * (Math.abs(left) + Math.abs(right));
  }
  const error = to - from < narrowest ? 0 : Math.abs(sum - rough) * half;
  return { f, from, to, sum: sum * half, magnitude: magnitude * half, error };
}

import type { Curve, Interval, Landmark } from "./definition.js";

// The 15-point Kronrod rule on [-1, 1] and the 7-point Gauss rule inside it, from the centre outwards.
const NODES = [
  0, 0.20778495500789848, 0.4058451513773972, 0.5860872354676911, 0.7415311855993945, 0.8648644233597691,
  0.9491079123427585, 0.9914553711208126,
];
const KRONROD = [
  0.20948214108472782, 0.20443294007529889, 0.19035057806478542, 0.1690047266392679, 0.14065325971552592,
  0.10479001032225019, 0.06309209262997856, 0.022935322010529224,
];
const GAUSS = [0.4179591836734694, 0, 0.3818300505051189, 0, 0.27970539148927664, 0, 0.1294849661688697, 0];

/** On the difference of the two rules, as a share of ∫|f|. The Kronrod sum of a smooth f is far closer than that. */
const TOLERANCE = 1e-9;
/** An integral still this uncertain after MAX_SPLITS is taken to diverge. */
const DIVERGENT = 1e-4;
const MAX_SPLITS = 200;

interface Panel {
  f: Curve;
  from: number;
  to: number;
  sum: number;
  magnitude: number;
  error: number;
}

/** ∫ f over the whole line, or NaN if that diverges. There must be at least one landmark, and f is 0 outside `support`. */
export function integrate(f: Curve, landmarks: readonly Landmark[], [low, high]: Interval): number {
  if (low >= high) return 0;
  const isBounded = Number.isFinite(high - low);
  const all = cutsAround(landmarks);
  const cuts = isBounded ? [low, ...all.filter((cut) => cut > low && cut < high), high] : all;
  const panels = isBounded ? [] : [measure(tailsOf(f, cuts[0], cuts[cuts.length - 1]), 0, 1)];
  for (let i = 1; i < cuts.length; i++) if (cuts[i] > cuts[i - 1]) panels.push(measure(f, cuts[i - 1], cuts[i]));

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
    if (!(error > TOLERANCE * magnitude + 1e-300)) return sum;
    if (splits === MAX_SPLITS) return error < DIVERGENT * magnitude ? sum : Number.NaN;
    const { f: part, from, to } = panels[worst];
    panels[worst] = measure(part, from, (from + to) / 2);
    panels.push(measure(part, (from + to) / 2, to));
  }
}

/** Both tails at once over 0 < s ≤ 1, with t = middle ± radius / s. Odd parts cancel, so a slope under a Lorentzian converges. */
function tailsOf(f: Curve, first: number, last: number): Curve {
  const middle = (first + last) / 2;
  const radius = middle - first;
  return (s) => ((f(middle - radius / s) + f(middle + radius / s)) * radius) / (s * s);
}

/** Panel ends that step away from each landmark geometrically, so no feature can hide between a panel's nodes. */
function cutsAround(landmarks: readonly Landmark[]): number[] {
  const places = landmarks.map(({ at }) => at);
  const span = Math.max(...places) - Math.min(...places) + 8 * Math.max(...landmarks.map(({ scale }) => scale));
  const cuts = [...places];
  for (const { at, scale } of landmarks) {
    for (let step = 2 * scale; step > 0 && step <= span && step < Infinity; step *= 4) cuts.push(at - step, at + step);
  }
  return cuts.sort((a, b) => a - b);
}

function measure(f: Curve, from: number, to: number): Panel {
  const middle = (from + to) / 2;
  const half = (to - from) / 2;
  let kronrod = 0;
  let gauss = 0;
  let magnitude = 0;
  for (let i = 0; i < NODES.length; i++) {
    const left = f(middle - half * NODES[i]);
    const right = i === 0 ? 0 : f(middle + half * NODES[i]);
    kronrod += KRONROD[i] * (left + right);
    gauss += GAUSS[i] * (left + right);
    magnitude += KRONROD[i] * (Math.abs(left) + Math.abs(right));
  }
  return { f, from, to, sum: kronrod * half, magnitude: magnitude * half, error: Math.abs(kronrod - gauss) * half };
}

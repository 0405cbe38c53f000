// The one rule for a break: a step so long that samples are absent from it, as between two nights or two detectors.

/** How many steps on each side show what is usual there. */
const NEIGHBOURS = 5;
/** Among regular steps, one absent row makes a break. Where readings come at odd times, only a much longer step does. */
const BREAK = { regular: 1.75, scattered: 10 };
/** Regular steps differ from the usual one by no more than this share, which allows for months and for rounding. */
const WANDER = 0.2;

export interface Break {
  /** It lies between this sample and the next. */
  after: number;
  /** The usual step around it. */
  step: number;
}

/** The breaks between neighbouring coordinates, which rise or fall. A step to or from NaN is none. */
export function breaksOf(coords: Float64Array): Break[] {
  const breaks: Break[] = [];
  for (let after = 0; after < coords.length - 1; after++) {
    // Most steps are dismissed here: the median of five is no less than the least of any three of them.
    const least = Math.abs(coords[after + 1] - coords[after]) / BREAK.regular;
    if (
      after >= 3 &&
      stepAt(coords, after - 1) >= least &&
      stepAt(coords, after - 2) >= least &&
      stepAt(coords, after - 3) >= least
    )
      continue;
    const step = breakAfter(coords, after);
    if (step > 0) breaks.push({ after, step });
  }
  return breaks;
}

const stepAt = (coords: Float64Array, i: number) => Math.abs(coords[i + 1] - coords[i]);

/** The usual step around the step from sample i to the next, if that is a break, and otherwise 0. */
export function breakAfter(coords: Float64Array, i: number): number {
  const [before, after] = [usualStep(coords, i - NEIGHBOURS, i), usualStep(coords, i + 1, i + 1 + NEIGHBOURS)];
  const usual = Math.max(before, after);
  const length = stepAt(coords, i);
  if (!(length > BREAK.regular * usual)) return 0;
  let [regular, all] = [0, 0];
  for (let j = Math.max(0, i - NEIGHBOURS); j <= Math.min(i + NEIGHBOURS, coords.length - 2); j++) {
    const [step, own] = [stepAt(coords, j), j < i ? before : after];
    if (j === i || !(step > 0)) continue;
    all++;
    if (Math.abs(step - own) <= WANDER * own) regular++;
  }
  return regular >= 0.7 * all || length > BREAK.scattered * usual ? usual : 0;
}

const sorted: number[] = [];

/** The median step between the few samples from `from` to `to`, as far as they exist and differ. 0 if there is none. */
export function usualStep(coords: Float64Array, from: number, to: number): number {
  let count = 0;
  for (let i = Math.max(from, 0); i < Math.min(to, coords.length - 1); i++) {
    const step = stepAt(coords, i);
    if (!(step > 0)) continue;
    let at = count++;
    for (; at > 0 && sorted[at - 1] > step; at--) sorted[at] = sorted[at - 1];
    sorted[at] = step;
  }
  return count > 0 ? sorted[(count - 1) >> 1] : 0;
}

/** Whether readings were taken at odd times: many steps differ from the one before. A few breaks do not count. */
export function isScattered(coords: Float64Array): boolean {
  if (coords.length < 10) return false;
  const stride = Math.ceil(coords.length / 2000);
  let [odd, all] = [0, 0];
  for (let i = 2; i < coords.length; i += stride, all++) {
    const [a, b] = [Math.abs(coords[i - 1] - coords[i - 2]), Math.abs(coords[i] - coords[i - 1])];
    if (Math.abs(a - b) > WANDER * Math.max(a, b)) odd++;
  }
  return odd > 0.3 * all;
}

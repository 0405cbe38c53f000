// Round ticks for a side of a zoomed sky image, found by Vega's expressions.
import { type Part, signal } from "../frame/figure.js";
import { type Notation, stepsOf, tickText } from "../frame/sexagesimal.js";

/** Their labels are long. */
const MOST_TICKS = 3;

/**
 * Signals of which the last, `name`, is the ticks' shares of the side, and then their labels. `angleAt(name, share)` gives
 * signals of which `name` is [longitude, latitude] there.
 */
export function zoomedTicks(
  name: string,
  coordinate: number,
  notation: Notation,
  angleAt: (name: string, share: string) => Part[],
): Part[] {
  const turn = (from: string, to: string) => `(((${to}) - (${from}) + 540) % 360 - 180)`;
  const start = `${name}_at0[${coordinate}]`;
  // From the start of the side, to its middle and to its end.
  const [half, whole, step] = ["half", "whole", "step"].map((part) => `${name}_${part}`);
  const chosen = stepsOf(notation).reduceRight(
    (larger, size) => `${name}_least <= ${size} ? ${size} : ${larger}`,
    "90",
  );
  const ticks = Array.from({ length: MOST_TICKS }, (_, i) => {
    const [angle, guess, found, share] = ["angle", "guess", "found", "share"].map((part) => `${name}_${part}${i}`);
    const offset = `(${angle} - ${start})`;
    const miss = `${turn(`${found}[${coordinate}]`, angle)} / ${whole}`;
    return {
      share,
      text: `(isValid(${share}) ? ${tickText(angle, step, notation)} : '')`,
      params: [
        signal(angle, `(ceil((${start} + min(0, ${whole})) / ${step}) + ${i}) * ${step}`),
        // A parabola through the three places, and then one step along the mean slope.
        signal(
          guess,
          `${offset} * ((${offset} - ${whole}) / 2 / ${half} / (${half} - ${whole}) + (${offset} - ${half}) / ${whole} / (${whole} - ${half}))`,
        ),
        ...angleAt(found, guess),
        signal(share, `abs(${miss}) < 0.03 && inrange(${guess} + ${miss}, [0, 1]) ? ${guess} + ${miss} : null`),
      ],
    };
  });
  return [
    ...[0, 1, 2].flatMap((i) => angleAt(`${name}_at${i}`, String(i / 2))),
    signal(half, turn(start, `${name}_at1[${coordinate}]`)),
    signal(whole, `${half} + ${turn(`${name}_at1[${coordinate}]`, `${name}_at2[${coordinate}]`)}`),
    signal(`${name}_least`, `abs(${whole}) / ${MOST_TICKS}`),
    signal(step, chosen),
    ...ticks.flatMap(({ params }) => params),
    signal(name, `[[${ticks.map(({ share }) => share)}], [${ticks.map(({ text }) => text)}]]`),
  ];
}

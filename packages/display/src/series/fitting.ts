// Fits a y axis to the samples in view. Vega's expressions have no loops, so the search is a chain of signals.
import type { Ruler } from "../frame/axes.js";
import { type Part, signal } from "../frame/figure.js";
import { typicalSigma } from "./rulers.js";
import type { Trace } from "./traces.js";
import { positionAt } from "./track.js";

/** The axis is cut into at most 2 to this power stretches, each with about as many drawn samples. */
const DEPTH = 10;

/** The domain of a view's y axis, and the signals that it needs. A `isCentred` one keeps zero in its middle. */
export function fitToZoom(traces: Trace[], y: Ruler, isCentred: boolean): { domain: Part; params: Part[] } {
  const fitted = traces.filter(({ role }) => role !== "window");
  const [first] = fitted;
  const stride = Math.ceil(first.rows.length / 2 ** DEPTH);
  const starts = first.rows.filter((_, i) => i % stride === 0).map((row) => positionAt(first, row));
  const [lows, highs] = envelopeOf(fitted, starts, y);

  const name = `fit_${first.field}`;
  const steps = Array.from({ length: DEPTH }, (_, depth) => {
    const step = 2 ** (DEPTH - 1 - depth);
    const ends = [0, 1].map((end) => {
      const at = depth === 0 ? "0" : `${name}_${depth - 1}[${end}]`;
      return `${at} + (${name}_table.starts[${at} + ${step}] <= +zoom.x[${end}] ? ${step} : 0)`;
    });
    return signal(`${name}_${depth}`, `zoom.x ? [${ends}] : [0, 0]`);
  });
  const inView = (list: string) =>
    `extent(slice(${name}_table.${list}, ${name}_${DEPTH - 1}[0], ${name}_${DEPTH - 1}[1] + 1))`;
  const [low, high] = y.domain;
  const ends = [0, 1].map((end) => `${low} + ${high - low} * ${name}_shares[${end}]`);
  const reach = `max(-(${ends[0]}), ${ends[1]})`;
  const range = `[${isCentred ? [`-${reach}`, reach] : ends}]`;
  const params = [
    { name: `${name}_table`, value: { starts, lows, highs } },
    ...steps,
    signal(`${name}_shares`, `[${inView("lows")}[0], ${inView("highs")}[1]]`),
    signal(name, `zoom.x && span(${name}_shares) > 0 ? zoomLinear(${range}, null, 1.1) : [${y.domain}]`),
  ];
  return { domain: { expr: name }, params };
}

/** The least and the greatest value in each stretch, its ends included, as shares of the whole axis. Null for none. */
function envelopeOf(traces: Trace[], starts: number[], { domain: [low, high] }: Ruler): (number | null)[][] {
  const [lows, highs] = [Infinity, -Infinity].map((none) => starts.map(() => none));
  for (const trace of traces) {
    const sigma = typicalSigma(trace);
    let stretch = 0;
    for (const row of trace.rows) {
      const [position, value] = [positionAt(trace, row), trace.values[row]];
      while (starts[stretch + 1] <= position) stretch++;
      if (!Number.isFinite(value)) continue;
      for (let i = position === starts[stretch] ? Math.max(0, stretch - 1) : stretch; i <= stretch; i++) {
        lows[i] = Math.min(lows[i], value - sigma);
        highs[i] = Math.max(highs[i], value + sigma);
      }
    }
  }
  const shareOf = (value: number) => Math.round((1e7 * (value - low)) / (high - low)) / 1e7;
  return [lows, highs].map((list) => list.map(shareOf).map((share) => (Number.isFinite(share) ? share || 0 : null)));
}

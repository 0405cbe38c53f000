// A panel's beam: its outline at half maximum, in the bottom left corner of the view.
import { type BeamInDegrees, beamInDegrees } from "@nanvolve/core/internal";
import { formatNumber } from "../frame/text.js";
import type { Subject } from "../input/subject.js";
import type { Canvas } from "./canvas.js";
import { projectionOf } from "./projection.js";
import type { Cut } from "./slices.js";
import type { Overlay } from "./view.js";

const POINTS = 40;

/** The beam of the plane that a cut shows, if it is one of the sky and has any. */
export function beamOf({ beam, axes }: Subject, { place }: Cut, { x, y }: Canvas): BeamInDegrees | undefined {
  if (x.axis.role !== "sky" || y.axis.role !== "sky") return undefined;
  // All other axes than these and the cut's have one sample.
  const own = Array.isArray(beam) ? beam[place ? place.index - axes[place.axis].start : 0] : beam;
  const degrees = own && beamInDegrees(own);
  return degrees && degrees.minor > 0 ? degrees : undefined;
}

/** "beam 33″", or "beam 14.4′ × 12′". */
export function beamRemark({ major, minor }: BeamInDegrees): string {
  const [size, mark] =
    major >= 2 ? [1, "°"] : major >= 2 / 60 ? [60, "′"] : major >= 1e-5 ? [3600, "″"] : [3.6e6, " mas"];
  return `beam ${[...new Set([major, minor].map((width) => formatNumber(width * size, 3) + mark))].join(" × ")}`;
}

export function beamOverlay({ major, minor, angle }: BeamInDegrees, { sky }: Subject, canvas: Canvas): Overlay[] {
  const projection = sky && projectionOf(sky, canvas);
  if (!projection) return [];
  const [sine, cosine] = [Math.sin, Math.cos].map((part) => part((angle * Math.PI) / 180));
  const values = Array.from({ length: POINTS }, (_, i) => {
    const [long, short] = [
      (major / 2) * Math.cos((2 * Math.PI * i) / POINTS),
      (minor / 2) * Math.sin((2 * Math.PI * i) / POINTS),
    ];
    const [columns, rows] = projection.toPixels(long * sine + short * cosine, long * cosine - short * sine);
    const [dx, dy] = [columns * canvas.x.step, rows * canvas.y.step].map(
      (offset) => Number(offset.toPrecision(5)) || 0,
    );
    return { dx, dy };
  });
  const transform = (["x", "y"] as const).map((channel) => {
    const [from, to] = canvas[channel].domain;
    const reach = Math.sign(to - from) * Math.max(...values.map((point) => point[`d${channel}`]));
    return { calculate: `lerp(view_${channel}, 0.04) + ${reach} + datum.d${channel}`, as: channel };
  });
  const look = { fill: "#ffffff", stroke: "#000000", strokeWidth: 0.75 };
  const mark = { type: "line", order: false, interpolate: "linear-closed", ...look, clip: true };
  // A beam of a few pixels would be lost without a box.
  const box = { type: "square", size: 13 ** 2, color: "#000000", opacity: 0.45, clip: true };
  return [
    (encoding) => ({ data: { values: [{ dx: 0, dy: 0 }] }, transform, mark: box, encoding }),
    (encoding) => ({ data: { values }, transform, mark, encoding }),
  ];
}

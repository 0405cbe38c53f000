// The arithmetic of beams that every call needs: their widths as numbers, their areas, and whether planes share one.

import { sizeOf, stridesOf } from "../arrays/shape.js";
import { ArgumentError, describe } from "../validation/errors.js";
import { call, say } from "../validation/messages.js";
import { axesWithRole } from "./axes.js";
import type { Beam, Labels } from "./types.js";
import { convert, powerIn, quantityOf } from "./units.js";

/** A beam with its full widths at half maximum, and its position angle, all in degrees. */
export interface BeamInDegrees {
  major: number;
  minor: number;
  angle: number;
}

/** Beams whose areas differ by no more than this share count as one. */
const BEAM_TOLERANCE = 0.01;

/** `argument` is the beam's name in errors. A width may be 0, as a kernel's can be, and the angle is 0 if left out. */
export function beamInDegrees(beam: Beam, argument = "beam"): BeamInDegrees {
  const [major, minor] = (["major", "minor"] as const).map((field) => {
    const text: unknown = beam?.[field];
    const quantity = typeof text === "string" ? quantityOf(text) : undefined;
    const width = quantity && convert(quantity, "deg");
    if (width !== undefined && width >= 0 && Number.isFinite(width)) return width;
    const rule = `is ${describe(text)}, but must be an angle with its unit, such as "33 arcsec"`;
    throw new ArgumentError(`${argument}.${field}`, text, rule);
  });
  const { angle = 0 } = beam;
  if (Number.isFinite(angle)) return { major, minor, angle };
  const rule = `is ${describe(angle)}, but must be a number of degrees from north through east`;
  throw new ArgumentError(`${argument}.angle`, angle, rule);
}

/** The beam as a label, in arcseconds. Twelve digits drop the noise of converting, and nothing that was measured. */
export function beamFromDegrees({ major, minor, angle }: BeamInDegrees): Beam {
  const text = (width: number) => `${Number((3600 * width).toPrecision(12))} arcsec`;
  return { major: text(major), minor: text(minor), angle };
}

/** The beam's solid angle, in square degrees. */
export function beamArea({ major, minor }: BeamInDegrees): number {
  return (Math.PI * major * minor) / (4 * Math.LN2);
}

/** A beam for people: `33 arcsec`, or `40 × 30 arcsec at 25°`. */
export function describeBeam({ major, minor, angle }: BeamInDegrees): string {
  const [long, short] = [major, minor].map((width) => Number((3600 * width).toPrecision(6)));
  return long === short ? `${long} arcsec` : `${long} × ${short} arcsec at ${Number(angle.toFixed(2))}°`;
}

/** Whether two beams are the same to 1%, in both widths and in direction. */
export function isSameBeam(a: BeamInDegrees, b: BeamInDegrees): boolean {
  const isClose = (x: number, y: number) => Math.abs(x - y) <= BEAM_TOLERANCE * Math.max(x, y);
  // Turning an ellipse by t moves its outline by up to (major - minor) sin t.
  const moved = (a.major - a.minor) * Math.abs(Math.sin(((a.angle - b.angle) * Math.PI) / 180));
  return isClose(a.major, b.major) && isClose(a.minor, b.minor) && moved <= BEAM_TOLERANCE * a.major;
}

/** Whether values in this unit grow with the beam's area: Jy/beam, mJy beam-1, "JY/BEAM km/s", AIPS's "JY/B*M/S". */
export function isPerBeam(unit: string): boolean {
  return powerOfBeamIn(unit) > 0;
}

/** The power of the beam's area with which values in this unit grow: 1 for Jy/beam, 2 for its variance, and 0 for K. */
export function powerOfBeamIn(unit: string): number {
  return 0 - powerIn(unit, "beam");
}

/** Whether values in this unit grow with the pixel's area: Jy/pixel, "count pix-1". */
export function isPerPixel(unit: string): boolean {
  return powerIn(unit, "pixel") < 0;
}

/**
 * Refuses to mix planes along `axes` if their beams' areas differ by over 1%. Planes whose beam has no area are blank, and
 * do not count. `action` is a word such as "smoothing".
 */
export function checkOneBeamAlong(labels: Labels, axes: readonly number[], action: string, argument = "data"): void {
  const { beam, shape, axisInfo } = labels;
  if (!Array.isArray(beam)) return;
  const sky = axesWithRole(labels, "sky");
  const planes = shape.map((length, axis) => (sky.includes(axis) ? 1 : length));
  if (beam.length !== sizeOf(planes)) {
    const rule = `has ${beam.length} beams, but there are ${sizeOf(planes)} planes; give one for each, or a single beam`;
    throw new ArgumentError(`${argument}.beam`, beam, rule);
  }
  const mixed = axes.filter((axis) => planes[axis] > 1);
  const strides = stridesOf(planes);
  const extremes = new Map<number, [least: BeamInDegrees, greatest: BeamInDegrees]>();
  beam.forEach((given, plane) => {
    const own = beamInDegrees(given, `${argument}.beam[${plane}]`);
    if (beamArea(own) === 0) return;
    const along = (axis: number) => (Math.floor(plane / strides[axis]) % planes[axis]) * strides[axis];
    const first = mixed.reduce((index, axis) => index - along(axis), plane);
    const pair = extremes.get(first) ?? [own, own];
    if (beamArea(own) < beamArea(pair[0])) pair[0] = own;
    if (beamArea(own) > beamArea(pair[1])) pair[1] = own;
    extremes.set(first, pair);
  });
  for (const [least, greatest] of extremes.values()) {
    if (beamArea(greatest) <= (1 + BEAM_TOLERANCE) * beamArea(least)) continue;
    const names = mixed.map((axis) => axisInfo[axis].name).join(" and ");
    const rule = `has beams from ${describeBeam(least)} to ${describeBeam(greatest)} along ${names}, and ${action} would mix them`;
    throw new ArgumentError(
      argument,
      beam,
      rule,
      say`first bring them to one with ${call("smoothTo", { beam: "common" })}`,
    );
  }
}

// Which units a width can have along some axes. `smooth` is asked, so the panel has no rule of its own about units.
import {
  countedAxes,
  doCellsDiffer,
  evenAxisOf,
  type Labels,
  meaningOfWidth,
  mixableAxes,
  naturalStepOf,
  roleOf,
  unitOf,
} from "@nanvolve/core/internal";
import type { Direction, Scale } from "../model/source.js";
import { OWN_NUMBERS, spell } from "../model/widths.js";

/** Offered beside the axis's own unit, where they fit it and a sample is of a handy size in them. */
const UNITS = "mas arcsec arcmin deg Å nm µm mm m km ms s min hours days months years Hz kHz MHz GHz m/s km/s".split(
  " ",
);
const HANDY = { min: 1e-4, max: 2e3 };

/** How the panel spells the units that `smooth` suggests. */
const SPELLINGS: Record<string, string> = { d: "days", h: "hours", Angstrom: "Å", um: "µm" };

/** Months stray from an even axis by up to this share of their length, and count as even. */
const MONTHS = 0.11;

/**
 * The ways to smooth an array, the usual one first. Two axes that are no image, such as station and time, are smoothed
 * apart unless the user asks for both. As in `smooth`, an axis of text or of colours is never the first choice.
 */
export function directionsOf(labels: Labels, image: number[], extras: number[]): Direction[] {
  const whole = directionAlong(labels, "image", image);
  const others = extras.map((axis, i) => directionAlong(labels, `extra${i}`, [axis]));
  if (image.length === 1) return [whole];
  const plane = { ...labels, shape: labels.shape.map((length, axis) => (image.includes(axis) ? length : 1)) };
  const apart = ["rows", "columns"].map((key, i) => directionAlong(labels, key, [image[i]]));
  if (countedAxes(plane).length === 2) return [whole, ...others];
  const rank = ({ axes, scales, hasNeighbours }: Direction) => {
    if (!hasNeighbours) return 4;
    if (axes.length > 1) return 3;
    return ["time", "spectral"].includes(roleOf(labels.axisInfo[axes[0]]) ?? "") ? 0 : scales.length > 0 ? 1 : 2;
  };
  return [...apart.reverse(), ...others, whole].sort((a, b) => rank(a) - rank(b));
}

function directionAlong(labels: Labels, key: string, axes: number[]): Direction {
  const infos = axes.map((axis) => labels.axisInfo[axis]);
  const roles = infos.map(roleOf);
  const isGlobe = roles.includes("latitude") && roles.includes("longitude");
  const isSpectrum = roles[0] === "spectral" && unitOf(infos[0].unit)?.dimension !== "velocity";
  const pair = roles.every((role) => role === "sky") ? "sky" : isGlobe ? "sphere" : "plane";
  const geometry = axes.length === 2 ? pair : isSpectrum ? "spectrum" : "line";
  const isEven = axes.every(
    (axis, i) => infos[i].kind === "index" || evenAxisOf(labels.coords[axis], MONTHS) !== undefined,
  );
  const isNamed = infos.every(
    ({ name, kind }) => kind !== "index" && labels.axisInfo.filter((info) => info.name === name).length === 1,
  );

  const natural = naturalStepOf(labels, axes[0]).unit;
  const own = natural
    ? (SPELLINGS[natural] ?? natural)
    : infos.every(({ kind }) => kind === "number")
      ? OWN_NUMBERS
      : "";
  const isOwn = (unit: string) => unit === own || JSON.stringify(unitOf(unit)) === JSON.stringify(unitOf(own));
  const scales = [own, ...UNITS.filter((unit) => !isOwn(unit))].flatMap((unit): Scale[] => {
    const samples = own ? samplesInOne(labels, axes, unit) : [];
    const perSample = 1 / Math.max(...samples);
    if (!(perSample > 0 && perSample < Infinity) || (unit !== own && (perSample < HANDY.min || perSample > HANDY.max)))
      return [];
    const isSquare = Math.min(...samples) * perSample > 0.99;
    const isOwnKind = unitOf(unit)?.dimension === unitOf(own)?.dimension;
    return [{ unit, perSample, isExact: isEven && isSquare && isOwnKind && !doCellsDiffer(labels, axes) }];
  });
  return {
    key,
    axes,
    names: isNamed ? infos.map(({ name }) => name) : [],
    geometry,
    isEven,
    hasNeighbours: axes.every((axis) => mixableAxes(labels).includes(axis)),
    scales,
  };
}

/** The samples that one of a unit spans along each axis. None if `smooth` would refuse the unit. */
function samplesInOne(labels: Labels, axes: number[], unit: string): number[] {
  try {
    return meaningOfWidth(labels, spell({ value: 1, unit }), { axes }).map(({ samples }) => samples);
  } catch {
    return [];
  }
}

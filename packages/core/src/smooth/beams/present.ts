// The beams that data has now, and which plane has which.

import { sizeOf, stridesOf } from "../../arrays/shape.js";
import { axesWithRole } from "../../labels/axes.js";
import { type BeamInDegrees, beamInDegrees } from "../../labels/beam.js";
import type { Labels } from "../../labels/types.js";
import { ArgumentError } from "../../validation/errors.js";
import type { Words } from "../../validation/messages.js";

/** One beam, or one for each plane. `name` is the data's name in errors, and `remedy` says how to give it a beam. */
export function presentBeams(labels: Labels, name: string, remedy: Words): BeamInDegrees[] {
  const { beam, provenance } = labels;
  if (!beam) throw new ArgumentError(name, beam, "has no beam", remedy);
  if (provenance?.beam === "stale")
    throw new ArgumentError(
      name,
      beam,
      "has a stale beam, since it was smoothed in a way that no beam describes",
      "start from the data before that",
      remedy,
    );
  if (!Array.isArray(beam)) return [beamInDegrees(beam, `${name}.beam`)];
  checkOneForEachPlane(labels, beam, `${name}.beam`);
  return beam.map((own, plane) => beamInDegrees(own, `${name}.beam[${plane}]`));
}

export function checkOneForEachPlane(labels: Labels, beams: readonly unknown[], name: string): void {
  const count = sizeOf(planesOf(labels, labels.shape));
  if (beams.length !== count)
    throw new ArgumentError(
      name,
      beams,
      `has ${beams.length} beams, but there are ${count} planes; give one for each, or a single beam`,
    );
}

/** A shape with 1 along the sky. */
export function planesOf(labels: Labels, shape: readonly number[]): number[] {
  const sky = axesWithRole(labels, "sky");
  return shape.map((length, axis) => (sky.includes(axis) ? 1 : length));
}

/** A function from an index within a block that starts at `first`, to the number of its plane in the whole array. */
export function planeNumbering(labels: Labels, first: readonly number[]): (index: readonly number[]) => number {
  const planes = planesOf(labels, labels.shape);
  const strides = stridesOf(planes);
  const wrapped = (index: number, length: number) => ((index % length) + length) % length;
  return (index) =>
    planes.reduce((sum, length, axis) => sum + wrapped(first[axis] + index[axis], length) * strides[axis], 0);
}

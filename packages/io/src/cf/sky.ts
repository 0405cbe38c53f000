// A sky image in a file of variables: FITS's keywords are the file's attributes, and its beams the variable's.

import type { Beam, Sky } from "@nanvolve/core";
import { sizeOf, skyOf, skyPairOf } from "@nanvolve/core/internal";
import type { Axis } from "../contents/labels.js";
import type { Header } from "../contents/types.js";
import type { Variable } from "../contents/variables.js";
import { numbersOf, textOf } from "./dataset.js";

/** The rows and columns that the keywords place. A program that cuts the image leaves the attributes as they were. */
export const SKY_SHAPE = "sky_shape";

/** The sky that the attributes describe. Its two `axes` are marked as such. */
export function skyIn(header: Header, variable: Variable, axes: Axis[], shape: number[]): Sky | undefined {
  const numbers = axes.map((_, axis) => axes.length - axis);
  const sky = skyOf(header, numbers);
  const own = [...axes.keys()].filter((axis) => skyPairOf(header)?.includes(numbers[axis]));
  const stated = numbersOf(variable, SKY_SHAPE);
  if (!sky || (stated.length > 0 && String(stated) !== String(own.map((axis) => shape[axis])))) return undefined;
  for (const axis of own) Object.assign(axes[axis], { role: "sky" }, axes[axis].kind === "index" && { unit: "pixel" });
  return sky;
}

/** One beam, or a list that has one for each plane. */
export function beamIn(variable: Variable, axes: Axis[], shape: number[]): Beam | Beam[] | undefined {
  const [majors, minors] = ["beam_major", "beam_minor"].map((key) => textOf(variable, key).split(", "));
  const angles = numbersOf(variable, "beam_angle");
  const beams = majors.map((major, plane) => ({ major, minor: minors[plane], angle: angles[plane] ?? 0 }));
  if (!beams.every(({ major, minor }) => major && minor)) return undefined;
  if (beams.length === 1) return beams[0];
  return beams.length === sizeOf(shape.filter((_, axis) => axes[axis].role !== "sky")) ? beams : undefined;
}

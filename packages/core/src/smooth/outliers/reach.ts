// The window of the median that outliers are judged by: the kernel's full width at half its height.
import { unravel } from "../../arrays/shape.js";
import type { NdArray } from "../../arrays/types.js";
import type { Labels } from "../../labels/types.js";
import type { Stage } from "../stages/stage.js";
import { SIGMA_PER_FWHM } from "../stages/taps.js";
import type { Extent, KernelForm } from "../statistics/extents.js";
import { samplesOf, type WidthOnAxis } from "../widths/meaning.js";
import { evenRuler } from "../widths/ruler.js";

/** A narrower window has no majority against one outlier. */
const FEWEST = 3;
/** A Gaussian's FWHM, as a share of its reach. */
const FWHM_PER_REACH = 0.47;

/** A kernel that the user did not give has no `form`. Its `widths` then serve, or else its stage's reach. */
export function medianExtentsOf(labels: Labels, stage: Stage, form?: KernelForm, widths: WidthOnAxis[] = []): Extent[] {
  const inSamples = (axis: number, width: number): Extent => ({
    axis,
    length: labels.shape[axis],
    ruler: evenRuler(1),
    width: Math.max(width, FEWEST),
  });
  if (form && "taps" in form)
    return halfHeightWidthsOf(form.taps).map((width, own) => inSamples(form.axes[own], width));
  if (!form || form.spans.length === 0) {
    const halos = stage.halo();
    const widthOf = (axis: number) => widths.find((own) => own.axis === axis)?.samples;
    return stage.axes.map((axis, own) =>
      inSamples(axis, widthOf(axis) ?? Math.min(FWHM_PER_REACH * halos[own].samples, labels.shape[axis])),
    );
  }
  const factor = form.profile === "box" ? 1 : 1 / SIGMA_PER_FWHM;
  return form.spans.flatMap((span) => {
    if (span.kind !== "line")
      return samplesOf(labels, span).map((width, own) => inSamples(span.axes[own], factor * width));
    const {
      axes: [axis],
      ruler,
      width,
    } = span;
    const widened = (own: number) => Math.max(factor * own, FEWEST * ruler.step);
    return {
      axis,
      length: labels.shape[axis],
      ruler,
      width: typeof width === "number" ? widened(width) : width.map(widened),
    };
  });
}

function halfHeightWidthsOf({ data, shape }: NdArray<Float64Array>): number[] {
  const half = data.reduce((most, tap) => Math.max(most, tap), 0) / 2;
  const widths = shape.map(() => 0);
  data.forEach((tap, at) => {
    if (tap < half) return;
    unravel(at, shape).forEach((index, axis) => {
      widths[axis] = Math.max(widths[axis], Math.abs(2 * index + 1 - shape[axis]) + 1);
    });
  });
  return widths;
}

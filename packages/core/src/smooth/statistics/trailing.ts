// The mean, or the polynomial, of the samples in (x − width, x].
import type { Labels } from "../../labels/types.js";
import { boxTerm } from "../../noise/terms.js";
import type { Settings } from "../options/settings.js";
import { convolutionStage } from "../stages/convolution.js";
import { finish, resultTypeOf, type Stage } from "../stages/stage.js";
import type { Weighting } from "../uneven/weighting.js";
import type { LineSpan } from "../widths/shapes.js";
import { type Extent, isEven, slackOf, widthAt } from "./extents.js";
import { countOf, statisticOf, type Window, withGapsAsNan } from "./window.js";

/** 1 if the span's positions rise with the axis's coordinate. A width in samples trails the rows in their order. */
export function directionOf({ coords }: Labels, { axes: [axis], ruler, isInSamples }: LineSpan): 1 | -1 {
  if (isInSamples) return 1;
  const own = coords[axis];
  const first = own.findIndex(Number.isFinite);
  const other = own.findIndex((x) => Number.isFinite(x) && x !== own[first]);
  const rise = ruler.positions ? ruler.positions[other] - ruler.positions[first] : 1;
  return (own[other] - own[first]) * rise < 0 ? -1 : 1;
}

/** `centred` is the mean over a box of the same width, which treats noise alike. */
export function trailingStage(
  window: Window,
  centred: Stage,
  settings: Settings,
  alongLine: (weighting: Weighting) => Stage,
): Stage {
  const [extent] = window.extents;
  const { axis, ruler, length } = extent;
  const weighting = trailingWeighting(extent);
  const count = weighting.total(0);
  const general =
    isEven(extent) && settings.order === 0 && count <= length
      ? convolutionStage(oneSidedTaps(count, extent.trailing === 1), [axis], settings.boundary)
      : alongLine(weighting);
  const isPlain = settings.order === 0 && !ruler.cells && typeof extent.width === "number";
  return {
    ...centred,
    // A centred box of an even or fractional width has partial taps at its ends, and this one has none.
    ...(isPlain && isEven(extent) && { response: () => (count > 1 ? [boxTerm(axis, count)] : []) }),
    halo: general.halo,
    workingBytes: undefined,
    run(block, first, options) {
      const wantsCoverage = options.coverage || options.minCoverage > 0;
      if (!isPlain || block.weights || block.variance || (wantsCoverage && window.boundary[axis] === "fill"))
        return general.run(block, first, options);
      const shape = [...block.values.shape];
      const data = statisticOf("mean", window, withGapsAsNan(block), first, options);
      if (!wantsCoverage) return { data, shape };
      const counts = countOf(window, block, first, options.threads);
      const shares = new (resultTypeOf(block.values))(counts.length);
      for (let i = 0; i < shares.length; i++) shares[i] = counts[i] / count || 0;
      return finish({ data, shape, coverage: { data: shares, shape } }, block, { ...options, preserveNan: false });
    },
  };
}

function oneSidedTaps(count: number, looksBack: boolean) {
  const data = new Float64Array(2 * count - 1).fill(1 / count, count - 1);
  return { data: looksBack ? data : data.reverse(), shape: [data.length] };
}

function trailingWeighting(extent: Extent): Weighting {
  const { ruler, width, trailing = 1 } = extent;
  const reach = (index: number) => widthAt(extent, index) - slackOf(extent, widthAt(extent, index));
  const reaches = typeof width === "number" ? reach(0) : width.map((_, index) => reach(index));
  const sizes = typeof reaches === "number" ? 2 * reaches : reaches.map((own) => 2 * own);
  return {
    shape: { profile: "box", trailing, sizes, reaches, step: ruler.step },
    isVarying: typeof width !== "number",
    reach,
    total: (index) => Math.max(1, ruler.isOnGrid ? Math.ceil(reach(index)) : widthAt(extent, index) / ruler.step),
    fill(taps, _, { x, cells }, from, to, centre) {
      for (let j = from; j < to; j++) taps[j - from] = trailing * (centre - x[j]) >= 0 ? (cells?.shares[j] ?? 1) : 0;
    },
  };
}

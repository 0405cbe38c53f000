// A centred box on an even series is one of the running windows, whose loop takes its gaps in the same sweep.
import type { Labels } from "../../labels/types.js";
import type { Settings } from "../options/settings.js";
import type { Stage } from "../stages/stage.js";
import type { Span } from "../widths/shapes.js";
import { isEven, widthAt } from "./extents.js";
import { statisticOf } from "./window.js";

/** The `general` mean over this box, which takes that loop where samples count whole and gaps stay gaps. */
export function withRunningMean(general: Stage, { shape }: Labels, [span]: Span[], settings: Settings): Stage {
  const { boundary, order } = settings;
  if (shape.length > 1 || span?.kind !== "line" || !isEven(span) || order > 0 || boundary[0] === "none") return general;
  const extent = { axis: 0, length: shape[0], ruler: span.ruler, width: span.width };
  const width = widthAt(extent, 0);
  if (width % 2 !== 1 || width === 1 || width > shape[0]) return general;
  const window = { extents: [extent], boundary };
  return {
    ...general,
    run(block, first, options) {
      const { values, mask, weights, variance } = block;
      if (mask || weights || variance || options.coverage || options.minCoverage > 0 || !options.preserveNan)
        return general.run(block, first, options);
      return { data: statisticOf("mean", window, values, first, options), shape: [...values.shape] };
    },
  };
}

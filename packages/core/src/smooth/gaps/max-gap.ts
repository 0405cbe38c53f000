// Which gaps are short enough to fill: those with valid samples on both sides, near enough, along one axis or another.

import { sizeOf, unravel } from "../../arrays/shape.js";
import type { Inputs } from "../../engine/problem/inputs.js";
import type { Boundary } from "../../engine/problem/options.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import type { Labels } from "../../labels/types.js";
import { quantityOf } from "../../labels/units.js";
import { gapsOf, type Halo, type Stage, WHOLE_AXIS, workingBytesOf } from "../stages/stage.js";
import { type Extent, isEven, slackOf, widthAt } from "../statistics/extents.js";
import { planesOf } from "../statistics/planes.js";
import { indexOf, nodesAlong } from "../uneven/nodes.js";
import { lineStage } from "../uneven/stage.js";
import { weightingOf } from "../uneven/weighting.js";
import { axesFitting } from "../widths/axes.js";
import { samplesOf } from "../widths/meaning.js";
import { evenRuler } from "../widths/ruler.js";
import type { GridSpan } from "../widths/shapes.js";
import { spreadOf } from "../widths/spans.js";
import { pixelSizesOf } from "../widths/surface.js";

export interface GapLimit {
  axes: number[];
  /** What it needs of a block along one of the data's axes. */
  halo(axis: number): Halo | undefined;
  /** Makes a block's result NaN again at the gaps that are too long. Its first sample has the index `first`. */
  reopen(result: ConvolveResult, block: Inputs, first: readonly number[]): void;
}

/** The width is the longest distance. Where cells differ, it counts the `surface`'s typical ones. */
type Limit = Extent & { surface?: GridSpan["surface"] };

/** `axes` are those that are smoothed, and `boundary` has a rule for each of the data's. */
export function gapLimitOf(
  labels: Labels,
  maxGap: unknown,
  axes: readonly number[],
  boundary: readonly Boundary[],
): GapLimit {
  const quantity = typeof maxGap === "string" ? quantityOf(maxGap) : undefined;
  const fitting = quantity ? axesFitting(labels, quantity).filter((axis) => axes.includes(axis)) : [];
  const { spans } = spreadOf(labels, {
    name: "maxGap",
    width: maxGap,
    axes: fitting.length > 0 ? fitting : axes,
    isBox: true,
  });
  const limits = spans.flatMap((span): Limit[] =>
    span.axes.map((axis, own) => {
      const length = labels.shape[axis];
      if (span.kind === "line") return { axis, length, ruler: span.ruler, width: span.width };
      const surface = span.kind === "grid" && (span.surface.kind !== "globe" || own === 1) ? span.surface : undefined;
      return { axis, length, ruler: evenRuler(1), width: samplesOf(labels, span)[own], surface };
    }),
  );
  return {
    axes: limits.map(({ axis }) => axis),
    halo(axis) {
      const limit = limits.find((own) => own.axis === axis);
      if (!limit || limit.surface) return limit && WHOLE_AXIS;
      const wraps = boundary[axis] === "wrap";
      if (isEven(limit)) return { samples: Math.ceil(limit.width as number), wraps };
      const { width, ruler } = limit;
      const weighting = weightingOf("box", typeof width === "number" ? 2 * width : width.map((own) => 2 * own), ruler);
      return lineStage({ ...limit, weighting, boundary: wraps ? "wrap" : "ignore" }).halo()[0];
    },
    reopen(result, block, first) {
      const [gaps, { shape }] = [gapsOf(block), block.values];
      const isShort = new Uint8Array(sizeOf(shape));
      for (const limit of limits) markShort(limit, boundary[limit.axis] === "wrap", gaps, isShort, shape, first);
      for (const data of [result.data, result.variance?.data])
        for (let i = 0; data && i < gaps.length; i++) if (gaps[i] && !isShort[i]) data[i] = Number.NaN;
    },
  };
}

/** The stage fills gaps. Those that are too long become NaN again. */
export function limitingStage(stage: Stage, limit: GapLimit): Stage {
  const axes = [...new Set([...stage.axes, ...limit.axes])];
  return {
    ...stage,
    axes,
    halo() {
      const own = stage.halo();
      return axes.map((axis, index) => {
        const halos = [own[index], limit.halo(axis)];
        return {
          samples: Math.max(...halos.map((halo) => halo?.samples ?? 0)),
          wraps: halos.some((halo) => halo?.wraps),
        };
      });
    },
    workingBytes: (shape) => 2 * sizeOf(shape) + workingBytesOf(stage, shape),
    run(block, first, options) {
      const result = stage.run(block, first, options);
      limit.reopen(result, block, first);
      return result;
    },
  };
}

function markShort(
  limit: Limit,
  wraps: boolean,
  gaps: Uint8Array,
  isShort: Uint8Array,
  shape: number[],
  first: readonly number[],
): void {
  const { axis, surface, ruler } = limit;
  const nodes = nodesAlong(limit, { first: first[axis], count: shape[axis], boundary: "ignore" });
  const { x, source } = nodes;
  const { starts, step } = planesOf(shape, [axis]);
  const offsetOf = (node: number) => (source ? source[node] : node) * step;
  for (const start of starts) {
    const bridge = (before: number, after: number, distance: number) => {
      const most = widthAt(limit, indexOf(nodes, before));
      const scale = surface
        ? scaleAt(surface, axis, unravel(start + offsetOf(((before + after) >> 1) % x.length), shape), first)
        : 1;
      if (scale * distance > most + slackOf(limit, most)) return;
      for (let node = before + 1; node < after; node++) isShort[start + offsetOf(node % x.length)] = 1;
    };
    let [earliest, latest] = [-1, -1];
    for (let node = 0; node < x.length; node++) {
      if (gaps[start + offsetOf(node)]) continue;
      if (latest < 0) earliest = node;
      else if (node > latest + 1) bridge(latest, node, x[node] - x[latest]);
      // A sample is on both sides of the gaps that share its coordinate, in whatever order their rows come.
      for (let side = -1; side <= 1; side += 2)
        for (
          let other = node + side;
          other >= 0 && other < x.length && x[other] === x[node] && gaps[start + offsetOf(other)];
          other += side
        )
          isShort[start + offsetOf(other)] = 1;
      latest = node;
    }
    if (wraps && latest >= 0)
      bridge(
        latest,
        earliest + x.length,
        x[x.length - 1] - x[latest] + (ruler.seam ?? ruler.step) + x[earliest] - x[0],
      );
  }
}

/** The length along an axis of the cell at this index of a block, over that of a typical one. */
function scaleAt(
  { grid, axes, matrix }: GridSpan["surface"],
  axis: number,
  index: number[],
  first: readonly number[],
): number {
  const [y, x] = axes.map((own) => first[own] + index[own]);
  return pixelSizesOf(grid.matrixAt(x, y))[axes.indexOf(axis)] / pixelSizesOf(matrix)[axes.indexOf(axis)];
}

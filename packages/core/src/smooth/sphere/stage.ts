// The weighted mean over great-circle distances, for each plane of latitude and longitude.

import { multiples, outerSum, sizeOf, stridesOf } from "../../arrays/shape.js";
import type { ConvolveResult } from "../../engine/problem/request.js";
import { runPieces } from "../../engine/run/pieces/run.js";
import { copyRun } from "../../engine/run/transfer/copy.js";
import type { Globe } from "../../grids/globe.js";
import type { Labels } from "../../labels/types.js";
import { finish, flat, gapsOf, resultTypeOf, type Stage, WHOLE_AXIS } from "../stages/stage.js";
import type { Profile } from "../stages/taps.js";
import { bandHalo } from "./bands.js";
import { capOf, rowsInReach } from "./cap.js";
import { wholeWeightsOf } from "./coverage.js";
import { type BandPiece, layoutOf, type Parts, smoothBand } from "./piece.js";

/** A band has about this many cells in each plane, unless its halo would then be most of it. */
const BAND = 2 ** 16;
/** Planes are summed together, and so share the work of making the kernels, up to this many cells. */
const BATCH = 2 ** 19;
/** The nanoseconds for each cell, and for each other row in its reach. */
const COST = { cell: 50, row: 3 };

/** The globe's slots must be evenly spaced. The width is in degrees. */
export function sphereStage(
  labels: Labels,
  axes: readonly [number, number],
  globe: Globe,
  profile: Profile,
  width: number,
): Stage {
  const cap = capOf(globe, profile, width);
  const reach = rowsInReach(globe.latitudes, cap);
  const columns = globe.meridians.slots.length;
  let whole: Float64Array | undefined;

  return {
    axes,
    halo: () => [bandHalo(globe, cap, labels.shape[axes[0]]), WHOLE_AXIS],
    run(block, origin, options) {
      const { shape } = block.values;
      const strides = stridesOf(shape);
      const [values, weights, variance] = [block.values, block.weights, block.variance].map(
        (view) => view && flat(view),
      );
      const gaps = block.mask || weights ? gapsOf(block) : undefined;
      const Type = resultTypeOf(block.values);
      const blank = (value: number) => {
        const data = new Type(sizeOf(shape));
        return { data: globe.rows.length < labels.shape[axes[0]] ? data.fill(value) : data, shape: [...shape] };
      };
      const result: ConvolveResult = blank(Number.NaN);
      if (variance) result.variance = blank(Number.NaN);
      if (options.coverage || options.minCoverage > 0) {
        result.coverage = blank(0);
        whole ??= wholeWeightsOf(globe, cap);
      }

      // The block holds a run of the globe's rows.
      const isHeld = (index: number) => index >= origin[axes[0]] && index < origin[axes[0]] + shape[axes[0]];
      const [south, rows] = [globe.rows.findIndex(isHeld), globe.rows.filter(isHeld).length];
      const [low, high] = reach[south + (rows >> 1)] ?? [0, 0];
      const bands = Math.max(1, Math.floor(Math.min((rows * columns) / BAND, rows / (1.5 * (high - low + 1)))));
      const starts = outerSum(shape.map((length, axis) => multiples(axes.includes(axis) ? 1 : length, strides[axis])));
      const batch = Math.max(
        1,
        Math.min(Math.floor((BATCH * bands) / (rows * columns)), Math.ceil((starts.length * bands) / 4)),
      );
      const planesOf = (index: number) => starts.slice(batch * Math.floor(index / bands)).slice(0, batch);
      const pieceOf = (index: number): BandPiece => {
        const [first, end] = [0, 1].map((edge) => south + Math.round((((index % bands) + edge) * rows) / bands));
        return {
          globe,
          held: [Math.max(south, reach[first][0]), Math.min(south + rows, reach[end - 1][1] + 1)],
          wanted: [first, end],
          planes: planesOf(index).length,
          profile,
          width,
          hasWeights: Boolean(weights),
          hasVariance: Boolean(variance),
          keepsGaps: options.preserveNan,
          whole: result.coverage && whole,
        };
      };
      /** Calls `visit` with where each of some rows of a piece starts, in the block and in the piece. */
      const eachRow = (
        index: number,
        { held }: BandPiece,
        [first, end]: number[],
        visit: (inBlock: number, inPiece: number) => void,
      ) =>
        planesOf(index).forEach((start, plane) => {
          for (let row = first; row < end; row++)
            visit(
              start + (globe.rows[row] - origin[axes[0]]) * strides[axes[0]],
              (plane * (held[1] - held[0]) + row - held[0]) * columns,
            );
        });
      const step = strides[axes[1]];
      const pack = (index: number, borrow: (bytes: number) => ArrayBuffer) => {
        const details = pieceOf(index);
        const { bytes, partsIn } = layoutOf(details);
        const buffer = borrow(bytes);
        const parts = partsIn(buffer);
        eachRow(index, details, details.held, (from, to) => {
          for (const [name, source] of Object.entries({ values, weights, variance }))
            if (source) copyRun(source, from, step, parts[name as keyof Parts] as Float64Array, to, 1, columns);
          if (gaps) for (let i = 0; i < columns; i++) if (gaps[from + i * step]) parts.values[to + i] = Number.NaN;
        });
        return { details, buffer };
      };
      const unpack = (index: number, buffer: ArrayBuffer) => {
        const piece = pieceOf(index);
        const { mean, spread, coverage } = layoutOf(piece).partsIn(buffer);
        const pairs = [
          [mean, result.data],
          [spread, result.variance?.data],
          [coverage, result.coverage?.data],
        ];
        eachRow(index, piece, piece.wanted, (to, from) => {
          for (const [source, target] of pairs)
            if (source && target) copyRun(source, from, 1, target, to, step, columns);
        });
      };
      const count = rows > 0 ? bands * Math.ceil(starts.length / batch) : 0;
      let scratch = new ArrayBuffer(0);
      const computeHere = (index: number) => {
        const { details, buffer } = pack(index, (bytes) =>
          bytes > scratch.byteLength ? new ArrayBuffer(bytes) : scratch,
        );
        scratch = buffer;
        smoothBand(details, buffer, count === 1 ? options.onProgress : undefined);
        unpack(index, buffer);
      };
      const cost = (sizeOf(shape) / count) * (COST.cell + COST.row * (high - low));
      runPieces({ kind: "rings", count, cost, computeHere, pack, unpack }, options);
      return finish(result, block, { ...options, preserveNan: false });
    },
  };
}

// Sums over neighbours, one by one. It serves kernels that cover few cells, and outputs that the nodes cannot vouch for.

import type { Cells } from "../../grids/cells.js";
import { PATCH, widened } from "../../grids/patches.js";
import { matrixOfCell } from "../../grids/steps.js";
import { REACH } from "../../kernels/gaussian-on-grid.js";
import { determinant, isRound, type Squares } from "../../labels/ellipses.js";
import { RADIAN } from "../../labels/projection-formulas.js";
import { decayOver, discWeight, type GroundKernel, reachOf, sampledOn, squaredArc, widthsOf } from "./kernel.js";
import { type Layer, patchesOf } from "./layer.js";

/** Each cell's unit vector, which is worked out when its patch is first needed. */
const vectorsOf = (cells: Cells) => ({
  vectors: new Float64Array(3 * cells.areas.length),
  isReady: new Uint8Array(cells.derived.get(patchesOf).count),
});

/** The doubles for each neighbour: its vector, its weight and its value. */
const RECORD = 5;

/** Gives the layer's means at some cells of one patch. With `isNarrow`, each has a Gaussian that suits the size of its cell. */
export function sumDirectly(
  cells: Cells,
  kernel: GroundKernel,
  layer: Layer,
  patch: number,
  outputs: number[],
  isNarrow: boolean,
): void {
  const usable = isNarrow ? ellipsesAt(cells, kernel.squares, outputs) : outputs.map(() => kernel.squares);
  const reach = isNarrow
    ? REACH * Math.max(...[...new Set(usable)].map((squares) => widthsOf(squares)[0]))
    : reachOf(kernel);
  const neighbours = neighboursOf(cells, layer, patch, reach);
  const { vectors } = cells.derived.get(vectorsOf);
  const limit = squaredChordOf(reach);
  outputs.forEach((cell, i) => {
    for (let k = 0; k < 3; k++) here[k] = vectors[3 * cell + k];
    if (kernel.profile === "box") sumDisc(neighbours, kernel, limit);
    else sumGaussian(neighbours, cells.longitudes[cell] * RADIAN, usable[i], kernel.power, limit);
    layer.means[cell] = sums[0] / sums[1];
    if (layer.totals) layer.totals[cell] = sums[1];
  });
}

/** The share by which a few cells' Gaussians may differ, if one is to serve them all. */
const ALIKE = 2e-3;

function ellipsesAt(cells: Cells, asked: Squares, outputs: number[]): Squares[] {
  const columns = cells.shape[1];
  const ellipseAt = (cell: number) => {
    const { squares } = sampledOn(matrixOfCell(cells, Math.floor(cell / columns), cell % columns), asked);
    return determinant(squares) > 0 ? squares : asked;
  };
  // In a full patch these are its middle and three of its corners.
  const [middle, ...corners] = [0.56, 0, 0.12, 1].map((share) =>
    ellipseAt(outputs[Math.floor(share * (outputs.length - 1))]),
  );
  const isAlike = corners.every((own) => own.every((entry, i) => Math.abs(entry - middle[i]) <= ALIKE * middle[0]));
  return outputs.map((cell) => (isAlike ? middle : ellipseAt(cell)));
}

let records = new Float64Array(RECORD * PATCH * PATCH);
/** The unit vector of the output that is being summed. */
const here = new Float64Array(3);
/** The last output's sums of weighted values and of weights. */
const sums = new Float64Array(2);

/** The records of the valid cells that may be in reach of a patch. They last until the next call. */
function neighboursOf(cells: Cells, { values, weights }: Layer, patch: number, reach: number): Float64Array {
  const { latitudes, longitudes, shape, derived } = cells;
  const patches = derived.get(patchesOf);
  const { vectors, isReady } = derived.get(vectorsOf);
  const region = widened(patches.regionOf(patch), reach);
  const near = patches.within(region);
  if (records.length < RECORD * PATCH * PATCH * near.length)
    records = new Float64Array(RECORD * PATCH * PATCH * near.length);
  const { south, north, meridian, spread } = region;
  const { boxes } = patches;
  let end = 0;
  for (const other of near) {
    for (let row = boxes[4 * other]; row < boxes[4 * other + 1]; row++) {
      for (let cell = row * shape[1] + boxes[4 * other + 2]; cell < row * shape[1] + boxes[4 * other + 3]; cell++) {
        const latitude = latitudes[cell];
        if (!isReady[other]) {
          const cosine = Math.cos(latitude * RADIAN);
          vectors[3 * cell] = cosine * Math.cos(longitudes[cell] * RADIAN);
          vectors[3 * cell + 1] = cosine * Math.sin(longitudes[cell] * RADIAN);
          vectors[3 * cell + 2] = Math.sin(latitude * RADIAN);
        }
        if (!(latitude >= south && latitude <= north && weights[cell] > 0) || Number.isNaN(values[cell])) continue;
        const east = Math.abs(longitudes[cell] - meridian);
        if (east > spread && Math.abs(east - 360 * Math.floor(east / 360 + 0.5)) > spread) continue;
        records[end++] = vectors[3 * cell];
        records[end++] = vectors[3 * cell + 1];
        records[end++] = vectors[3 * cell + 2];
        records[end++] = weights[cell];
        records[end++] = values[cell];
      }
    }
    isReady[other] = 1;
  }
  return records.subarray(0, end);
}

const squaredChordOf = (degrees: number) => (degrees >= 180 ? Infinity : 4 * Math.sin((degrees * RADIAN) / 2) ** 2);

function sumDisc(neighbours: Float64Array, kernel: GroundKernel, limit: number): void {
  const [x, y, z] = [here[0], here[1], here[2]];
  const inside =
    kernel.squares[0] > kernel.cell ** 2 ? squaredChordOf((Math.sqrt(kernel.squares[0]) - kernel.cell) / 2) : -1;
  let [top, bottom] = [0, 0];
  for (let at = 0; at < neighbours.length; at += RECORD) {
    const chord = (neighbours[at] - x) ** 2 + (neighbours[at + 1] - y) ** 2 + (neighbours[at + 2] - z) ** 2;
    if (chord > limit) continue;
    const share = chord <= inside ? 1 : discWeight(kernel, Math.sqrt(squaredArc(chord)) / RADIAN, kernel.cell);
    if (share === 0) continue;
    top += share * neighbours[at + 3] * neighbours[at + 4];
    bottom += share * neighbours[at + 3];
  }
  sums[0] = top;
  sums[1] = bottom;
}

/** An ellipse lies against north as that is at the output, whose longitude is in radians. */
function sumGaussian(
  neighbours: Float64Array,
  longitude: number,
  squares: Squares,
  power: number,
  limit: number,
): void {
  const [x, y, z] = [here[0], here[1], here[2]];
  const [sine, cosine, outward] = [Math.sin(longitude), Math.cos(longitude), Math.sqrt(x * x + y * y)];
  // The inverse of the covariance, for offsets in radians.
  const scale = 1 / (determinant(squares) * RADIAN ** 2);
  const [ofEast, ofBoth, ofNorth] = [squares[0] * scale, -2 * squares[1] * scale, squares[2] * scale];
  const isCircle = isRound(squares);
  let [top, bottom] = [0, 0];
  for (let at = 0; at < neighbours.length; at += RECORD) {
    const dx = neighbours[at] - x;
    const dy = neighbours[at + 1] - y;
    const dz = neighbours[at + 2] - z;
    const chord = dx * dx + dy * dy + dz * dz;
    if (chord > limit) continue;
    let exponent = squaredArc(chord) * ofEast;
    if (!isCircle && chord > 0) {
      const east = dy * cosine - dx * sine;
      const north = dz * outward - z * (dx * cosine + dy * sine);
      const form = ofEast * east * east + ofBoth * east * north + ofNorth * north * north;
      exponent = (squaredArc(chord) * form) / (east * east + north * north);
    }
    if (!(exponent <= REACH ** 2)) continue;
    const weight = decayOver(0.5 * power * exponent) * neighbours[at + 3];
    top += weight * neighbours[at + 4];
    bottom += weight;
  }
  sums[0] = top;
  sums[1] = bottom;
}

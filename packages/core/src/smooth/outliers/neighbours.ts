// What a sample should be, going by straight lines through its neighbours along one axis. Unlike a running median, such
// lines are not misled by a steep trend, at the end of the data or beside a gap.
import { medianOf } from "../../arrays/rank.js";
import { firstWhere } from "../../arrays/search.js";
import type { FloatArray } from "../../arrays/types.js";
import { type Extent, widthAt } from "../statistics/extents.js";
import { nodesAlong } from "../uneven/nodes.js";

/** The lines whose median is taken. */
const LINES = 11;

export class Neighbours {
  /** About half a window, in samples. */
  readonly radius: number;
  private readonly x?: Float64Array;
  /** Each node's sample and each sample's node, where they differ. */
  private readonly source?: Int32Array;
  private readonly nodeOf?: Int32Array;
  private readonly count: number;
  private readonly found = new Float64Array(LINES);

  /** The array holds the axis whole, and its samples lie `step` apart. */
  constructor(
    private readonly values: FloatArray,
    private readonly medians: FloatArray,
    private readonly extent: Extent,
    private readonly step: number,
    private readonly period: number,
  ) {
    const { length, ruler } = extent;
    this.count = length;
    this.radius = Math.max(1, Math.floor(widthAt(extent, length >> 1) / ruler.step / 2 + 1e-6)) || 1;
    if (!ruler.positions) return;
    const { x, source } = nodesAlong(extent, { first: 0, count: length, boundary: "ignore" });
    [this.x, this.source, this.count] = [x, source, x.length];
    if (!source) return;
    this.nodeOf = new Int32Array(length);
    for (let node = 0; node < source.length; node++) this.nodeOf[source[node]] = node;
  }

  /** The node this many steps from another, or −1. On a grid, a row that is absent is a step like any other. */
  private nodeAfter(node: number, steps: number): number {
    const { x, count } = this;
    const counted = node + steps >= 0 && node + steps < count ? node + steps : -1;
    if (!x || !this.extent.ruler.isOnGrid || x[counted] === x[node] + steps) return counted;
    const found = firstWhere(0, count, (other) => x[other] >= x[node] + steps);
    return x[found] === x[node] + steps ? found : -1;
  }

  private sampleAt(at: number): number {
    return (((at / this.step) | 0) % this.extent.length) | 0;
  }

  /** Whether valid samples half a window to either side have medians within `slack` of this one's. */
  isLevel(at: number, slack: number): boolean {
    const { values, medians, step, source, radius } = this;
    const sample = this.sampleAt(at);
    for (let steps = -radius; steps <= radius; steps += 2 * radius) {
      const node = this.nodeAfter(this.nodeOf ? this.nodeOf[sample] : sample, steps);
      if (node < 0) return false;
      const other = at + ((source ? source[node] : node) - sample) * step;
      if (Number.isNaN(values[other]) || !(Math.abs(medians[other] - medians[at]) < slack)) return false;
    }
    return true;
  }

  /** How far the sample at `at` lies above the line through the samples `a` and `b` steps from it. NaN if one is missing. */
  residual(at: number, a: number, b: number): number {
    const { values, step, x, source, period } = this;
    const sample = this.sampleAt(at);
    const node = this.nodeOf ? this.nodeOf[sample] : sample;
    const nodeA = this.nodeAfter(node, a);
    const nodeB = this.nodeAfter(node, b);
    if (nodeA < 0 || nodeB < 0) return Number.NaN;
    const toA = x ? x[nodeA] - x[node] : a;
    const toB = x ? x[nodeB] - x[node] : b;
    if (x && Math.max(Math.abs(toA), Math.abs(toB)) > 2 * widthAt(this.extent, sample)) return Number.NaN;
    let overA = values[at] - values[at + ((source ? source[nodeA] : nodeA) - sample) * step];
    let overB = values[at] - values[at + ((source ? source[nodeB] : nodeB) - sample) * step];
    if (period) {
      overA -= period * Math.round(overA / period);
      overB -= period * Math.round(overB / period);
    }
    return toA === toB ? (overA + overB) / 2 : (overA * toB - overB * toA) / (toB - toA);
  }

  /** The median residual from lines across the window. Where one side has no sample, a line is continued from the other. */
  typicalResidual(at: number): number {
    const { radius, found } = this;
    const lines = Math.min(LINES, radius);
    let count = 0;
    for (let line = 1; line <= lines; line++) {
      const distance = Math.round((line * radius) / lines);
      const near = Math.ceil(distance / 2);
      let residual = this.residual(at, -distance, distance);
      if (!Number.isFinite(residual)) {
        const before = this.residual(at, -near, -near - distance);
        const after = this.residual(at, near, near + distance);
        residual = Number.isFinite(before + after) ? (before + after) / 2 : Number.isFinite(before) ? before : after;
      }
      if (Number.isFinite(residual)) found[count++] = residual;
    }
    return count > 0 ? medianOf(found.subarray(0, count)) : Number.NaN;
  }
}

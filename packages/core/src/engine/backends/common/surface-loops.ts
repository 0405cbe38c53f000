// The loops with which `smooth` works on the sphere, and diffuses between barriers.
import type { Address } from "./address.js";
import type { Arena } from "./arena.js";

export interface SurfaceLoops {
  /** An empty arena, until `close`. */
  readonly arena: Arena;
  readonly diffusion: DiffusionRoutines;
  /** These are absent where there are only direct sums. */
  readonly rings?: RingRoutines;
  readonly nodes?: NodeRoutines;
  close(): void;
}

/** The doubles of a row's entry before its neighbours. */
export const ROW_HEAD = 4;

export interface DiffusionRoutines {
  /**
   * previous = 2 current − previous + rate · L current, and then sum += coefficient · previous. L sums conductance times
   * the difference from each neighbour that is not NaN. The three buffers have one layout, with a spare double on either
   * side of each row, and `fluxes` is room for one such row.
   *
   * A row's entry in `table` holds its position, the conductance along it, an address of implicit factors or 0, their gain,
   * and then the offset and the conductance of each of two or more neighbouring rows.
   *
   * Implicit factors give L another term: gain · (F[j] − F[j − 1] + S · shape[j]), for a row u of two or more samples.
   * They are `width` pivots q, and then that shape. F is the result of the sweeps z[j] = q[j] (u[j + 1] − u[j] + z[j − 1])
   * and F[j] = z[j] + q[j] F[j + 1], and is 0 at the seam. The flux there is S = q[last] (u[0] − u[last] + F[0] + F[last − 1]).
   */
  diffuseRows(
    current: Address,
    previous: Address,
    sum: Address,
    table: Address,
    rowCount: number,
    entryLength: number,
    width: number,
    wraps: boolean,
    rate: number,
    coefficient: number,
    fluxes: Address,
  ): void;

  /**
   * The same step for `count` cells from `first`, which is even, of a plane whose rows have `columns` cells. L is a cell's entry in
   * `inverses` times the sum of conductance times difference. `across` and `down` have the conductances to the next cell in its
   * row and in its column. Gaps are not NaN, but have no conductance. Each buffer has a row of zeros before and after it.
   */
  diffuseCells(
    current: Address,
    previous: Address,
    sum: Address,
    inverses: Address,
    across: Address,
    down: Address,
    first: number,
    count: number,
    columns: number,
    rate: number,
    coefficient: number,
  ): void;

  /** Adds terms to the L of the next `diffuseCells`. Each link is a cell, another, and the factor on their difference. */
  diffuseLinks(current: Address, previous: Address, links: Address, count: number, rate: number): void;
}

/** A ring is `length` pairs of doubles. */
export interface RingRoutines {
  /**
   * The forward FFT of the pairs, as complex numbers. It overwrites both rings, and returns the one with the spectrum.
   * `length` has no prime factor above 5, and `twiddles` holds the cosine and sine of each 2πk / length.
   */
  transformRing(ring: Address, spare: Address, length: number, twiddles: Address): Address;

  /** Adds gain · `second` to the ring `toSums` doubles after `first`, and the other way round. Every other double of `gains` is used. */
  exchangeRings(gains: Address, first: Address, second: Address, toSums: number, length: number): void;
}

/**
 * Nodes are pairs of doubles, in rows that are `pitch` doubles apart. `cells` holds lists that are `capacity` doubles apart: longitudes,
 * latitudes, values and weights. `frame` holds six pairs, for x and y unless named:
 * - the nodes in a degree, and those from 0° to the first node, which give a cell's place among the nodes;
 * - the places past which cells are not spread;
 * - the nodes in a turn, and the column that outputs are counted from;
 * - the least such column and latitude of an output, and those just past the greatest.
 */
export interface NodeRoutines {
  /** Adds weight times value, and weight, to the 4 × 4 nodes about each valid cell, by a cubic B-spline. Returns the least weight. */
  spreadCells(cells: Address, capacity: number, count: number, frame: Address, nodes: Address, pitch: number): number;

  /** Takes the same spline's mean of the nodes. Its ratio overwrites the longitude and its weight the latitude, or 0 for no output. */
  readCells(cells: Address, capacity: number, count: number, frame: Address, nodes: Address, pitch: number): void;

  /**
   * Each job is five integers: offsets from `from` and `to`, an address of taps, their number, and whether to add to what is there.
   * Node i of the output becomes the sum of each tap k times the source's node i, moved on by k · `stride` doubles. It does `count`
   * nodes, rounded up to a multiple of 8.
   */
  filterNodes(jobs: Address, jobCount: number, from: Address, to: Address, count: number, stride: number): void;
}

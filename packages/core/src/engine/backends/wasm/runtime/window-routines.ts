// The contracts of the loops for running windows. Positions and steps count samples.
import type { Address } from "../../common/address.js";

/** The outputs that `sortWindows` takes at a time. It reads that far past the end of its line. */
export const STRIP = 16;
/** The doubles of room that `rankSamples` needs for its tallies. */
export const TALLIES = 2048;

/** What `slideLines` combines. Moments take five planes. */
export const COMBINED = { min: 0, max: 1, sum: 2, mean: 2, std: 3, moments: 4 };
/** What it stores. */
export const STORED = { min: 0, max: 0, sum: 0, mean: 1, std: 2, moments: 3 };

/** Where some lines lie: their first sample, and the distances between samples, lines and planes. */
export type Lines = [first: number, step: number, lineStep: number, planeStep: number];

/** `lows`, `highs` and `starts` are 0 where the slide has no such lists. `table` has 10 doubles for each of `size + 1`. */
export type SlideJob = [
  ...source: Lines,
  ...target: Lines,
  count: number,
  size: number,
  lows: number,
  highs: number,
  starts: number,
  places: number,
  shares: number,
  table: Address,
  stored: number,
];

/**
 * `count` windows of `size` consecutive samples, where both are 2 or more. An output is NaN where the sample `centre` places into
 * its window is. `room` has 4 doubles for each sample of a window.
 */
type SlideSeries = (
  source: Address,
  target: Address,
  count: number,
  size: number,
  centre: number,
  room: Address,
) => void;

export const SERIES_ROUTINES = {
  min: "slideLeast",
  max: "slideGreatest",
  sum: "slideSums",
  mean: "slideMeans",
} as const;

export interface WindowRoutines extends Record<(typeof SERIES_ROUTINES)[keyof typeof SERIES_ROUTINES], SlideSeries> {
  /**
   * Sorts the `width` samples from `start` plus each of `rows`, gaps last, into `sorted`, and returns how many are valid.
   * Each sample's rank goes to its position in the integers at `ranks`. `entries` has a double of room for each.
   */
  rankSamples(
    source: Address,
    start: number,
    rows: Address,
    rowCount: number,
    width: number,
    ranks: Address,
    sorted: Address,
    entries: Address,
    tallies: Address,
  ): number;

  /**
   * The quantiles of the outputs from `first` on, along a line of ranked samples. `runs` has two distances in bytes for
   * each run of a window: from `start + lows[i]·step` to its first rank, and from `start + highs[i]·step` to its end.
   * `lows` and `highs` are one list if the axis is even.
   * `members` has room for a bit for each of the `total` ranks. `places` has, for each byte, the places of its set bits.
   */
  slideRanks(
    ranks: Address,
    start: number,
    step: number,
    runs: Address,
    runCount: number,
    lows: Address,
    highs: Address,
    first: number,
    count: number,
    sorted: Address,
    valid: number,
    total: number,
    members: Address,
    places: Address,
    quantile: number,
    target: Address,
    targetStep: number,
  ): void;

  /**
   * The quantiles of `count` consecutive windows, which have `size` samples at `offsets`. `network` has two distances in
   * bytes for each exchange of a sort, with a strip for each sample, and `strips` has room for one strip more.
   */
  sortWindows(
    source: Address,
    count: number,
    offsets: Address,
    size: number,
    network: Address,
    exchanges: number,
    quantile: number,
    strips: Address,
    target: Address,
  ): void;

  /** The quantiles of `count` windows of `size` consecutive samples. `room` has 2 doubles for each of `size + 1`. */
  slideQuantiles(source: Address, target: Address, count: number, size: number, quantile: number, room: Address): void;

  /** Slides along each line. It tells whether a sum is NaN for holding both infinities, and so looks like a gap. */
  slideLines(combined: number, job: Address, lines: number, endShare: number): boolean;

  /** Lists each window's ends, as `PlacedWindows` defines them, and returns the longest. Four infinities follow the positions. */
  listWindows(
    positions: Address,
    length: number,
    first: number,
    count: number,
    below: number,
    above: number,
    lows: Address,
    highs: Address,
  ): number;

  /**
   * Narrows those windows to the samples that count whole, and lists the others as `Parts`. `lists` has the addresses of the
   * lows, highs, starts and places. It returns the number of parts, or −1 if they might not fit in `room`.
   */
  listParts(
    positions: Address,
    first: number,
    count: number,
    width: number,
    step: number,
    lists: Address,
    shares: Address,
    room: number,
  ): number;

  /** As `WindowLoops.scanDistances`. It writes the two counts and the lists' lengths to the four `tallies`. */
  scanDistances(
    values: Address,
    medians: Address,
    count: number,
    first: number,
    low: number,
    high: number,
    far: number,
    kept: Address,
    unusual: Address,
    tallies: Address,
  ): void;

  /** Makes the target NaN where the source is. */
  keepGaps(source: Address, target: Address, count: number): void;
}

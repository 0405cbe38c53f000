// One band of latitude, in a few planes, smoothed in a buffer of its own. A worker can do that as well as the caller.
import { defaultBackend } from "../../engine/backends/choice.js";
import type { Globe } from "../../grids/globe.js";
import type { Profile } from "../stages/taps.js";
import { capOf, squaredCap } from "./cap.js";
import { sumDirectly } from "./direct.js";
import { layersOf } from "./layers.js";
import { sumByRings } from "./rings.js";

export interface BandPiece {
  /** The whole globe, which sets the kernel, and the rows of it that the piece holds. */
  globe: Globe;
  held: [first: number, end: number];
  /** Those of the globe's rows that get results. */
  wanted: [first: number, end: number];
  planes: number;
  profile: Profile;
  width: number;
  hasWeights: boolean;
  hasVariance: boolean;
  keepsGaps: boolean;
  /** Where coverage is wanted, the whole weight of each of the globe's rows' caps. */
  whole?: Float64Array;
}

const PARTS = ["values", "weights", "variance", "mean", "spread", "coverage"] as const;

/** The doubles of each part of a piece: planes of rows from south to north, with NaN at gaps. The last three are its results. */
export function layoutOf({ globe, held, planes, hasWeights, hasVariance, whole }: BandPiece) {
  const length = planes * (held[1] - held[0]) * globe.meridians.slots.length;
  const names = PARTS.filter((_, part) => [true, hasWeights, hasVariance, true, hasVariance, whole][part]);
  const partsIn = (buffer: ArrayBuffer) =>
    Object.fromEntries(names.map((name, i) => [name, new Float64Array(buffer, 8 * i * length, length)])) as Parts;
  return { bytes: 8 * length * names.length, partsIn };
}

export type Parts = Partial<Record<(typeof PARTS)[number], Float64Array>> & Record<"values" | "mean", Float64Array>;

export function smoothBand(piece: BandPiece, buffer: ArrayBuffer, onProgress?: (done: number) => void): void {
  const { globe, held, wanted, planes, whole } = piece;
  const { values, weights, variance, mean, spread, coverage } = layoutOf(piece).partsIn(buffer);
  const [latitudes, areas] = [globe.latitudes, globe.areas].map((list) => list.subarray(...held));
  const band = { ...globe, latitudes, areas };
  for (const part of [mean, spread]) part?.fill(Number.NaN);
  const outputs = {
    mean,
    variance: spread,
    keepsGaps: piece.keepsGaps,
    coverage: coverage && whole && { data: coverage.fill(0), whole: whole.subarray(held[0]) },
  };
  const layers = Array.from({ length: planes }, (_, plane) =>
    layersOf({ globe: band, values, weights, variance }, (plane * values.length) / planes, outputs),
  );
  const cap = capOf(globe, piece.profile, piece.width);
  const [first, end] = wanted.map((row) => row - held[0]);
  const forms = variance ? (["plain", "squared"] as const) : (["plain"] as const);
  forms.forEach((form, pass) => {
    const { arena, rings, close } = defaultBackend().surfaceLoops();
    const onRow = (row: number) => row % 16 === 15 && onProgress?.((pass + row / end) / forms.length);
    const sum = [
      band,
      form === "plain" ? cap : squaredCap(cap),
      layers.flatMap((own) => own[form]),
      [first, end],
      onRow,
    ] as const;
    if (rings) sumByRings(arena, rings, ...sum);
    else sumDirectly(...sum);
    close();
  });
}

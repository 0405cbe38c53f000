// What the page and the worker say to each other.
import type { Pixels } from "@nanvolve/display/internal";
import type { EncodeOptions } from "@nanvolve/io";
import type { Spec } from "vega";
import type { Call } from "../model/call.js";
import type { Display, Place, Viewport, Zoom } from "../model/display.js";
import type { BeamSize, Part, Summary } from "../model/source.js";

/** A file, or the files of a Zarr store by their paths within it. */
export type Bytes = Blob | Map<string, Blob>;

/** An array that is yet to be decoded. Posting a Blob copies nothing, and the worker decodes each `id` once. */
export interface Input {
  id: number;
  name: string;
  bytes: Bytes;
  /** Null for a notebook's variable. */
  part: Part | null;
}

/** The smoothings, one after another. `kernel` is there when a call takes its kernel from a file. */
export interface Task {
  data: Input;
  kernel?: Input;
  calls: Call[];
}

export interface PreviewJob {
  kind: "preview";
  task: Task;
  display: Display;
  place: Place;
  viewport: Viewport;
  /** The part that gets full detail. */
  zoom?: Zoom;
  /** Whether the colour limits are to be taken from that part. */
  fitsColors?: boolean;
}

export type WorkerRequest =
  | { kind: "open"; role: "data" | "kernel"; input: Input }
  | PreviewJob
  /** The values at a place in the large view's last figure. */
  | { kind: "probe"; at: [x: number, y: number] }
  /** Fails if the task does, and gives the taps of a kernel from a file. */
  | { kind: "check"; task: Task }
  | { kind: "encode"; task: Task; format: EncodeOptions["format"]; isWholeFile: boolean };

/** How a convolution went. */
export interface Report {
  milliseconds: number;
  /** Samples that were gaps and are no longer, and gaps in the result. */
  filled: number;
  left: number;
  clipped?: number;
  /** Whether the data has errors, and the result none. */
  hasLostErrors: boolean;
  /** The result's beam; "stale" if the data had one, and the result's cannot be told. */
  beam?: BeamSize | "stale";
  warnings: string[];
}

/** A Vega figure, and the bitmaps that its signals of the same names must be given. */
export interface Drawing {
  spec: Spec;
  bitmaps: Pixels[];
}

export interface PreviewOutcome extends Report {
  figure: Drawing;
  /** The coordinate of the plane that is shown along each extra axis; empty where an axis has none. */
  slicePositions: string[];
  /** The values at the ends of an image's colour scale. */
  limits?: readonly [number, number];
  /** For the side panel only. Only a kernel in samples has a single shape to show. */
  kernel?: { shape: number[]; sumsToZero: boolean; thumbnail: Drawing };
}

export interface Outcome {
  open: Summary;
  preview: PreviewOutcome;
  probe: { readout?: Record<string, string> };
  check: { taps?: unknown };
  /** `smoothed` names the arrays of a whole file that were. */
  encode: { bytes: Blob; smoothed?: string[]; warnings: string[] };
}

/** What helps the user to settle a file. */
export interface Unsettled {
  /** Options of reading that get past the error. */
  choices: Part[];
  text?: UnsettledText;
}

export interface UnsettledText {
  /** Its first lines, and the one that the error names, by their numbers from 1. */
  lines: [number, string][];
  /** The options that the error offers. */
  options: string[];
  decimal?: Part["decimal"];
}

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
}

export type ToWorker = { type: "run"; job: WorkerRequest } | { type: "abort" };

export type FromWorker =
  | { type: "accepted" }
  | { type: "progress"; done: number }
  | { type: "done"; outcome: Outcome[WorkerRequest["kind"]] }
  | { type: "failed"; message: string; unsettled?: Unsettled };

// What the page and the worker say to each other.
import type { Explanation } from "@nanvolve/core";
import type { Pixels } from "@nanvolve/display/internal";
import type { EncodeOptions } from "@nanvolve/io";
import type { Spec } from "vega";
import type { Call } from "../model/call.js";
import type { Display, Place, Viewport } from "../model/display.js";
import type { Part, Summary } from "../model/source.js";

/** An array that is yet to be decoded. Posting a Blob copies nothing, and the worker decodes each `id` once. */
export interface Input {
  id: number;
  name: string;
  bytes: Blob;
  /** Null for a notebook's variable. */
  part: Part | null;
}

/** One convolution. `kernel` is there when the call takes its kernel from a file. */
export interface Task {
  data: Input;
  kernel?: Input;
  call: Call;
}

export interface PreviewJob {
  kind: "preview";
  task: Task;
  display: Display;
  place: Place;
  viewport: Viewport;
  /** Whether the large view is zoomed in, and so needs finer detail than its size calls for. */
  isZoomed: boolean;
}

export type Job =
  | { kind: "open"; role: "data" | "kernel"; input: Input }
  | PreviewJob
  | { kind: "encode"; task: Task; format: EncodeOptions["format"] };

/** How a convolution went. */
export interface Report {
  method: Explanation["method"] | "warp";
  backend?: Explanation["backend"];
  milliseconds: number;
  /** Samples that were gaps and are no longer, and gaps in the result. */
  filled: number;
  left: number;
  warnings: string[];
}

/** A Vega figure, and the bitmaps that its signals of the same names must be given. */
export interface Drawing {
  spec: Spec;
  bitmaps: Pixels[];
}

export interface PreviewOutcome extends Report {
  figure: Drawing;
  /** The coordinate of the plane that is shown, for a cube that has coordinates. */
  slicePosition?: number;
  /** For the side panel only. A varying kernel has no single shape to show. */
  kernel?: { shape: number[]; sum: number; thumbnail: Drawing };
}

export interface Outcome {
  open: Summary;
  preview: PreviewOutcome;
  encode: { bytes: Blob; warnings: string[] };
}

export interface RunOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
}

export type ToWorker = { type: "run"; job: Job } | { type: "abort" };

export type FromWorker =
  | { type: "accepted" }
  | { type: "progress"; done: number }
  | { type: "done"; outcome: Outcome[Job["kind"]] }
  | { type: "failed"; message: string };

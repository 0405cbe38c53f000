// A whole file written again, with some of its parts replaced.
import type { Outline } from "./output.js";
import type { ArrayWriter } from "./stored.js";

export interface Change {
  /** The part that gets new values. */
  part: number;
  /** Its labels, which take memory, so they are made when asked for. An extra with a `part` replaces that one. */
  outline(): Outline;
  /** The part that its errors replace. */
  errors?: number;
  /** Parts that described the old values, and have no successor. */
  dropped: number[];
}

export interface Rewriter {
  /** One for each change. */
  writers: Pick<ArrayWriter, "write" | "chunks">[];
  /** The names of what is copied, and of what the new file cannot hold. */
  copied: string[];
  leftOut: string[];
  isInMemory?: boolean;
  /** Copies the rest and completes the file, once every new sample has been written. It pauses now and then. */
  complete(): Iterable<unknown>;
}

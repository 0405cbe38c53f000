import { aNumber } from "@nanvolve/core/internal";

/** What `smoothFile` takes besides the options of reading, smoothing and writing. */
export const STREAMING_OPTIONS = {
  /** The most bytes that the blocks may take together. Default 200 MB. */
  memory: aNumber("size", "the most memory to use", "a positive number of bytes, such as 200e6", (bytes) => bytes > 0),
};

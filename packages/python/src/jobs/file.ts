// An HDUList whose measurements are in tables goes through the code for files, as bytes.
import type { NdArray } from "@nanvolve/core";
import { optionsIn, passOn, type Report, TARGET_OPTIONS, withWarnings } from "@nanvolve/core/internal";
import { smoothBytes } from "@nanvolve/io/internal";
import { revived } from "../exchange/options.js";
import { TABLES } from "../exchange/tables.js";
import type { Options } from "./work.js";

export interface FileRequest {
  call: "smooth" | "smoothTo";
  bytes: NdArray;
  options: unknown;
}

let outcome: () => Uint8Array;

/** It has ended by the time that Python next calls. */
export function startFile({ call, bytes, options }: FileRequest): void {
  const { clipped: _, ...given } = revived(options, TABLES[call]) as Options;
  if (call === "smoothTo") {
    given.to = optionsIn(given, TARGET_OPTIONS);
    for (const name in TARGET_OPTIONS) delete given[name];
  }
  // astropy has written the bytes anew, and its old checksums no longer hold for them.
  given.checksum = false;
  const warnings: Report[] = [];
  const smoothed = withWarnings(
    (warning) => warnings.push(warning),
    () => smoothBytes(bytes.data as unknown as Uint8Array, { ...given, name: "data" }),
  );
  smoothed.then(
    (result) => {
      outcome = () => {
        warnings.forEach(passOn);
        return result.bytes;
      };
    },
    (error) => {
      outcome = () => {
        throw error;
      };
    },
  );
}

export function endFile() {
  const data = outcome();
  return { data, shape: [data.length] };
}

// The bytes that Save writes.
import { encodeAsync } from "@nanvolve/io";
import { forPanel } from "../model/messages.js";
import type { Convolved } from "./convolving.js";
import type { Job, Outcome, RunOptions } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

export async function saved(
  { result }: Convolved,
  { format }: Job & { kind: "encode" },
  _options: RunOptions,
): Promise<Outcome["encode"]> {
  try {
    const [bytes, warnings] = await collectWarnings(() => encodeAsync(result, { format }));
    return { bytes: new Blob([bytes]), warnings };
  } catch (cause) {
    throw cause instanceof RangeError
      ? cause
      : new Error(`${forPanel(cause).message} Another ending in Save as may do.`);
  }
}

// The bytes that Save writes: the whole file, smoothed, or the one array that is shown.
import type { NdArray } from "@nanvolve/core";
import { MEAN_OPTIONS, optionsIn, TARGET_OPTIONS } from "@nanvolve/core/internal";
import { decodeAsync, encodeAsync } from "@nanvolve/io";
import { smoothBytes } from "@nanvolve/io/internal";
import type { Call } from "../model/call.js";
import { forPanel } from "../model/messages.js";
import { canHoldWhole } from "../model/result-file.js";
import type { Convolved } from "./convolving.js";
import { contentOf } from "./opening.js";
import type { Outcome, RunOptions, WorkerRequest } from "./protocol.js";
import { collectWarnings } from "./warnings.js";

type EncodeJob = WorkerRequest & { kind: "encode" };

export async function saved(convolved: Convolved, job: EncodeJob, options: RunOptions): Promise<Outcome["encode"]> {
  const { summary } = convolved.data;
  const isWhole = job.isWholeFile && canHoldWhole(job.format, summary) && job.task.calls.every(suitsEveryArray);
  const whole = isWhole
    ? await explaining('Untick "The whole file" to save this array alone.', () => wholeFile(convolved, job, options))
    : undefined;
  if (whole?.[0]) return { ...whole[0], warnings: [...whole[0].warnings, ...whole[1]] };
  const [bytes, warnings] = await explaining("Another ending in Save as may do.", () =>
    encodeAsync(convolved.result, { format: job.format }),
  );
  if (job.isWholeFile && summary.hasOthers)
    warnings.push("It holds the array that is shown, and not the rest of its file.");
  return { bytes: new Blob([bytes]), warnings };
}

const suitsEveryArray = ({ name, isWeighted }: Call) => (name === "smooth" || name === "smoothTo") && !isWeighted;

function explaining<Result>(remedy: string, action: () => Promise<Result>): Promise<[Result, string[]]> {
  return collectWarnings(action).catch((cause) => {
    throw cause instanceof RangeError ? cause : new Error(`${forPanel(cause).message} ${remedy}`);
  });
}

/** Undefined if the file would not hold what is shown, as when that is not one of its measurements. */
async function wholeFile({ kernels, result }: Convolved, { task, format }: EncodeJob, { onProgress }: RunOptions) {
  const { hdu, variable, column, row, errors, encoding, ...reading } = task.data.part ?? {};
  let content = await contentOf(task.data.bytes);
  let outcome!: Awaited<ReturnType<typeof smoothBytes>>;
  for (const [step, { name, options }] of task.calls.entries()) {
    const to = name === "smoothTo" ? optionsIn(options, TARGET_OPTIONS) : undefined;
    const smoothing = to ? { ...optionsIn(options, MEAN_OPTIONS), to } : { ...options, kernel: kernels[step] };
    // A result is in UTF-8, and says for itself what its errors are.
    const first =
      step === 0
        ? { name: task.data.name, encoding, ...(errors && { column, errors }), ...(errors === false && { errors }) }
        : {};
    outcome = await smoothBytes(content, { ...reading, ...first, ...smoothing, format, onProgress });
    content = outcome.bytes;
  }
  const written = await decodeAsync(outcome.bytes, { ...reading, hdu, variable, column, row, errors: false }).catch(
    () => undefined,
  );
  if (!written || !isSame(written, result)) return undefined;
  const { bytes, smoothed, leftOut } = outcome;
  const warnings = leftOut.length > 0 ? [`Left out: ${leftOut.join(", ")}.`] : [];
  return { bytes: new Blob([bytes]), smoothed, warnings };
}

/** To the precision of float32. */
function isSame({ data: a }: NdArray, { data: b }: NdArray): boolean {
  return (
    a.length === b.length &&
    a.every((value, i) => Object.is(value, b[i]) || Math.abs(value - b[i]) <= 1e-6 * Math.abs(value))
  );
}

// What nanvolve/_mailbox.py calls.
import "./globals.js";
import { type Report, ReportedError, spell, withWarnings } from "@nanvolve/core/internal";
import { reserve, serveWith, shared } from "./exchange/mailbox.js";
import { inPython } from "./exchange/spelling.js";
import { decoded, Exchange, isAlike, parsed } from "./exchange/wire.js";
import { chooseJob, forgetJobs, setJob } from "./jobs/current.js";
import type { JobRequest } from "./jobs/job.js";
import { OPERATIONS } from "./operations.js";

export { mailbox, reserve } from "./exchange/mailbox.js";

interface Question {
  operation: keyof typeof OPERATIONS;
  argument: unknown;
  /** The bytes of shared memory that the argument's arrays take. */
  used: number;
  /** A job that takes the place of the one with this question's number. Its arrays come next, unless they are large. */
  job?: unknown;
  jobBytes?: number;
  /** Python may ask it again with other samples, and will know what an empty answer stands for. */
  isKept?: boolean;
}

/** By the number of the job. */
const kept: ({ question: Question; reply: unknown } | undefined)[] = [];
/** The shared memory that their arrays are in. */
let keptIn = shared;
let large: ArrayBuffer | undefined;

/** Memory for the next job's arrays. */
export function reserveForJob(bytes: number): ArrayBuffer {
  large = new ArrayBuffer(bytes);
  return large;
}

export function release(): void {
  reserve(0);
  forgetJobs();
  forgetQuestions();
}

function forgetQuestions(): void {
  kept.length = 0;
  keptIn = shared;
}

export const serve = (fetch?: () => void) => serveWith(answer, fetch);

/** An empty text repeats the job's kept question. */
function answer(job: number, text: string): void {
  if (keptIn !== shared) forgetQuestions();
  const last = text ? undefined : kept[job];
  const question = last?.question ?? questionOf(job, text);
  const exchange = new Exchange(question.used);
  const warnings: string[] = [];
  const sink = (warning: Report) => void warnings.push(spell(warning, inPython));
  chooseJob(job);
  try {
    const value = withWarnings(sink, () => OPERATIONS[question.operation](question.argument as never, exchange));
    const reply = { value, warnings };
    if (last && isAlike(reply, last.reply)) return;
    if (question.isKept) kept[job] = { question, reply };
    exchange.send(reply);
  } catch (error) {
    new Exchange(0).send({ error: faultOf(error as Error), warnings });
  }
}

function questionOf(number: number, text: string): Question {
  const question = parsed(text) as Question;
  const { job, used, jobBytes = 0 } = question;
  if (job) {
    setJob(number, decoded(job, large ?? shared.slice(used, used + jobBytes)) as JobRequest);
    kept[number] = large = undefined;
  }
  question.argument = decoded(question.argument, shared);
  return question;
}

/** Only our own errors have a code. */
function faultOf(error: Error): { code?: string; message?: string } {
  if (error instanceof ReportedError) return { code: error.code, message: spell(error.report, inPython) };
  // V8 says in no other way that it found no memory.
  const isMemory = error instanceof RangeError && /alloc/i.test(error.message);
  return isMemory ? { code: "no-memory", message: error.message } : { message: error.stack };
}

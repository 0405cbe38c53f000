// The memory through which Python asks and the isolate answers. nanvolve/_mailbox.py is the other end, and describes it.

// Python writes the first four words, and we write those on another cache line.
const [ASKED, PATIENCE, JOB, QUESTION] = [0, 1, 2, 3];
const [TAKEN, ANSWERED, IS_OVER, HAS_GROWN, ANSWER] = [32, 33, 34, 35, 36];
// These count doubles, since an offset may not fit in a word.
const [QUESTION_AT, ANSWER_AT, PROGRESS] = [2, 19, 20];

export const mailbox = new SharedArrayBuffer(256);
const words = new Int32Array(mailbox);
const doubles = new Float64Array(mailbox);

/** Where the texts and arrays of both sides go. */
export let shared = new ArrayBuffer(0);

/** Replaces it, and keeps its first `kept` bytes. */
export function reserve(bytes: number, kept = 0): ArrayBuffer {
  const old = new Uint8Array(shared, 0, kept);
  shared = new ArrayBuffer(bytes);
  new Uint8Array(shared).set(old);
  return shared;
}

export function onProgress(share: number): void {
  doubles[PROGRESS] = share;
}

/** Leaves an answer at this offset, where there must be two bytes for each character. */
export function leave(text: string, offset: number): void {
  const codes = new Uint16Array(shared, offset, text.length);
  for (let i = 0; i < text.length; i++) codes[i] = text.charCodeAt(i);
  doubles[ANSWER_AT] = offset;
  words[ANSWER] = text.length;
}

const ascii = new TextDecoder("ascii");
const { pause } = Atomics as unknown as { pause(): void };

/** Whether there is a question, or one comes for as long as Python wants us to look. */
function isAsked(): boolean {
  for (let looks = 0; Atomics.load(words, ASKED) === words[ANSWERED]; looks++) {
    if (looks >= Atomics.load(words, PATIENCE)) return false;
    pause();
  }
  return true;
}

/**
 * Answers questions until none comes, or until the shared memory has grown, which it then gives. `fetch` is a function of
 * Python's that runs on this thread, takes the last answer, and may ask again.
 */
export function serveWith(answer: (job: number, text: string) => void, fetch?: () => void): ArrayBuffer | undefined {
  const known = shared;
  while (shared === known) {
    fetch?.();
    if (!isAsked()) break;
    const number = words[ASKED];
    Atomics.store(words, TAKEN, number);
    words[ANSWER] = doubles[PROGRESS] = 0;
    answer(
      words[JOB],
      words[QUESTION] ? ascii.decode(new Uint8Array(shared, doubles[QUESTION_AT], words[QUESTION])) : "",
    );
    words[HAS_GROWN] = shared === known ? 0 : 1;
    Atomics.store(words, ANSWERED, number);
  }
  Atomics.store(words, IS_OVER, 1);
  return shared === known ? undefined : shared;
}

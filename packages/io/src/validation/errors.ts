/** Options of `read` that get past an error, when added to those that were given. */
export type Remedy = Readonly<Record<string, unknown>>;

/** A file that cannot be read or written. The message continues a sentence that starts with the file's name. */
export class FileError extends Error {
  override readonly name = "FileError";
  readonly problem: string;
  readonly file: string;
  /** The option that settles the file, where one does. */
  readonly option: string | undefined;
  /** The settings that the message offers. The first sets `option`. */
  readonly remedies: readonly Remedy[];

  constructor(problem: string, file = "the file", options?: ErrorOptions & { remedies?: readonly Remedy[] }) {
    super(`${file} ${problem}`, options);
    this.problem = problem;
    this.file = file;
    this.remedies = options?.remedies ?? [];
    this.option = Object.keys(this.remedies[0] ?? {})[0];
  }
}

/** A file that an option settles. */
export function unsettled(problem: string, ...remedies: Remedy[]): FileError {
  return new FileError(problem, undefined, { remedies });
}

export function damaged(detail: string): FileError {
  return new FileError(`is damaged: ${detail}; get a fresh copy`);
}

/** `form` names a valid form of the format that has no decoder here. */
export function unsupported(form: string, remedy: string): FileError {
  return new FileError(`uses ${form}, which nanvolve does not read; ${remedy}`);
}

export function outOfMemory(file?: string, cause?: unknown): FileError {
  const remedy = "take a part of it with select, or smooth it from file to file with smoothFile";
  return new FileError(`needs more memory than is free; ${remedy}`, file, { cause });
}

/** A failed allocation as a FileError. Any other error is given back. */
export function inWords(error: unknown, file?: string): unknown {
  const { name, message } = (error ?? {}) as Partial<Error>;
  const isMemory =
    name === "RangeError" && /allocat|out of memory|invalid typed array length: \d{10}/i.test(message ?? "");
  return isMemory ? outOfMemory(file, error) : error;
}

/** Runs `action`, and puts the file's name in any FileError that it throws. */
export function naming<Result>(file: string | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (thrown) {
    const error = inWords(thrown);
    if (!(error instanceof FileError) || file === undefined) throw error;
    throw new FileError(error.problem, file, {
      ...("cause" in error && { cause: error.cause }),
      remedies: error.remedies,
    });
  }
}

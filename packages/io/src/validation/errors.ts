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

/** Runs `action`, and puts the file's name in any FileError that it throws. */
export function naming<Result>(file: string | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof FileError) || file === undefined) throw error;
    throw new FileError(error.problem, file, {
      ...("cause" in error && { cause: error.cause }),
      remedies: error.remedies,
    });
  }
}

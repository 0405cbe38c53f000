/** A file that cannot be read or written. The message continues a sentence that starts with the file's name. */
export class FileError extends Error {
  override readonly name = "FileError";
  readonly problem: string;
  readonly file: string;

  constructor(problem: string, file = "the file", options?: ErrorOptions) {
    super(`${file} ${problem}`, options);
    this.problem = problem;
    this.file = file;
  }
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
    throw new FileError(error.problem, file, "cause" in error ? { cause: error.cause } : undefined);
  }
}

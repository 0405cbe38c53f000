import {
  call,
  option,
  type Report,
  ReportedError,
  reportOf,
  type Settings,
  say,
  settingsOffered,
  spell,
  type Words,
} from "@nanvolve/core/internal";

/** Options of `read` that get past an error, when added to those that were given. */
export type Remedy = Settings;

const UNNAMED = "the file";

/** A file that cannot be read or written. The message continues a sentence that starts with the file's name. */
export class FileError extends ReportedError {
  override readonly name = "FileError";
  /** The report without the file's name. */
  declare readonly trouble: Report;
  readonly problem: string;
  readonly file: string;
  /** The option that settles the file, where one does. */
  readonly option: string | undefined;
  /** The settings that the message offers. The first sets `option`. */
  readonly remedies: readonly Remedy[];

  constructor(problem: Words | Report, file = UNNAMED, options?: ErrorOptions) {
    const trouble = typeof problem === "object" && "fact" in problem ? problem : reportOf("refused", problem);
    super({ ...trouble, fact: say`${file} ${trouble.fact}` }, options);
    Object.defineProperty(this, "trouble", { value: trouble });
    this.problem = spell(trouble);
    this.file = file;
    this.remedies = settingsOffered(trouble);
    this.option = Object.keys(this.remedies[0] ?? {})[0];
  }
}

/** A file that is refused. The settings that its remedies name become the error's `remedies`. */
export function refused(fact: Words, ...remedies: Words[]): FileError {
  return new FileError(reportOf("refused", fact, remedies));
}

export function damaged(detail: Words): FileError {
  return new FileError(reportOf("damaged", say`is damaged: ${detail}`, ["get a fresh copy"]));
}

/** `form` names a valid form of the format that has no decoder here. */
export function unsupported(form: string, ...remedies: Words[]): FileError {
  return new FileError(reportOf("unsupported", `uses ${form}, which nanvolve does not read`, remedies));
}

export function outOfMemory(file?: string, cause?: unknown): FileError {
  const remedies = [
    say`take a part of it with ${option("select")}`,
    say`smooth it from file to file with ${call("smoothFile")}`,
  ];
  return new FileError(reportOf("out-of-memory", "needs more memory than is free", remedies), file, { cause });
}

/** A failed allocation as a FileError. Any other error is given back. */
export function inWords(error: unknown, file?: string): unknown {
  const { name, message } = (error ?? {}) as Partial<Error>;
  if (/Cannot allocate Wasm memory/.test(message ?? "")) {
    const fact = "needs a library in WebAssembly, which found no room for the 10 GiB of addresses that it reserves";
    return new FileError(reportOf("out-of-memory", fact, ["raise the limit that ulimit -v sets"]), file, {
      cause: error,
    });
  }
  const isMemory =
    name === "RangeError" && /allocat|out of memory|invalid typed array length: \d{10}/i.test(message ?? "");
  return isMemory ? outOfMemory(file, error) : error;
}

/** Runs `action`, and puts the file's name in any FileError that has none yet. */
export function naming<Result>(file: string | undefined, action: () => Result): Result {
  try {
    return action();
  } catch (thrown) {
    const error = inWords(thrown);
    if (!(error instanceof FileError) || file === undefined || error.file !== UNNAMED) throw error;
    throw new FileError(error.trouble, file, {
      ...("cause" in error && { cause: error.cause }),
    });
  }
}

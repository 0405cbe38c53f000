import { homedir } from "node:os";
import { fileURLToPath } from "node:url";
import { ArgumentError, call, describe, say } from "@nanvolve/core/internal";
import { FileError, inWords } from "../validation/errors.js";

export const isUrl = (value: unknown): value is URL => Object.prototype.toString.call(value) === "[object URL]";

/** A checked path. Notebooks have no shell to expand "~", so it is done here. */
export function toPath(path: unknown): string {
  const text = isUrl(path) ? String(path) : path;
  if (typeof text !== "string" || text === "" || text.includes("\0"))
    throw new ArgumentError("path", path, `is ${describe(path)}, but must be a file's path, such as "data/map.fits"`);
  if (text.startsWith("file://")) return fileURLToPath(text);
  if (/^[a-z][a-z\d]+:\/\//i.test(text))
    throw new ArgumentError(
      "path",
      path,
      `is ${describe(text)}, but must be a local file`,
      say`fetch it and use ${call("decode")}`,
    );
  return text.replace(/^~(?=[\\/])/, () => homedir());
}

/** The code of a failed system call, such as "ENOENT". */
export function systemCode(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "syscall" in error
    ? (error as NodeJS.ErrnoException).code
    : undefined;
}

const REASONS: Record<string, string> = {
  ENOSPC: "the disk is full; free some space, or write to another disk",
  EDQUOT: "your disk quota is used up; free some space, or write to another disk",
  EFBIG: "it would be larger than this disk, or a limit on the process, allows a file to be",
  ENOMEM: "there is not enough memory",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
};

/** A failed system call, or a lack of memory, as a FileError. Any other error is given back. */
export function explained(error: unknown, verb: "read" | "written", file?: string): unknown {
  const code = systemCode(error);
  if (!code) return inWords(error, file);
  const reason = REASONS[code] ? `: ${REASONS[code]}` : "";
  return new FileError(`cannot be ${verb} (${code})${reason}`, file, { cause: error });
}

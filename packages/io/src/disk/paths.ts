import { homedir } from "node:os";
import { fileURLToPath } from "node:url";
import { ArgumentError, describe } from "@nanvolve/core/internal";

/** A checked path. Notebooks have no shell to expand "~", so it is done here. */
export function toPath(path: unknown): string {
  const text = Object.prototype.toString.call(path) === "[object URL]" ? String(path) : path;
  if (typeof text !== "string" || text === "" || text.includes("\0"))
    throw new ArgumentError("path", path, `is ${describe(path)}, but must be a file's path, such as "data/map.fits"`);
  if (text.startsWith("file://")) return fileURLToPath(text);
  if (/^[a-z][a-z\d]+:\/\//i.test(text))
    throw new ArgumentError("path", path, `is ${describe(text)}, but must be a local file; fetch it and use decode`);
  return text.replace(/^~(?=[\\/])/, () => homedir());
}

/** The code of a failed system call, such as "ENOENT". */
export function systemCode(error: unknown): string | undefined {
  return typeof error === "object" && error !== null && "syscall" in error
    ? (error as NodeJS.ErrnoException).code
    : undefined;
}

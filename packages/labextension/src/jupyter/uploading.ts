// Writing a file so that whatever was at its path outlives any failure.
import { PathExt } from "@jupyterlab/coreutils";
import { type Contents, Drive } from "@jupyterlab/services";
import { UUID } from "@lumino/coreutils";
import type { RunOptions } from "../worker/protocol.js";

/** Encoding so many bytes does not hold up the page, and proxies take a request of that size. */
const PIECE_BYTES = 3 * 2 ** 20;

const FILE = { type: "file", format: "base64" } as const;

/** Whether a path is one of the names that `upload` uses in passing. */
export const isTemporary = (path = "") => /(^|[/:])nanvolve-[\da-f-]{36}\.(part|old)$/.test(path);

/**
 * The server writes in place, so the file is sent under another name. The old one is set aside only once the new one is
 * whole, and is put back if the new one cannot take its place. Aborting has no effect once that swap has begun.
 *
 * `spare` is an empty file that an earlier upload could not delete, as on a server with no trash. It is used again.
 */
export async function upload(
  manager: Contents.IManager,
  path: string,
  bytes: Blob,
  { isReplacing, spare }: { isReplacing: boolean; spare?: string },
  { signal, onProgress }: RunOptions,
): Promise<void> {
  const isOnServer = manager.driveName(path) === "";
  // A drive of our own tells nobody of its renaming, so an open document does not follow the old file away.
  const contents = isOnServer ? new Drive({ serverSettings: manager.serverSettings }) : manager;
  const stem = PathExt.join(PathExt.dirname(path), `nanvolve-${UUID.uuid4()}`);
  const [partial, old] = [`${stem}.part`, `${stem}.old`];
  // It is emptied first, so that it takes no room in the trash, or where it stays for want of one.
  const discard = (temporary: string) =>
    contents
      .save(temporary, { ...FILE, content: "" })
      .then(() => contents.delete(temporary))
      .catch(() => undefined);
  const pieceBytes = isOnServer ? PIECE_BYTES : bytes.size;
  const parts = Math.ceil(bytes.size / pieceBytes);
  let isSetAside = false;
  try {
    if (spare) await contents.rename(spare, partial).catch(() => undefined);
    for (let part = 1; part <= parts; part++) {
      const content = await toBase64(bytes.slice((part - 1) * pieceBytes, part * pieceBytes));
      await contents.save(partial, { ...FILE, content, ...(parts > 1 && { chunk: part === parts ? -1 : part }) });
      signal?.throwIfAborted();
      onProgress?.(part / parts);
    }
    if (isReplacing) await contents.rename(path, old);
    isSetAside = isReplacing;
    await contents.rename(partial, path);
  } catch (error) {
    if (isSetAside) {
      await contents.rename(old, path).catch(() => {
        throw new Error(
          `The server failed midway. The earlier file is whole, under the name ${PathExt.basename(old)}; rename it back.`,
        );
      });
    }
    await discard(partial);
    throw error;
  }
  if (isSetAside) await discard(old);
}

export function toBase64(bytes: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(bytes);
  });
}

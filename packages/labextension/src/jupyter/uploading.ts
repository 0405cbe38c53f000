// Writing a file so that whatever was at its path outlives any failure.
import { PathExt, URLExt } from "@jupyterlab/coreutils";
import { type Contents, ServerConnection } from "@jupyterlab/services";
import { UUID } from "@lumino/coreutils";
import type { RunOptions } from "../worker/protocol.js";
import { statusOf } from "./server.js";

/** Encoding so many bytes does not hold up the page. It is a multiple of 3, so that the pieces' base64 can be joined. */
const PIECE_BYTES = 3 * 2 ** 20;

/** The server holds a request in memory, several times over, and takes none past 512 MiB. */
const MOST_IN_ONE_REQUEST = 256 * 2 ** 20;

/** What a proxy or a server answers to a request that is too large for it. Some just hang up. */
const TOO_LARGE = [400, 413, undefined];

const FILE = { type: "file", format: "base64" } as const;

/** Whether a path is one of the names that `uploadInParts` uses in passing. */
export const isTemporary = (path = "") => /(^|[/:])nanvolve-[\da-f-]{36}\.(part|old)$/.test(path);

/**
 * The server replaces a file atomically if it comes in one request. It has no way to rename one file over another, and
 * deletes only into a trash that it may not have, so parts are the last resort.
 */
export async function upload(
  contents: Contents.IManager,
  path: string,
  bytes: Blob,
  isReplacing: boolean,
  options: RunOptions,
): Promise<void> {
  if (bytes.size <= PIECE_BYTES || contents.driveName(path) !== "") {
    await contents.save(path, { ...FILE, content: await toBase64(bytes) });
    return;
  }
  try {
    if (bytes.size <= MOST_IN_ONE_REQUEST) return await uploadWhole(contents.serverSettings, path, bytes, options);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!TOO_LARGE.includes(statusOf(error))) throw error;
  }
  await uploadInParts(contents, path, bytes, isReplacing, options);
}

/** What `contents.save` sends, but as a Blob, so that the page never holds it as one string. */
async function uploadWhole(
  settings: ServerConnection.ISettings,
  path: string,
  bytes: Blob,
  { signal, onProgress }: RunOptions,
): Promise<void> {
  const pieces: Blob[] = [];
  for (let start = 0; start < bytes.size; start += PIECE_BYTES) {
    pieces.push(new Blob([await toBase64(bytes.slice(start, start + PIECE_BYTES))]));
    signal?.throwIfAborted();
    onProgress?.((0.5 * start) / bytes.size);
  }
  const body = new Blob(['{"type":"file","format":"base64","content":"', ...pieces, '"}'], {
    type: "application/json",
  });
  const url = URLExt.join(settings.baseUrl, "api/contents", URLExt.encodeParts(path));
  const response = await ServerConnection.makeRequest(url, { method: "PUT", body, signal }, settings);
  if (!response.ok) throw new ServerConnection.ResponseError(response);
}

/** The old file is set aside only once the new one is whole, and is put back if the new one cannot take its place. */
async function uploadInParts(
  contents: Contents.IManager,
  path: string,
  bytes: Blob,
  isReplacing: boolean,
  { signal, onProgress }: RunOptions,
): Promise<void> {
  const stem = PathExt.join(PathExt.dirname(path), `nanvolve-${UUID.uuid4()}`);
  const [partial, old] = [`${stem}.part`, `${stem}.old`];
  // It is emptied first, so that it takes no room in the trash, or where it stays for want of one.
  const discard = (temporary: string) =>
    contents
      .save(temporary, { ...FILE, content: "" })
      .then(() => contents.delete(temporary))
      .catch(() => undefined);
  const parts = Math.ceil(bytes.size / PIECE_BYTES);
  let isSetAside = false;
  try {
    for (let part = 1; part <= parts; part++) {
      const content = await toBase64(bytes.slice((part - 1) * PIECE_BYTES, part * PIECE_BYTES));
      await contents.save(partial, { ...FILE, content, chunk: part === parts ? -1 : part });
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

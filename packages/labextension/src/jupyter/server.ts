// What the server's failures mean to the user.
import { ServerConnection } from "@jupyterlab/services";

/** The status of an answer that was an error; undefined if there was no answer. */
export function statusOf(error: unknown): number | undefined {
  return error instanceof ServerConnection.ResponseError ? error.response.status : undefined;
}

export const NOT_THERE = "The file is not there; it may have been moved or deleted. Put it back, or open another.";
const UNREACHABLE = "The Jupyter server cannot be reached; check that it is running, and try again.";

export function readingError(error: unknown): Error {
  const status = statusOf(error);
  if (status === undefined) return error instanceof TypeError ? new Error(UNREACHABLE) : (error as Error);
  if (status === 404) return new Error(NOT_THERE);
  if (status === 401 || status === 403)
    return new Error("The server does not let you read it; check its permissions, or log in again.");
  return new Error(`The server failed to send it (status ${status}); try again, or look in the server's log.`);
}

export function writingError(error: unknown): Error {
  const status = statusOf(error);
  if (status === undefined && !(error instanceof TypeError)) return error as Error;
  const text =
    status === undefined
      ? UNREACHABLE
      : status === 404
        ? "The folder is no longer there; choose another with the button above the name."
        : status === 401 || status === 403
          ? "The server does not let you write there; choose another folder, or log in again."
          : "The server refused the file; try another name or folder, and check that the disk has room.";
  return new Error(`${text} The result is still here.`);
}

/** Fetches a file. A drive other than the server's own may give any URL, such as a blob: one. */
export async function download(url: string, settings: ServerConnection.ISettings, signal?: AbortSignal): Promise<Blob> {
  // A file may change twice within the second by which a cache knows it.
  const init = { signal, cache: "no-store" } as const;
  const response = await (url.startsWith(settings.baseUrl)
    ? ServerConnection.makeRequest(url, init, settings)
    : fetch(url, init));
  if (!response.ok) throw new ServerConnection.ResponseError(response);
  return response.blob();
}

// Reading and writing the server's files through the contents API alone.
import { PathExt } from "@jupyterlab/coreutils";
import { type Contents, ServerConnection } from "@jupyterlab/services";
import { UUID } from "@lumino/coreutils";
import type { RunOptions } from "../worker/protocol.js";

/** A browser tab holds the file, the data and the result at once. */
const MAX_FILE_BYTES = 2 ** 30;

/** Larger files are sent in parts of this size, so that encoding one never holds up the page. */
const PART_BYTES = 4 * 2 ** 20;

export class Files {
  constructor(private readonly contents: Contents.IManager) {}

  async read(path: string, signal?: AbortSignal): Promise<Blob> {
    const entry = await this.find(path);
    if (!entry) throw new Error("The file is not there; it may have been moved or deleted.");
    if (entry.type === "directory") throw new Error("It is a folder; choose a file.");
    if ((entry.size ?? 0) > MAX_FILE_BYTES)
      throw new Error("It is past the panel's limit of 1 GiB; read it in a notebook.");
    const url = await this.contents.getDownloadUrl(path);
    const response = await ServerConnection.makeRequest(url, { signal }, this.contents.serverSettings);
    if (!response.ok) throw new Error(`The server answered ${response.status} ${response.statusText}.`);
    return response.blob();
  }

  /** What is at `path`, if anything. It reads the folder, since asking for a missing file logs an error in the console. */
  async find(path: string): Promise<Contents.IModel | undefined> {
    const entries: Contents.IModel[] = (await this.contents.get(PathExt.dirname(path), { content: true })).content;
    const name = PathExt.basename(path);
    const exact = entries.find((entry) => entry.name === name);
    const folded = (text: string) => text.normalize().toLowerCase();
    if (exact || !entries.some((entry) => folded(entry.name) === folded(name))) return exact;
    // Some file systems take names that differ in case or in accent encoding for the same.
    return this.contents.get(path, { content: false }).catch(() => undefined);
  }

  /** Creates or replaces a file. If the upload fails, what was at `path` stays. */
  async write(path: string, bytes: Blob, { signal, onProgress }: RunOptions = {}): Promise<void> {
    if (bytes.size <= PART_BYTES) return this.send(path, await toBase64(bytes));
    // The server appends parts in place, so they are gathered under another name.
    const partial = PathExt.join(PathExt.dirname(path), `nanvolve-${UUID.uuid4()}.part`);
    const parts = Math.ceil(bytes.size / PART_BYTES);
    const encode = (part: number) => toBase64(bytes.slice((part - 1) * PART_BYTES, part * PART_BYTES));
    let content = await encode(1);
    try {
      for (let part = 1; part <= parts; part++) {
        // The next part is encoded while the server takes this one.
        [content] = await Promise.all([encode(part + 1), this.send(partial, content, part === parts ? -1 : part)]);
        signal?.throwIfAborted();
        onProgress?.(part / parts);
      }
      if (await this.find(path)) await this.contents.delete(path);
    } catch (error) {
      await this.contents.delete(partial).catch(() => undefined);
      throw error;
    }
    await this.contents.rename(partial, path);
  }

  /** The path of a file with these bytes in `folder` or its data/ folder. If there is none, one is written. */
  async provide(folder: string, name: string, bytes: Blob): Promise<string> {
    const hasData = (await this.find(PathExt.join(folder, "data")))?.type === "directory";
    const home = hasData ? PathExt.join(folder, "data") : folder;
    for (let copy = 0; ; copy++) {
      const path = PathExt.join(home, copy === 0 ? name : `${copy}-${name}`);
      const entry = await this.find(path);
      if (!entry) return this.write(path, bytes).then(() => path);
      if (entry.size === bytes.size && (await toBase64(await this.read(path))) === (await toBase64(bytes))) return path;
    }
  }

  private async send(path: string, content: string, chunk?: number): Promise<void> {
    await this.contents.save(path, { type: "file", format: "base64", content, chunk }).catch((error: Error) => {
      const answer = error instanceof ServerConnection.ResponseError ? "refused the file" : "cannot be reached";
      throw new Error(`The server ${answer} (${error.message}). The result is still here, so you can try again.`);
    });
  }
}

function toBase64(bytes: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^[^,]*,/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(bytes);
  });
}

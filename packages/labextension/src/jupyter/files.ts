// Reading and writing the server's files through the contents API alone.
import { PathExt } from "@jupyterlab/coreutils";
import type { Contents } from "@jupyterlab/services";
import type { Fetched } from "../state/slot.js";
import type { RunOptions } from "../worker/protocol.js";
import { download, NOT_THERE, readingError, statusOf, writingError } from "./server.js";
import { isTemporary, toBase64, upload } from "./uploading.js";

/** A browser tab holds the file, the data and the result at once. */
const MAX_FILE_BYTES = 2 ** 30;

/** Each file of a Zarr store takes a request of its own. */
const MAX_STORE_FILES = 5000;
const REQUESTS_AT_ONCE = 6;

const TOO_LARGE =
  "It is past the panel's limit of 1 GiB, or 5,000 files; use a notebook, or the command nanvolve smooth.";

export const stampOf = ({ last_modified, size }: Contents.IModel) => `${last_modified} ${size}`;

export class Files {
  constructor(readonly contents: Contents.IManager) {}

  /** The path with a slash after its drive, as in RTC:/map.fits. Its folder and name then come apart like any other's. */
  canonical(path: string): string {
    const drive = this.contents.driveName(path);
    return (drive && `${drive}:/`) + this.contents.localPath(path);
  }

  folderOf(path: string): string {
    return PathExt.dirname(this.canonical(path));
  }

  /** A file, or a folder that is a Zarr store. */
  async read(path: string, signal?: AbortSignal): Promise<Fetched> {
    try {
      const entry = await this.find(path);
      if (!entry) throw new Error(NOT_THERE);
      if (entry.type === "directory") return { bytes: await this.readStore(path, signal), stamp: stampOf(entry) };
      if (entry.size === 0) throw new Error("It is empty; if it is still being written, wait and try again.");
      if ((entry.size ?? 0) > MAX_FILE_BYTES) throw new Error(TOO_LARGE);
      return { bytes: await this.download(path, signal), stamp: stampOf(entry), sidecars: await this.sidecarsOf(path) };
    } catch (error) {
      throw readingError(error);
    }
  }

  /** What is at `path`, if anything. It reads the folder, since asking for a missing file logs an error in the console. */
  async find(path: string): Promise<Contents.IModel | undefined> {
    const entries = await this.list(this.folderOf(path)).catch((error) =>
      statusOf(error) === 404 ? [] : Promise.reject(error),
    );
    const name = PathExt.basename(this.canonical(path));
    const exact = entries.find((entry) => entry.name === name);
    const folded = (text: string) => text.normalize().toLowerCase();
    if (exact || !entries.some((entry) => folded(entry.name) === folded(name))) return exact;
    // Some file systems take names that differ in case or in accent encoding for the same.
    return this.contents.get(path, { content: false }).catch(() => undefined);
  }

  /** Creates or replaces a file. If the upload fails, what was at `path` stays. */
  async write(path: string, bytes: Blob, options: RunOptions = {}): Promise<void> {
    try {
      const entries = await this.list(this.folderOf(path));
      const existing = await this.find(path);
      if (existing?.writable === false) throw new Error(`${existing.name} is read-only; choose another name.`);
      const spare = entries.find(({ name, size }) => isTemporary(name) && name.endsWith(".old") && size === 0)?.path;
      await upload(this.contents, path, bytes, { isReplacing: existing !== undefined, spare }, options);
    } catch (error) {
      throw writingError(error);
    }
  }

  /** The path of a file with these bytes in `folder` or its data/ folder. If there is none, one is written. */
  async provide(folder: string, name: string, bytes: Blob): Promise<string> {
    const hasData = (await this.find(PathExt.join(folder, "data")))?.type === "directory";
    const home = hasData ? PathExt.join(folder, "data") : folder;
    for (let copy = 0; ; copy++) {
      const path = PathExt.join(home, copy === 0 ? name : `${copy}-${name}`);
      const entry = await this.find(path);
      if (!entry) return this.write(path, bytes).then(() => path);
      if (entry.size === bytes.size && (await toBase64(await this.download(path))) === (await toBase64(bytes)))
        return path;
    }
  }

  private async sidecarsOf(path: string): Promise<string[]> {
    const [name, stem] = /^(.*)\.tiff?$/i.exec(PathExt.basename(path)) ?? [];
    if (!name) return [];
    const wanted = [`${name}.aux.xml`, `${name}.msk`, `${stem}.tfw`, `${stem}.prj`];
    return (await this.list(this.folderOf(path))).map((entry) => entry.name).filter((each) => wanted.includes(each));
  }

  private async list(folder: string): Promise<Contents.IModel[]> {
    return (await this.contents.get(folder, { content: true })).content;
  }

  private async download(path: string, signal?: AbortSignal): Promise<Blob> {
    return download(await this.contents.getDownloadUrl(path), this.contents.serverSettings, signal);
  }

  private async readStore(root: string, signal?: AbortSignal): Promise<Map<string, Blob>> {
    const keys: string[] = [];
    let size = 0;
    const walk = async (folder: string): Promise<void> => {
      const entries = await this.list(PathExt.join(root, folder));
      signal?.throwIfAborted();
      if (folder === "" && !entries.some(({ name }) => /^(zarr\.json|\.zgroup|\.zarray)$/.test(name)))
        throw noStore(root);
      for (const entry of entries) {
        if (entry.type === "directory") await walk(PathExt.join(folder, entry.name));
        else keys.push(PathExt.join(folder, entry.name));
        size += entry.size ?? 0;
        if (size > MAX_FILE_BYTES || keys.length > MAX_STORE_FILES) throw new Error(TOO_LARGE);
      }
    };
    await walk("");
    const files = new Map<string, Blob>();
    const fetchTheRest = async () => {
      for (let key = keys.pop(); key !== undefined; key = keys.pop())
        files.set(key, await this.download(PathExt.join(root, key), signal));
    };
    await Promise.all(Array.from({ length: REQUESTS_AT_ONCE }, fetchTheRest));
    return files;
  }
}

function noStore(path: string): Error {
  if (!/\.zarr$/i.test(path)) return new Error("It is a folder; choose a file, or a Zarr store.");
  return new Error(
    "It has no zarr.json. Zarr 2 keeps its metadata in hidden files, which this server does not serve; start Jupyter with --ContentsManager.allow_hidden=True, or open the store in a notebook and use Variable….",
  );
}

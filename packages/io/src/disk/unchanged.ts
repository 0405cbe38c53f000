// Tells whether an input has changed while it was read. Each thread opens it anew, and a Zarr chunk that has gone reads as gaps.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { reportOf } from "@nanvolve/core/internal";
import { crc32 } from "../bytes/crc32.js";
import { FileError } from "../validation/errors.js";

/** Past this many files of a store, only their names are compared. */
const MOST_EXAMINED = 50_000;

function stateOf(path: string): string {
  let state = "";
  // A store may have millions of files, so what has been noted is cut to its checksum now and then.
  const note = (line: string) => {
    state = `${state.length > 2 ** 16 ? crc32(new TextEncoder().encode(state)) : state}\n${line}`;
  };
  let examined = 0;
  const visit = (place: string) => {
    const stats = statSync(place, { throwIfNoEntry: false, bigint: true });
    if (!stats?.isDirectory()) return note(`${stats?.ino} ${stats?.size} ${stats?.ctimeNs}`);
    note(String(stats.ino));
    for (const entry of readdirSync(place, { withFileTypes: true })) {
      if (entry.name.startsWith(".nanvolve-")) continue;
      note(entry.name);
      if (entry.isDirectory() || (entry.isFile() && examined++ < MOST_EXAMINED)) visit(join(place, entry.name));
    }
  };
  try {
    visit(path);
  } catch (error) {
    // Reading gives the better message.
    return String((error as NodeJS.ErrnoException).code);
  }
  return state;
}

/** Notes these files and folders as they are now. The function throws if one has since been changed, replaced or deleted. */
export function watchInputs(paths: readonly string[]): () => void {
  const states = paths.map(stateOf);
  return () => {
    const changed = paths.find((path, index) => stateOf(path) !== states[index]);
    if (changed === undefined) return;
    const fact = "was changed, replaced or deleted while it was being read, so no result is written";
    throw new FileError(reportOf("input-changed", fact, ["try again when it is complete"]), changed);
  };
}

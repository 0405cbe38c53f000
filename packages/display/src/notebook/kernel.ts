import { createRequire } from "node:module";

/** One output in several forms, by MIME type. The best comes first. */
export type Bundle = Record<string, unknown>;

/** Shows a bundle under the running cell. Each later call replaces it in place. */
export type Output = (data: Bundle) => void;

interface Tslab {
  newDisplay(): { id?: string; raw(type: string, content: unknown): void };
}

type Writer = (message: { data: Bundle; metadata: Bundle; transient: Bundle }, isUpdate: boolean) => void;

/** A new output of the tslab kernel that this code runs in; undefined outside one. */
export function newOutput(): Output | undefined {
  // Only the kernel's own copy of tslab is connected. Any other, such as an import would find, throws "Not ready".
  const tslab = (globalThis as { __tslab__?: { require(name: "tslab"): Tslab } }).__tslab__?.require("tslab");
  if (!tslab) return undefined;
  const display = tslab.newDisplay();
  let isUpdate = false;
  return (data) => {
    const write = writerOf(tslab);
    if (write) write({ data, metadata: {}, transient: { display_id: display.id } }, isUpdate);
    else display.raw(...Object.entries(data)[0]);
    isUpdate = true;
  };
}

/** tslab's public `raw` sends one MIME type. The function behind it sends several, but is private and may move. */
function writerOf(tslab: Tslab): Writer | undefined {
  // Every `require` has the same cache, whichever file it is made for.
  const entry = Object.values(createRequire(process.execPath).cache).find((module) => module?.exports === tslab);
  return entry?.children.find((child) => /[\\/]jupyter\.js$/.test(child.filename))?.exports.lastWriteDisplayData;
}

// Keeps the panel's paths in step with the files that they name.
import { movedPath } from "../model/source.js";
import { type PanelModel, ROLES } from "../state/panel-model.js";
import { stampOf } from "./files.js";
import type { Host } from "./host.js";
import { isTemporary } from "./uploading.js";

/** Only asking shows what a kernel or a terminal has done to a file. */
const POLL_MS = 5000;

export function followFiles(host: Host, model: PanelModel): void {
  const { files } = host;
  // The server's being away says nothing of the file.
  const check = () => void checkSources(host, model).catch(() => undefined);
  files.contents.fileChanged.connect((_, { type, oldValue, newValue }) => {
    const [from, to] = [oldValue?.path, newValue?.path];
    if (isTemporary(from) || isTemporary(to)) return;
    if (type === "rename" && from && to)
      model.move((path) => movedPath(files.canonical(path), files.canonical(from), files.canonical(to)));
    else if (model.preview.isVisible) check();
  });
  window.setInterval(() => model.preview.isVisible && !document.hidden && check(), POLL_MS);
}

/** Notes whether each open file is still the one that was read. */
export async function checkSources({ files }: Host, model: PanelModel): Promise<void> {
  for (const slot of ROLES.map((role) => model.slots[role])) {
    const { source, stamp } = slot.opened ?? {};
    if (source?.kind !== "file") continue;
    const entry = await files.find(source.path);
    const onDisk = !entry ? "gone" : stampOf(entry) === stamp ? "same" : "changed";
    if (slot.opened?.source !== source || slot.onDisk === onDisk) continue;
    slot.onDisk = onDisk;
    model.update({});
  }
}

// Keeping the result as the code that makes it.
import { Dialog, showDialog } from "@jupyterlab/apputils";
import { PathExt } from "@jupyterlab/coreutils";
import type { NotebookPanel } from "@jupyterlab/notebook";
import { type CellPlan, cellFor, type Origin } from "../model/code.js";
import { figureCall } from "../model/display.js";
import { hasPythonCalls, isReadableInPython, pythonCellFor } from "../model/python.js";
import { hasShellCommand, shellCellFor } from "../model/shell.js";
import { nameOf, type Summary } from "../model/source.js";
import type { PanelModel } from "../state/panel-model.js";
import type { Opened } from "../state/slot.js";
import type { Task } from "../worker/protocol.js";
import { fetchSource } from "./choosing.js";
import { checkSources } from "./following.js";
import type { Host } from "./host.js";
import { destinationOf, folderOf, keep } from "./keeping.js";
import { readingError } from "./server.js";
import { kernelFinds } from "./variables.js";

type Kind = "typescript" | "python" | "shell";

/** Adds a cell that gives the same numbers to the active notebook, or to a new TypeScript one. */
export function insertCode(host: Host, model: PanelModel): Promise<void> {
  const { notebooks, files, trans } = host;
  return keep(model, "code", trans.__("Could not insert the code."), async (data, options) => {
    const task = model.task();
    const kernel = task.kernel && model.slots.kernel.opened;
    const figure = figureCall(model.display, data.summary);
    const planIn = async (folder: string): Promise<CellPlan> => ({
      data: await originOf(host, data, folder),
      kernel: kernel && (await originOf(host, kernel, folder)),
      calls: task.calls,
      figure,
    });
    await refuseIfOutdated(host, model, task);
    await refuseIfVariableChanged(host, data, options.signal);
    const { taps } = await model.worker.run({ kind: "check", task }, options);
    // A variable exists only in its own notebook.
    const notebook = data.source.kind === "variable" ? await notebooks.at(data.source.notebook) : notebooks.active;
    const isPython = notebook && notebooks.languageOf(notebook) === "python";
    const kind = isPython ? await kindForPython(host, data, task, kernel?.summary) : "typescript";
    if (!kind) return null;
    const added = (path: string) => ({ level: "success", text: trans.__("Added a cell to %1.", path) }) as const;
    if (!notebook || (isPython && kind === "typescript")) {
      const folder = folderOf(host, data.source);
      const spec = await notebooks.kernelSpec();
      return added(await notebooks.create(folder, spec, cellFor(await planIn(folder))));
    }
    await notebook.context.ready;
    const folder = files.folderOf(notebook.context.path);
    const plan = await planIn(folder);
    await refuseIfKernelIsElsewhere(host, notebook, plan.data);
    if (kind === "shell")
      notebooks.insert(notebook, shellCellFor(plan, pathFrom(host, folder, destinationOf(host, model, data).path)));
    else {
      const names = await notebooks.namesIn(notebook);
      notebooks.insert(
        notebook,
        kind === "python" ? pythonCellFor(plan, data.summary, names, taps) : cellFor(plan, names),
      );
    }
    return added(notebook.context.path);
  });
}

/** A cell reads the variable as it is now. A busy kernel is waited for, until the user cancels. */
async function refuseIfVariableChanged(host: Host, { source, bytes }: Opened, signal?: AbortSignal): Promise<void> {
  if (source.kind !== "variable" || !signal) return;
  const cancelled = new Promise<never>((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
  const now = await Promise.race([fetchSource(host, source, signal), cancelled]);
  if ((await (now.bytes as Blob).text()) === (await (bytes as Blob).text())) return;
  const text =
    "%1 has changed since it was read, so the cell would give other numbers; press Read the data again first.";
  throw new Error(host.trans.__(text, source.name));
}

async function refuseIfKernelIsElsewhere(
  { notebooks, trans }: Host,
  notebook: NotebookPanel,
  origin: Origin,
): Promise<void> {
  const language = notebooks.languageOf(notebook);
  if ("variable" in origin || !language || notebook.sessionContext.session?.kernel?.status !== "idle") return;
  if (await kernelFinds(notebook, language, origin.path).catch(() => true)) return;
  throw new Error(
    trans.__(
      "The kernel of %1 works in another folder, so it would not find %2; shut it down and start it again.",
      notebook.title.label,
      origin.path,
    ),
  );
}

/** A cell reads the files as they are now. */
async function refuseIfOutdated(host: Host, model: PanelModel, task: Task): Promise<void> {
  await checkSources(host, model).catch((error) => Promise.reject(readingError(error)));
  const { data, kernel } = model.slots;
  const { source, onDisk } = data.onDisk === "same" && task.kernel ? kernel : data;
  if (!source || onDisk === "same") return;
  throw new Error(
    onDisk === "gone"
      ? host.trans.__(
          "%1 is no longer on disk, so the cell could not read it; open it from where it is now.",
          nameOf(source),
        )
      : host.trans.__(
          "%1 has changed on disk, so the cell would give other numbers; press Read again first.",
          nameOf(source),
        ),
  );
}

/** Where Python cannot read the file, the user chooses what to have in its place. Null if nothing. */
async function kindForPython(
  { trans }: Host,
  { source, summary }: Opened,
  { calls }: Task,
  kernelFile?: Summary,
): Promise<Kind | null> {
  if (isReadableInPython(summary) && hasPythonCalls(calls, kernelFile)) return "python";
  const lack = trans.__("A varying width, weights, and a kernel with a pixel scale have no Python cell.");
  if (source.kind === "variable") throw new Error(`${lack} ${trans.__("Do without them, or press Save.")}`);
  const kinds: Kind[] = hasShellCommand(calls, summary.part) ? ["shell", "typescript"] : ["typescript"];
  const labels = { shell: trans.__("Shell command"), typescript: trans.__("TypeScript cell"), python: "" };
  const body = [
    isReadableInPython(summary)
      ? lack
      : trans.__("Python cells are for variables, and for NetCDF and Zarr as xarray reads them."),
    trans.__("A TypeScript cell goes in a new notebook."),
    kinds.includes("shell") ? trans.__("A shell command goes in this one, and writes the result to a file.") : "",
  ];
  const { button } = await showDialog({
    title: trans.__("Which code for %1?", nameOf(source)),
    body: body.join(" "),
    buttons: [Dialog.cancelButton(), ...kinds.map((kind) => Dialog.okButton({ label: labels[kind] }))],
  });
  return kinds.find((kind) => labels[kind] === button.label) ?? null;
}

/** A kernel runs in its notebook's folder. A sample is copied there, as the kernel cannot reach into the extension. */
async function originOf(host: Host, { source, bytes }: Opened, folder: string): Promise<Origin> {
  if (source.kind === "variable") return { variable: source.name };
  const path = source.kind === "file" ? source.path : await host.files.provide(folder, source.name, bytes as Blob);
  return { path: pathFrom(host, folder, path), part: source.part };
}

function pathFrom({ files }: Host, folder: string, path: string): string {
  const local = (place: string) => `/${files.contents.localPath(place)}`;
  return PathExt.relative(local(folder), local(path));
}

// Finding, adding to and creating notebooks.
import type { JupyterFrontEnd } from "@jupyterlab/application";
import { PathExt } from "@jupyterlab/coreutils";
import type { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook";
import type { KernelSpec } from "@jupyterlab/services";
import { UUID } from "@lumino/coreutils";
import { type NamesInUse, WISHES } from "../model/code.js";
import type { Files } from "./files.js";
import type { Language } from "./variables.js";

/** How long an idle kernel is given to say which names it has. */
const COMPLETION_MS = 2000;

const isTypeScript = (spec?: KernelSpec.ISpecModel) => spec?.language.toLowerCase() === "typescript";

export class Notebooks {
  /** Notebook 7's file page has no open notebooks, and may have no tracker. */
  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly tracker: INotebookTracker | null,
    private readonly files: Files,
  ) {}

  /** The notebook that was last in front, if its language is one of ours. */
  get active(): NotebookPanel | null {
    const notebook = this.tracker?.currentWidget;
    return notebook && this.languageOf(notebook) ? notebook : null;
  }

  languageOf({ sessionContext, model }: NotebookPanel): Language | undefined {
    const kernel = sessionContext.session?.kernel?.name ?? model?.defaultKernelName ?? "";
    const language = this.app.serviceManager.kernelspecs.specs?.kernelspecs[kernel]?.language.toLowerCase();
    return language === "typescript" || language === "python" ? language : undefined;
  }

  /** The open notebook at `path`. */
  async at(path: string): Promise<NotebookPanel> {
    await this.app.restored;
    const notebook = this.tracker?.find(
      ({ context }) => this.files.canonical(context.path) === this.files.canonical(path),
    );
    if (!notebook)
      throw new Error(
        `Its notebook, ${PathExt.basename(path)}, is not open; open it, and run the cell that defines the variable.`,
      );
    await notebook.context.ready;
    return notebook;
  }

  /** The names that a notebook's cells give to things, whether or not they have been run. */
  async namesInCells(notebook: NotebookPanel): Promise<string[]> {
    const { declaredNames, usedNames } = await import("../model/names.js");
    const namesIn = this.languageOf(notebook) === "python" ? usedNames : declaredNames;
    const cells = notebook.model?.sharedModel.cells ?? [];
    return [...new Set(cells.flatMap((cell) => (cell.cell_type === "code" ? namesIn(cell.getSource()) : [])))];
  }

  /**
   * Those, and such of the kernel's as a new cell might choose, since the cell that made a variable may be gone. A busy
   * kernel cannot be asked, so the cell's names then get an ending that no earlier name has.
   */
  async namesIn(notebook: NotebookPanel): Promise<NamesInUse> {
    const kernel = notebook.sessionContext.session?.kernel;
    const complete = async (code: string) => {
      const reply = await kernel?.requestComplete({ code, cursor_pos: code.length });
      return reply?.content.status === "ok" ? reply.content.matches : [];
    };
    const late = new Promise<undefined>((resolve) => window.setTimeout(resolve, COMPLETION_MS));
    const asking = kernel?.status === "busy" ? undefined : Promise.all(WISHES.map(complete)).catch(() => undefined);
    const live = await Promise.race([asking, late]);
    const suffix = live || kernel?.status === "starting" ? "" : `_${Date.now().toString(36).slice(-5)}`;
    return { names: [...(live ?? []).flat(), ...(await this.namesInCells(notebook))], suffix };
  }

  /** Adds a code cell below the active one, and brings it into view. */
  insert(notebook: NotebookPanel, source: string): void {
    const { content, model } = notebook;
    if (!model || model.readOnly || notebook.context.contentsModel?.writable === false) {
      throw new Error(`${PathExt.basename(notebook.context.path)} is read-only; bring another notebook to the front.`);
    }
    const index = content.activeCellIndex + 1;
    model.sharedModel.insertCell(index, { cell_type: "code", source, metadata: { trusted: true } });
    content.activeCellIndex = index;
    content.deselectAll();
    this.app.shell.activateById(notebook.id);
    // The scroll is given up if another one overtakes it.
    content.scrollToItem(index).catch(() => undefined);
  }

  /** The kernel for a new notebook. Throws if there is none. */
  async kernelSpec(): Promise<KernelSpec.ISpecModel> {
    const { kernelspecs } = this.app.serviceManager;
    await kernelspecs.refreshSpecs();
    const specs = kernelspecs.specs?.kernelspecs ?? {};
    const spec = [specs.tslab, ...Object.values(specs)].find(isTypeScript);
    if (spec) return spec;
    throw new Error("This Jupyter has no TypeScript kernel; install one with: npx nanvolve install-kernel");
  }

  /**
   * Creates and opens a notebook of one cell, and returns its path. The cell is saved before the notebook is opened,
   * because Notebook 7 opens it in another browser tab, out of reach.
   */
  async create(folder: string, { name, display_name, language }: KernelSpec.ISpecModel, source: string) {
    const { contents } = this.app.serviceManager;
    const { path } = await contents.newUntitled({ path: folder, type: "notebook" });
    const cell = { id: UUID.uuid4(), cell_type: "code", source, metadata: {}, outputs: [], execution_count: null };
    const metadata = { kernelspec: { name, display_name, language } };
    const content = { cells: [cell], metadata, nbformat: 4, nbformat_minor: 5 };
    await contents.save(path, { type: "notebook", format: "json", content });
    await this.app.commands.execute("docmanager:open", { path });
    return path;
  }
}

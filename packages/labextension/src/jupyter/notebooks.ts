// Finding, adding to and creating TypeScript notebooks.
import type { JupyterFrontEnd } from "@jupyterlab/application";
import { PathExt } from "@jupyterlab/coreutils";
import type { INotebookTracker, NotebookPanel } from "@jupyterlab/notebook";
import type { KernelSpec } from "@jupyterlab/services";
import { UUID } from "@lumino/coreutils";

const isTypeScript = (spec?: KernelSpec.ISpecModel) => spec?.language.toLowerCase() === "typescript";

export class Notebooks {
  /** Notebook 7's file page has no open notebooks, and may have no tracker. */
  constructor(
    private readonly app: JupyterFrontEnd,
    private readonly tracker: INotebookTracker | null,
  ) {}

  /** The notebook that was last in front, if its language is TypeScript. */
  get active(): NotebookPanel | null {
    const notebook = this.tracker?.currentWidget;
    if (!notebook?.model) return null;
    const kernel = notebook.sessionContext.session?.kernel?.name ?? notebook.model.defaultKernelName;
    return isTypeScript(this.app.serviceManager.kernelspecs.specs?.kernelspecs[kernel]) ? notebook : null;
  }

  /** The open notebook at `path`. */
  async at(path: string): Promise<NotebookPanel> {
    await this.app.restored;
    const notebook = this.tracker?.find(({ context }) => context.path === path);
    if (!notebook) throw new Error(`Its notebook, ${PathExt.basename(path)}, is not open.`);
    await notebook.context.ready;
    return notebook;
  }

  /** The source of all of a notebook's code cells. */
  codeOf({ model }: NotebookPanel): string {
    const cells = model?.sharedModel.cells ?? [];
    return cells.flatMap((cell) => (cell.cell_type === "code" ? [cell.getSource()] : [])).join("\n");
  }

  /** Adds a code cell below the active one, and brings it into view. */
  insert(notebook: NotebookPanel, source: string): void {
    const { content, model } = notebook;
    if (!model || model.readOnly || notebook.context.contentsModel?.writable === false) {
      throw new Error(`${PathExt.basename(notebook.context.path)} is read-only.`);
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

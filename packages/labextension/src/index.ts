import { ILayoutRestorer, type JupyterFrontEnd, type JupyterFrontEndPlugin, LabShell } from "@jupyterlab/application";
import { ICommandPalette, IThemeManager } from "@jupyterlab/apputils";
import { IDocumentManager } from "@jupyterlab/docmanager";
import { IDefaultFileBrowser, IFileBrowserFactory } from "@jupyterlab/filebrowser";
import { INotebookTracker } from "@jupyterlab/notebook";
import { ISettingRegistry } from "@jupyterlab/settingregistry";
import { IStateDB } from "@jupyterlab/statedb";
import { ITranslator, nullTranslator } from "@jupyterlab/translation";
import { fetchSource } from "./jupyter/choosing.js";
import { Files } from "./jupyter/files.js";
import { followFiles } from "./jupyter/following.js";
import type { Host } from "./jupyter/host.js";
import { Notebooks } from "./jupyter/notebooks.js";
import { addCommands } from "./plugin/commands.js";
import { followSettings, keepState, tabStore } from "./plugin/persistence.js";
import { addWidgets } from "./plugin/widgets.js";
import { PanelModel } from "./state/panel-model.js";
import { WorkerClient } from "./worker/client.js";

const PLUGIN_ID = "@nanvolve/labextension:plugin";

function activate(
  app: JupyterFrontEnd,
  documents: IDocumentManager,
  translator: ITranslator | null,
  browsers: IFileBrowserFactory | null,
  defaultBrowser: IDefaultFileBrowser | null,
  notebooks: INotebookTracker | null,
  palette: ICommandPalette | null,
  restorer: ILayoutRestorer | null,
  themes: IThemeManager | null,
  settings: ISettingRegistry | null,
  state: IStateDB | null,
): void {
  translator ??= nullTranslator;
  const trans = translator.load("jupyterlab_nanvolve");
  const files = new Files(app.serviceManager.contents);
  const host: Host = {
    files,
    notebooks: new Notebooks(app, notebooks, files),
    documents,
    fileBrowser: () => browsers?.tracker.currentWidget ?? defaultBrowser,
    translator,
    trans,
  };
  const worker = new WorkerClient(
    () => new Worker(new URL("./worker/main.ts", import.meta.url), { name: "nanvolve-panel" }),
  );
  const model = new PanelModel(worker, (source, signal) => fetchSource(host, source, signal));
  const widgets = addWidgets(app, restorer, { model, trans, themes, commands: app.commands });
  addCommands(app, palette, host, model, widgets);
  followFiles(host, model);

  const restore = async () => {
    // Damaged settings must not cost the user the stored state.
    await settings?.load(PLUGIN_ID).then((loaded) => followSettings(loaded, model), console.error);
    await keepState(state && app.shell instanceof LabShell ? state : tabStore, model);
  };
  restore().catch(console.error);
}

const plugin: JupyterFrontEndPlugin<void> = {
  id: PLUGIN_ID,
  description: "The Convolution side panel.",
  autoStart: true,
  requires: [IDocumentManager],
  // Notebook 7 lacks some of these.
  optional: [
    ITranslator,
    IFileBrowserFactory,
    IDefaultFileBrowser,
    INotebookTracker,
    ICommandPalette,
    ILayoutRestorer,
    IThemeManager,
    ISettingRegistry,
    IStateDB,
  ],
  activate,
};

export default plugin;

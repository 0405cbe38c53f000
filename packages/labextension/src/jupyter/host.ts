import type { IDocumentManager } from "@jupyterlab/docmanager";
import type { FileBrowser } from "@jupyterlab/filebrowser";
import type { ITranslator, TranslationBundle } from "@jupyterlab/translation";
import type { Files } from "./files.js";
import type { Notebooks } from "./notebooks.js";

/** What the panel uses of the application around it, which is JupyterLab or Notebook 7. */
export interface Host {
  files: Files;
  notebooks: Notebooks;
  documents: IDocumentManager;
  /** The file browser last used. Notebook 7's notebook page shows none. */
  fileBrowser(): FileBrowser | null;
  translator: ITranslator;
  trans: TranslationBundle;
}

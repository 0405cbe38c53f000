import type { IThemeManager } from "@jupyterlab/apputils";
import type { TranslationBundle } from "@jupyterlab/translation";
import type { CommandRegistry } from "@lumino/commands";
import { createContext, useContext } from "react";
import type { ApplicableRecipe } from "../model/applicable.js";
import type { Summary } from "../model/source.js";
import type { PanelModel } from "../state/panel-model.js";

/** Whatever needs Jupyter is a command, which the view's buttons share with the palette. */
export const COMMANDS = {
  show: "nanvolve:show",
  open: "nanvolve:open",
  browse: "nanvolve:browse",
  openVariable: "nanvolve:open-variable",
  openSample: "nanvolve:open-sample",
  largeView: "nanvolve:open-large-view",
  save: "nanvolve:save",
  chooseFolder: "nanvolve:choose-folder",
  insertCode: "nanvolve:insert-code",
  reset: "nanvolve:reset",
};

/** What every part of the view can reach. */
export interface Environment {
  model: PanelModel;
  commands: CommandRegistry;
  trans: TranslationBundle;
  themes: IThemeManager | null;
}

export interface ViewProps {
  /** For the element that the figure has to fit in, if that is not the whole widget. */
  roomRef(room: HTMLElement | null): void;
}

export interface RecipeProps {
  recipe: ApplicableRecipe;
  summary: Summary;
}

export const EnvironmentContext = createContext<Environment | null>(null);

export function useEnvironment(): Environment {
  const environment = useContext(EnvironmentContext);
  if (!environment) throw new Error("The view must be drawn by a ModelWidget.");
  return environment;
}

// The panel's commands. Their ids are public: users bind keys to them.
import type { JupyterFrontEnd } from "@jupyterlab/application";
import type { ICommandPalette } from "@jupyterlab/apputils";
import type { CommandRegistry } from "@lumino/commands";
import { browse, openFile, openSelection, openVariable, selectedFile } from "../jupyter/choosing.js";
import type { Host } from "../jupyter/host.js";
import { insertCode } from "../jupyter/inserting.js";
import { chooseFolder, saveResult } from "../jupyter/keeping.js";
import { SAMPLE_NAMES } from "../model/source.js";
import type { PanelModel } from "../state/panel-model.js";
import { COMMANDS } from "../view/context.js";
import { convolutionIcon } from "../view/icon.js";
import { sampleLabels } from "../view/labels.js";

/** Brings the panel's two widgets into view. */
export interface Widgets {
  /** It takes the focus if it was hidden, or if `takesFocus`. */
  showPanel(takesFocus?: boolean): void;
  showLargeView(): void;
}

export function addCommands(
  { commands }: JupyterFrontEnd,
  palette: ICommandPalette | null,
  host: Host,
  model: PanelModel,
  { showPanel, showLargeView }: Widgets,
): void {
  const { trans } = host;
  const category = trans.__("Convolution");
  const add = (command: string, options: CommandRegistry.ICommandOptions, paletteArgs = [{}]) => {
    commands.addCommand(command, options);
    for (const args of paletteArgs) palette?.addItem({ command, category, args });
  };
  // Messages appear in the panel, so an action that may end in one shows it.
  const inPanel = (action: CommandRegistry.CommandFunc<Promise<void>>) => (args: Parameters<typeof action>[0]) => {
    showPanel();
    return action(args);
  };
  const roleOf = (role: unknown) => (role === "kernel" ? "kernel" : "data");
  const sampleOf = (name: unknown) => SAMPLE_NAMES.find((known) => known === name) ?? SAMPLE_NAMES[0];
  const hasData = () => model.slots.data.source !== null;

  add(COMMANDS.show, { label: trans.__("Show Convolution Panel"), execute: () => showPanel(true) });
  add(
    COMMANDS.open,
    {
      label: ({ role }) =>
        role === "kernel" ? trans.__("Use as Convolution kernel") : trans.__("Open in Convolution panel"),
      icon: ({ role, isPalette }) =>
        role === "kernel" || isPalette ? undefined : convolutionIcon.bindprops({ stylesheet: "menuItem" }),
      isVisible: ({ role, isMenu }) =>
        !isMenu || (selectedFile(host) !== undefined && (role !== "kernel" || hasData())),
      execute: inPanel(({ path, role }) =>
        typeof path === "string" ? openFile(host, model, roleOf(role), path) : openSelection(host, model, roleOf(role)),
      ),
    },
    [{ isPalette: true }],
  );
  add(COMMANDS.browse, {
    label: trans.__("Choose a File to Convolve…"),
    execute: inPanel(({ role }) => browse(host, model, roleOf(role))),
  });
  add(COMMANDS.openVariable, {
    label: trans.__("Convolve a Notebook Variable…"),
    execute: inPanel(() => openVariable(host, model)),
  });
  add(
    COMMANDS.openSample,
    {
      label: ({ name }) => trans.__("Open Sample: %1", sampleLabels(trans)[sampleOf(name)].label),
      execute: inPanel(({ name }) => model.open("data", { kind: "sample", name: sampleOf(name), part: {} })),
    },
    SAMPLE_NAMES.map((name) => ({ name })),
  );
  add(COMMANDS.largeView, {
    label: trans.__("Open Large Convolution View"),
    isEnabled: hasData,
    execute: showLargeView,
  });
  add(COMMANDS.save, {
    label: trans.__("Save Convolved Data"),
    isEnabled: () => model.canKeep,
    execute: inPanel(() => saveResult(host, model)),
  });
  add(COMMANDS.chooseFolder, {
    label: trans.__("Choose the Folder for Convolved Data…"),
    isEnabled: hasData,
    execute: inPanel(() => chooseFolder(host, model)),
  });
  add(COMMANDS.insertCode, {
    label: trans.__("Insert Convolution Code"),
    isEnabled: () => model.canKeep,
    execute: inPanel(() => insertCode(host, model)),
  });
  add(COMMANDS.reset, { label: trans.__("Reset Convolution Controls"), execute: () => model.reset() });
}

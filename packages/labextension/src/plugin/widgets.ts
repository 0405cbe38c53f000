// Puts the side panel and the large view in the application's shell.
import { type ILayoutRestorer, type JupyterFrontEnd, LabShell } from "@jupyterlab/application";
import { Dialog, MainAreaWidget, WidgetTracker } from "@jupyterlab/apputils";
import { COMMANDS, type Environment } from "../view/context.js";
import { convolutionIcon } from "../view/icon.js";
import { LargeView } from "../view/large-view.js";
import { Panel } from "../view/panel.js";
import { ModelWidget } from "../view/widget.js";
import type { Widgets } from "./commands.js";

const LARGE_VIEW_ID = "nanvolve-large-view";

export function addWidgets(
  { shell }: JupyterFrontEnd,
  restorer: ILayoutRestorer | null,
  environment: Environment,
): Widgets {
  const { trans } = environment;
  const panel = new ModelWidget(environment, "panel", Panel);
  panel.id = "nanvolve-panel";
  panel.title.icon = convolutionIcon;
  panel.title.caption = trans.__("Convolution");
  panel.node.setAttribute("role", "region");
  panel.node.setAttribute("aria-label", panel.title.caption);
  // On the right, so that the file browser can stay open beside it.
  shell.add(panel, "right", { rank: 200, type: "Convolution" });
  restorer?.add(panel, panel.id);

  const tracker = new WidgetTracker<MainAreaWidget>({ namespace: LARGE_VIEW_ID });
  void restorer?.restore(tracker, { command: COMMANDS.largeView, name: () => "view" });
  const createLargeView = () => new ModelWidget(environment, "large", LargeView);

  const showInMainArea = () => {
    if (tracker.size === 0) {
      const view = new MainAreaWidget({ content: createLargeView() });
      view.id = LARGE_VIEW_ID;
      view.title.icon = convolutionIcon;
      view.title.label = trans.__("Convolution");
      view.toolbar.hide();
      void tracker.add(view);
      shell.add(view, "main");
    }
    shell.activateById(LARGE_VIEW_ID);
  };
  const showInDialog = () => {
    const dialog = new Dialog({ body: createLargeView(), buttons: [Dialog.okButton({ label: trans.__("Close") })] });
    dialog.id = LARGE_VIEW_ID;
    dialog.addClass("nv-LargeDialog");
    void dialog.launch();
  };

  return {
    showPanel(takesFocus) {
      if (takesFocus || !panel.isVisible) shell.activateById(panel.id);
    },
    // Notebook 7's main area holds its one document and takes no other.
    showLargeView: shell instanceof LabShell ? showInMainArea : showInDialog,
  };
}

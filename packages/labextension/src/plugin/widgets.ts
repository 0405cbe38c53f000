// Puts the side panel and the large view in the application's shell.
import type { ILayoutRestorer, JupyterFrontEnd } from "@jupyterlab/application";
import { MainAreaWidget, WidgetTracker } from "@jupyterlab/apputils";
import { COMMANDS, type Environment } from "../view/context.js";
import { convolutionIcon } from "../view/icon.js";
import { LargeView } from "../view/large-view.js";
import { Panel } from "../view/panel.js";
import { ModelWidget } from "../view/widget.js";
import type { Widgets } from "./commands.js";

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

  const tracker = new WidgetTracker<MainAreaWidget>({ namespace: "nanvolve-large-view" });
  void restorer?.restore(tracker, { command: COMMANDS.largeView, name: () => "view" });

  return {
    showPanel() {
      if (!panel.isVisible) shell.activateById(panel.id);
    },
    showLargeView() {
      let view = tracker.find(() => true);
      if (!view) {
        view = new MainAreaWidget({ content: new ModelWidget(environment, "large", LargeView) });
        view.id = "nanvolve-large-view";
        view.title.icon = convolutionIcon;
        view.title.label = trans.__("Convolution");
        view.toolbar.hide();
        void tracker.add(view);
        shell.add(view, "main");
      }
      shell.activateById(view.id);
    },
  };
}

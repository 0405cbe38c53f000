import type { JupyterFrontEndPlugin } from "@jupyterlab/application";
import { Widget } from "@lumino/widgets";

const plugin: JupyterFrontEndPlugin<void> = {
  id: "@nanvolve/labextension:plugin",
  description: "The Convolution side panel.",
  autoStart: true,
  activate(app) {
    const panel = new Widget();
    panel.id = "nanvolve-panel";
    panel.addClass("nv-Panel");
    panel.title.caption = "Convolution";
    app.shell.add(panel, "left", { rank: 650 });
  },
};

export default plugin;

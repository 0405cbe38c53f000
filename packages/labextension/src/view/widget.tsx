import { ReactWidget } from "@jupyterlab/ui-components";
import type { Message } from "@lumino/messaging";
import type { Widget } from "@lumino/widgets";
import React from "react";
import { LEAST_PIXELS, type Place, type Viewport } from "../model/display.js";
import { type Environment, EnvironmentContext, type ViewProps } from "./context.js";

/** Dragging a splitter resizes many times a second, and only the last size is worth a figure. */
const RESIZE_DELAY_MS = 100;

/** Draws a view of the model while it is visible, and tells the model how much room its figure has. */
export class ModelWidget extends ReactWidget {
  private resizeTimer: number | undefined;
  /** The large view's bars wrap, so its figure's room changes with their controls. */
  private readonly roomObserver = new ResizeObserver(() => this.scheduleReport());
  private readonly watchRoom = (room: HTMLElement | null) => {
    this.roomObserver.disconnect();
    if (room) this.roomObserver.observe(room);
  };

  constructor(
    private readonly environment: Environment,
    private readonly place: Place,
    private readonly View: React.FunctionComponent<ViewProps>,
  ) {
    super();
    this.addClass("nv-Widget");
    this.node.tabIndex = -1;
    environment.model.changed.connect(this.onModelChanged, this);
    environment.themes?.themeChanged.connect(this.reportViewport, this);
  }

  override dispose(): void {
    clearTimeout(this.resizeTimer);
    super.dispose();
    this.environment.model.setViewport(this.place, null);
  }

  protected override render(): React.JSX.Element {
    return (
      <EnvironmentContext.Provider value={this.environment}>
        <this.View roomRef={this.watchRoom} />
      </EnvironmentContext.Provider>
    );
  }

  protected override onActivateRequest(): void {
    // A side bar asks before it has expanded, and the palette gives the focus back to the main area as it closes.
    requestAnimationFrame(() => this.node.contains(document.activeElement) || this.node.focus());
  }

  protected override onAfterAttach(message: Message): void {
    super.onAfterAttach(message);
    this.scheduleReport();
  }

  protected override onAfterShow(): void {
    this.update();
    this.scheduleReport();
  }

  protected override onAfterHide(): void {
    this.reportViewport();
  }

  protected override onResize(message: Widget.ResizeMessage): void {
    super.onResize(message);
    this.scheduleReport();
  }

  private onModelChanged(): void {
    if (this.isVisible) this.update();
  }

  private scheduleReport(): void {
    clearTimeout(this.resizeTimer);
    this.resizeTimer = window.setTimeout(() => this.reportViewport(), RESIZE_DELAY_MS);
  }

  private reportViewport(): void {
    const isShown = this.isVisible && this.node.clientWidth > 0;
    this.environment.model.setViewport(this.place, isShown ? this.viewport() : null);
  }

  private viewport(): Viewport {
    const { clientWidth: width, clientHeight: height } = this.node.querySelector(".nv-LargeView-room") ?? this.node;
    // In the side panel the figure leaves most of the height to the controls.
    const room =
      this.place === "panel" ? [width - 4, Math.min(0.32 * height, 0.55 * width + 70)] : [width - 16, height - 16];
    const [across, down] = room.map((pixels) => Math.max(LEAST_PIXELS, Math.floor(pixels)));
    return { width: across, height: down, theme: document.body.dataset.jpThemeLight === "false" ? "dark" : "light" };
  }
}

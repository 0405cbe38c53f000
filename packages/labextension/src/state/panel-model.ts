import { Signal } from "@lumino/signaling";
import { callFor, fitRecipe } from "../model/call.js";
import { DEFAULT_DISPLAY, type Display, type Place, type Viewport } from "../model/display.js";
import { DEFAULT_RECIPE, type Recipe } from "../model/recipe.js";
import { nameOf, type Part, type Source, type Summary } from "../model/source.js";
import type { Defaults, PanelState } from "../model/stored.js";
import type { WorkerClient } from "../worker/client.js";
import type { Input, Task } from "../worker/protocol.js";
import { Preview } from "./preview.js";

/** What an array is opened as. */
export type Role = "data" | "kernel";

/** An array that has been read and found good. */
export interface Opened {
  source: Source;
  input: Input;
  summary: Summary;
}

export interface Notice {
  level: "error" | "warning" | "success";
  text: string;
}

/** Fetches a source's bytes. */
export type Fetch = (source: Source, signal: AbortSignal) => Promise<Blob>;

/** All that the panel knows and can do. It has no view, and reaches Jupyter only through `fetch`. */
export class PanelModel {
  readonly changed = new Signal<this, void>(this);
  readonly preview: Preview;
  readonly opened: Record<Role, Opened | null> = { data: null, kernel: null };
  readonly opening: Record<Role, { source: Source; controller: AbortController } | null> = { data: null, kernel: null };
  defaults: Defaults = { recipe: DEFAULT_RECIPE, display: DEFAULT_DISPLAY };
  recipe = DEFAULT_RECIPE;
  display = DEFAULT_DISPLAY;
  /** How the last action ended. The preview has an error of its own. */
  notice: Notice | null = null;
  /** What is being kept at the moment, and the share of it that is done. */
  keeping: { what: "file" | "code"; controller: AbortController; progress?: number } | null = null;
  /** The name to save under; null for the suggested one. */
  saveName: string | null = null;

  /** Restored sources. They are opened when the panel is first seen. */
  private readonly restored: Record<Role, Source | null> = { data: null, kernel: null };
  private mustOpenRestored = false;
  private inputs = 0;

  constructor(
    readonly worker: WorkerClient,
    private readonly fetch: Fetch,
  ) {
    this.preview = new Preview(worker, () => this.changed.emit());
  }

  get state(): PanelState {
    const sourceOf = (role: Role) => this.opened[role]?.source ?? this.restored[role];
    return { source: sourceOf("data"), kernelSource: sourceOf("kernel"), recipe: this.recipe, display: this.display };
  }

  /** Whether the settings give a result, as far as is known. */
  get canKeep(): boolean {
    return this.preview.status !== "empty" && this.preview.status !== "failed" && !this.keeping;
  }

  /** The convolution that the settings describe. Throws if they are incomplete. */
  task(): Task {
    const { data, kernel } = this.opened;
    if (!data) throw new Error("No data is open.");
    const call = callFor(fitRecipe(this.recipe, data.summary), data.summary);
    if (call.name === "varconvolve" || call.kernel.from !== "file") return { data: data.input, call };
    if (!kernel) throw new Error("Choose the file that holds the kernel.");
    return { data: data.input, kernel: kernel.input, call };
  }

  restore({ source, kernelSource, recipe, display }: PanelState): void {
    if (this.opened.data || this.opening.data) return;
    Object.assign(this.restored, { data: source, kernel: recipe.kernel === "file" ? kernelSource : null });
    this.mustOpenRestored = true;
    this.edit(recipe, display);
    this.openRestored();
  }

  setViewport(place: Place, viewport: Viewport | null): void {
    this.preview.setViewport(place, viewport);
    this.openRestored();
  }

  edit(recipe: Partial<Recipe>, display: Partial<Display> = {}): void {
    this.recipe = { ...this.recipe, ...recipe };
    this.display = { ...this.display, ...display };
    if (this.notice?.level !== "error") this.notice = null;
    this.refresh();
  }

  reset(): void {
    this.edit(this.defaults.recipe, this.defaults.display);
  }

  update(fields: Partial<Pick<PanelModel, "notice" | "keeping" | "saveName">>): void {
    Object.assign(this, fields);
    this.changed.emit();
  }

  /** Reads a source afresh. If that fails, a notice says why and what was open stays. */
  async open(role: Role, source: Source): Promise<void> {
    this.restored[role] = null;
    if (role === "data") this.notice = null;
    await this.load(role, source, (signal) => this.fetch(source, signal));
  }

  /** Takes another HDU or column of the open file. */
  async choosePart(role: Role, part: Part): Promise<void> {
    const opened = this.opened[role];
    if (!opened || opened.source.kind === "variable") return;
    this.notice = null;
    await this.load(role, { ...opened.source, part }, async () => opened.input.bytes);
  }

  /** Stops whatever is being opened, computed or saved. */
  cancel(): void {
    for (const role of ["data", "kernel"] as const) {
      this.opening[role]?.controller.abort();
      this.opening[role] = this.restored[role] = null;
    }
    this.keeping?.controller.abort();
    this.preview.cancel();
    this.changed.emit();
  }

  close(): void {
    this.cancel();
    this.opened.data = this.notice = null;
    this.worker.release();
    this.refresh();
  }

  private openRestored(): void {
    if (!this.mustOpenRestored || !this.preview.isVisible) return;
    this.mustOpenRestored = false;
    const reopen = async (role: Role) => {
      const source = this.restored[role];
      if (source) await this.load(role, source, (signal) => this.fetch(source, signal));
    };
    // In this order, the first preview finds its kernel.
    void reopen("kernel").then(() => reopen("data"));
  }

  private async load(role: Role, source: Source, getBytes: (signal: AbortSignal) => Promise<Blob>): Promise<void> {
    this.opening[role]?.controller.abort();
    const controller = new AbortController();
    const { signal } = controller;
    this.opening[role] = { source, controller };
    this.changed.emit();
    try {
      const bytes = await getBytes(signal);
      // The worker does one job at a time, and a long preview must not hold up a file that the user asked for.
      if (!signal.aborted) this.preview.cancel();
      const part = source.kind === "variable" ? null : source.part;
      const input: Input = { id: ++this.inputs, name: nameOf(source), bytes, part };
      const summary = await this.worker.run({ kind: "open", role, input }, { signal });
      const read = source.kind === "variable" ? source : { ...source, part: summary.part };
      this.adopt(role, { source: read, input: { ...input, part: part && summary.part }, summary });
    } catch (error) {
      if (signal.aborted) return;
      const text = `Could not open ${nameOf(source)}. ${(error as Error).message}`;
      this.opening[role] = this.restored[role] = null;
      this.update({ notice: { level: "error", text } });
      if (this.preview.status === "cancelled") this.refresh();
    }
  }

  private adopt(role: Role, opened: Opened): void {
    const previous = this.opened[role];
    const wasRestored = this.restored[role] !== null;
    this.opened[role] = opened;
    this.opening[role] = this.restored[role] = null;
    if (role === "kernel") this.recipe = { ...this.recipe, kernel: "file" };
    else {
      this.preview.show(null);
      const axisOf = (data: Opened | null) => JSON.stringify(data && [data.summary.shape, data.summary.x]);
      if (!wasRestored && axisOf(previous) !== axisOf(opened)) {
        // These were measured along the axes of other data.
        this.recipe = { ...this.recipe, firstWidth: null, lastWidth: null, resolvingPower: null };
        this.display = { ...this.display, slice: null };
      }
      this.saveName = null;
    }
    this.refresh();
  }

  private refresh(): void {
    try {
      this.preview.show(this.opened.data && { task: this.task(), display: this.display });
    } catch (error) {
      this.preview.refuse(error as Error);
    }
  }
}

import { Signal } from "@lumino/signaling";
import { type ApplicableRecipe, applicableRecipe } from "../model/applicable.js";
import { callFor } from "../model/call.js";
import { carryOver } from "../model/carry-over.js";
import { DEFAULT_DISPLAY, type Display, type Place, type Viewport } from "../model/display.js";
import { correctionsFor } from "../model/migrations.js";
import { DEFAULT_RECIPE, type Recipe } from "../model/recipe.js";
import { DEFAULT_DESTINATION, type Destination } from "../model/result-file.js";
import { isSamePlace, nameOf, type Part, type Source } from "../model/source.js";
import type { Defaults, PanelState } from "../model/stored.js";
import { type Dialect, type Draft, partFrom } from "../model/typed.js";
import { rounded } from "../model/widths.js";
import type { WorkerClient } from "../worker/client.js";
import type { Task } from "../worker/protocol.js";
import { Preview } from "./preview.js";
import { type Earlier, type Opened, Slot, type SlotHost } from "./slot.js";

/** What an array is opened as. In this order, the first preview finds its kernel. */
export const ROLES = ["kernel", "data"] as const;
export type Role = (typeof ROLES)[number];

export interface Notice {
  level: "error" | "warning" | "success";
  text: string;
}

/** All that the panel knows and can do. It has no view, and reaches Jupyter only through `fetch`. */
export class PanelModel {
  readonly changed = new Signal<this, void>(this);
  readonly preview: Preview;
  readonly slots: Record<Role, Slot>;
  defaults: Defaults = { recipe: DEFAULT_RECIPE, display: DEFAULT_DISPLAY };
  earlierSteps: Recipe[] = [];
  recipe = DEFAULT_RECIPE;
  display = DEFAULT_DISPLAY;
  destination: Destination = DEFAULT_DESTINATION;
  /** How the last action ended. The slots and the preview have errors of their own. */
  notice: Notice | null = null;
  /** What is being kept at the moment, and the share of it that is done. */
  keeping: { what: "file" | "code"; controller: AbortController; progress?: number } | null = null;
  /** An option of reading that is being typed. Each key would read the file again, so it waits for Enter, or for Save. */
  draft: (Draft & { role: Role; problem?: string }) | null = null;
  /** How the numbers differ from those that an earlier release gave for the stored controls. */
  corrections: string[] = [];
  /** Whether the remembered source was stored by an earlier release. */
  private isMigrated = false;

  constructor(
    readonly worker: WorkerClient,
    fetch: SlotHost["fetch"],
  ) {
    this.preview = new Preview(worker, () => this.changed.emit());
    const slotFor = (role: Role) =>
      new Slot({
        fetch,
        decode: (input, signal) => this.preview.interrupt(() => worker.run({ kind: "open", role, input }, { signal })),
        onOpened: (opened, earlier) => this.adopt(role, opened, earlier),
        onChange: () => this.changed.emit(),
      });
    this.slots = { data: slotFor("data"), kernel: slotFor("kernel") };
  }

  get data(): Opened | null {
    return this.slots.data.opened;
  }

  get state(): PanelState {
    const { slots, earlierSteps, recipe, display, destination } = this;
    return { source: slots.data.source, kernelSource: slots.kernel.source, earlierSteps, recipe, display, destination };
  }

  /** The slot whose text file is waiting to be settled. */
  get unsettled(): Role | undefined {
    return ROLES.find((role) => this.slots[role].failure?.form);
  }

  /** Whether the controls give a result, as far as is known. */
  get canKeep(): boolean {
    const { data } = this.slots;
    const isBlocked = this.keeping || this.unsettled || this.draft?.problem || data.isBeingReplaced;
    return data.source !== null && this.preview.status !== "failed" && !isBlocked;
  }

  /** Applies what is still being typed, and waits for what is being read. Throws unless the data is then what the controls show. */
  async settle(): Promise<Opened> {
    const { data } = this.slots;
    if (data.opening && data.isBeingReplaced)
      throw new Error(`${nameOf(data.opening.source)} is still opening; try again when it is shown.`);
    const failures = ROLES.map((role) => this.slots[role].failure);
    this.applyDraft();
    if (this.draft?.problem) throw new Error(this.draft.problem);
    await this.reopen();
    for (const role of ROLES) await this.slots[role].settled();
    const hasFailed = ROLES.some((role, i) => this.slots[role].failure && this.slots[role].failure !== failures[i]);
    if (!this.data || hasFailed || this.unsettled)
      throw new Error("The data is not open as the controls ask; see the other message.");
    return this.data;
  }

  /** Each smoothing as it applies to the open data. The last is the one that the controls show. */
  steps({ summary }: Opened): ApplicableRecipe[] {
    return [...this.earlierSteps, this.recipe].map((step) =>
      applicableRecipe(step, summary, this.slots.kernel.opened?.summary),
    );
  }

  /** The smoothings that the settings describe. Throws if they are incomplete. */
  task(): Task {
    const { data } = this;
    const kernel = this.slots.kernel.opened;
    if (!data) throw new Error("No data is open.");
    const calls = this.steps(data).map((step) => callFor(step, data.summary, kernel?.summary));
    if (calls.every((call) => call.kernel?.from !== "file")) return { data: data.input, calls };
    if (!kernel) throw new Error("Choose the file that holds the kernel.");
    return { data: data.input, kernel: kernel.input, calls };
  }

  /** Keeps the present smoothing, and starts another on its result. */
  addStep(along: string): void {
    this.earlierSteps = [...this.earlierSteps, this.recipe];
    this.edit({ ...this.defaults.recipe, along });
  }

  /** Without the last smoothing, the controls show the one before it. */
  removeStep(index: number): void {
    const steps = [...this.earlierSteps, this.recipe].filter((_, i) => i !== index);
    this.earlierSteps = steps.slice(0, -1);
    this.edit(steps[steps.length - 1]);
  }

  noteCorrections(corrections: string[]): void {
    this.update({ corrections: [...new Set([...this.corrections, ...corrections])] });
  }

  /** The sources are opened when the panel is first seen, or first asked for a result. */
  restore({ source, kernelSource, earlierSteps, recipe, display, destination }: PanelState, isMigrated = false): void {
    if (this.data || this.slots.data.opening) return;
    this.slots.data.remembered = source;
    this.slots.kernel.remembered = [...earlierSteps, recipe].some(({ kernel }) => kernel === "file")
      ? kernelSource
      : null;
    Object.assign(this, { destination, earlierSteps, isMigrated });
    this.edit(recipe, display);
    if (this.preview.isVisible) void this.reopen();
  }

  setViewport(place: Place, viewport: Viewport | null): void {
    this.preview.setViewport(place, viewport);
    if (this.preview.isVisible) void this.reopen();
  }

  edit(recipe: Partial<Recipe>, display: Partial<Display> = {}): void {
    this.recipe = { ...this.recipe, ...recipe };
    this.display = { ...this.display, ...display };
    this.notice = null;
    if (this.recipe.kernel !== "file" && this.slots.kernel.failure) this.slots.kernel.dismiss();
    this.refresh();
  }

  reset(): void {
    this.earlierSteps = [];
    this.edit(this.defaults.recipe, this.defaults.display);
  }

  /** Sets the colour limits by the part of the large view that is in sight. */
  async fitColors(): Promise<void> {
    // If the figure cannot be made, the preview has said why.
    const limits = await this.preview.limitsInView().catch(() => undefined);
    if (!limits) return;
    const digits = 4 + Math.ceil(Math.log10(Math.max(-limits[0], limits[1]) / (limits[1] - limits[0])));
    const [low, high] = limits.map((limit) => rounded(limit, Math.min(17, Math.max(4, digits))));
    this.edit({}, { limits: [low, high] });
  }

  update(fields: Partial<Pick<PanelModel, "notice" | "keeping" | "destination" | "draft" | "corrections">>): void {
    Object.assign(this, fields);
    this.changed.emit();
  }

  open(role: Role, source: Source): Promise<void> {
    this.notice = this.draft = null;
    return this.slots[role].open(source);
  }

  /** Changes options of reading, such as the HDU or the column. */
  choosePart(role: Role, changes: Part): Promise<void> {
    this.notice = null;
    return this.slots[role].choosePart({ ...this.slots[role].part, ...changes });
  }

  dialectOf(role: Role): Dialect {
    const { failure, opened, part } = this.slots[role];
    const isText = failure?.form !== undefined || opened?.summary.format === "text";
    return { isText, decimal: part.decimal ?? (failure?.form ?? opened?.summary)?.decimal };
  }

  /** A draft that stands for no option stays, with its problem. */
  applyDraft(): void {
    const { draft } = this;
    if (!draft) return;
    try {
      const changes = partFrom(draft, this.dialectOf(draft.role));
      const isNew = JSON.stringify(changes[draft.field]) !== JSON.stringify(this.slots[draft.role].part[draft.field]);
      this.update({ draft: null });
      if (isNew) void this.choosePart(draft.role, changes);
    } catch (error) {
      this.update({ draft: { ...draft, problem: (error as Error).message } });
    }
  }

  dismiss(role: Role): void {
    this.slots[role].dismiss();
    this.update({ draft: null, notice: null });
    void this.reopen();
  }

  /** Follows a file or folder that was renamed or moved. */
  move(move: (path: string) => string): void {
    for (const role of ROLES) this.slots[role].move(move);
    const { folder } = this.destination;
    this.update({ destination: { ...this.destination, folder: folder && move(folder) } });
  }

  /** Stops whatever is being opened, computed or saved. */
  cancel(): void {
    for (const role of ROLES) this.slots[role].cancel();
    this.keeping?.controller.abort();
    this.preview.cancel();
    this.changed.emit();
  }

  close(): void {
    this.cancel();
    const summary = this.data?.summary;
    if (summary) Object.assign(this, carryOver(this, this.defaults, [summary, summary], false));
    for (const role of ROLES) this.slots[role].close();
    this.notice = this.draft = null;
    this.destination = DEFAULT_DESTINATION;
    this.worker.release();
    this.refresh();
  }

  private async reopen(): Promise<void> {
    for (const role of ROLES) {
      await this.slots[role].reopen();
      await this.slots[role].settled();
    }
  }

  private adopt(role: Role, opened: Opened, earlier: Earlier | null): void {
    if (role === "kernel") {
      // A file that is restored or read again may belong to an earlier step.
      const isKnown =
        isSamePlace(opened.source, earlier?.source) && this.earlierSteps.some(({ kernel }) => kernel === "file");
      if (!isKnown) this.recipe = { ...this.recipe, kernel: "file" };
    } else {
      const isSameFile = isSamePlace(opened.source, earlier?.source);
      if (earlier)
        Object.assign(
          this,
          carryOver(this, this.defaults, [earlier.summary ?? opened.summary, opened.summary], isSameFile),
        );
      if (this.isMigrated && isSameFile) this.noteCorrections(correctionsFor(opened.summary));
      this.isMigrated = false;
      if (earlier && !isSameFile) {
        this.destination = { ...this.destination, name: null };
        this.slots.kernel.close();
      }
      this.preview.show(null);
    }
    this.refresh();
  }

  private refresh(): void {
    try {
      this.preview.show(this.data && { task: this.task(), display: this.display });
    } catch (error) {
      this.preview.refuse(error as Error);
    }
  }
}

import { isSamePlace, movedSource, nameOf, type Part, type Source, type Summary } from "../model/source.js";
import { UnsettledFile } from "../worker/client.js";
import type { Bytes, Input, Unsettled, UnsettledText } from "../worker/protocol.js";

export interface Fetched {
  bytes: Bytes;
  /** Changes when the file does. */
  stamp?: string;
  /** The names of files beside it that `read` would take into account, and the panel cannot. */
  sidecars?: string[];
}

/** An array that has been read and found good. */
export interface Opened extends Fetched {
  source: Source;
  input: Input;
  summary: Summary;
}

/** An array that could not be read. */
export interface Failure {
  source: Source;
  text: string;
  /** Options of reading that get past it. */
  choices?: Part[];
  /** For a text file that an option may settle. The controls for that then take the panel over. */
  form?: UnsettledText & { fetched: Fetched };
}

export type Earlier = Pick<Opened, "source"> & Partial<Opened>;

export interface SlotHost {
  fetch(source: Source, signal: AbortSignal): Promise<Fetched>;
  decode(input: Input, signal: AbortSignal): Promise<Summary>;
  /** `earlier` is what was open before, or remembered. */
  onOpened(opened: Opened, earlier: Earlier | null): void;
  onChange(): void;
}

let inputs = 0;

/** The data, or the kernel's file: what is open, what is on its way, and what went wrong. */
export class Slot {
  opened: Opened | null = null;
  opening: { source: Source; fetched?: Fetched; controller: AbortController } | null = null;
  failure: Failure | null = null;
  /** A restored source. It is kept until it opens or another does, however often it fails. */
  remembered: Source | null = null;
  /** Whether the file is no longer the one that was read. */
  onDisk: "same" | "changed" | "gone" = "same";

  private loading: Promise<void> = Promise.resolve();

  constructor(private readonly host: SlotHost) {}

  /** The source that is stored. */
  get source(): Source | null {
    return this.opened?.source ?? this.remembered;
  }

  /** The part that the controls show, which is the one that is being read, if one is. */
  get part(): Part {
    const shown = this.failure?.form ? this.failure.source : this.opened?.source;
    const source = this.opening && isSamePlace(this.opening.source, shown) ? this.opening.source : shown;
    return source && source.kind !== "variable" ? source.part : {};
  }

  /** Whether what is open is about to give way to another file or variable. */
  get isBeingReplaced(): boolean {
    return this.opened !== null && this.opening !== null && !isSamePlace(this.opening.source, this.opened.source);
  }

  /** Reads a source afresh. If that fails, `failure` says why and what was open stays. */
  open(source: Source): Promise<void> {
    this.failure = null;
    return this.start(source);
  }

  /** Opens the remembered source, unless that has been tried. */
  async reopen(): Promise<void> {
    if (this.remembered && !this.opening && !this.failure) await this.start(this.remembered);
  }

  /** Reads the same bytes with other options. */
  async choosePart(part: Part): Promise<void> {
    const { failure, opened, opening } = this;
    const [source, fetched] = failure?.form ? [failure.source, failure.form.fetched] : [opened?.source, opened];
    if (!source || !fetched || source.kind === "variable") return;
    // If the file is being read again, the bytes at hand are out of date.
    await this.start({ ...source, part }, opening && isSamePlace(opening.source, source) ? opening.fetched : fetched);
  }

  /** Waits until nothing is on its way. */
  async settled(): Promise<void> {
    while (this.opening) await this.loading;
  }

  cancel(): void {
    const { opening } = this;
    opening?.controller.abort();
    this.opening = null;
    if (opening && !this.opened && isSamePlace(opening.source, this.remembered ?? undefined))
      this.failure = { source: opening.source, text: `The opening of ${nameOf(opening.source)} was cancelled.` };
  }

  /** Gives up on what failed. */
  dismiss(): void {
    this.cancel();
    if (isSamePlace(this.failure?.source, this.remembered ?? undefined)) this.remembered = null;
    this.failure = null;
  }

  close(): void {
    this.cancel();
    this.opened = this.remembered = this.failure = null;
    this.onDisk = "same";
  }

  move(move: (path: string) => string): void {
    for (const holder of [this.opened, this.opening, this.failure])
      if (holder) holder.source = movedSource(holder.source, move);
    this.remembered &&= movedSource(this.remembered, move);
  }

  private start(source: Source, fetched?: Fetched): Promise<void> {
    this.opening?.controller.abort();
    const opening = { source, fetched, controller: new AbortController() };
    this.opening = opening;
    this.loading = this.load(opening);
    this.host.onChange();
    return this.loading;
  }

  private async load(opening: NonNullable<Slot["opening"]>): Promise<void> {
    const { signal } = opening.controller;
    const isFresh = !opening.fetched;
    try {
      opening.fetched ??= await this.host.fetch(opening.source, signal);
      const { bytes, stamp, sidecars } = opening.fetched;
      const part = opening.source.kind === "variable" ? null : opening.source.part;
      const input: Input = { id: ++inputs, name: nameOf(opening.source), bytes, part };
      const summary = await this.host.decode(input, signal);
      signal.throwIfAborted();
      const source = opening.source.kind === "variable" ? opening.source : { ...opening.source, part: summary.part };
      const earlier: Earlier | null = this.opened ?? (this.remembered && { source: this.remembered });
      this.opened = { source, input: { ...input, part: part && summary.part }, summary, bytes, stamp, sidecars };
      this.opening = this.failure = this.remembered = null;
      if (isFresh || stamp !== earlier?.stamp) this.onDisk = "same";
      this.host.onOpened(this.opened, earlier);
    } catch (error) {
      if (signal.aborted) return;
      const { source, fetched } = opening;
      const { choices, text } = error instanceof UnsettledFile ? error.unsettled : ({} as Partial<Unsettled>);
      const form = text && fetched && { ...text, fetched };
      this.failure = { source, text: `Could not open ${nameOf(source)}. ${(error as Error).message}`, choices, form };
      this.opening = null;
      this.host.onChange();
    }
  }
}

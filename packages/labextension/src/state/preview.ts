import type { Display, Place, Viewport, Zoom } from "../model/display.js";
import { type WorkerClient, WorkerLost } from "../worker/client.js";
import type { PreviewJob, PreviewOutcome } from "../worker/protocol.js";
import { Readout } from "./readout.js";

/** "paused": the settings have changed while nothing was visible. Only when "ready" do the outcomes match them. */
export type Status = "empty" | "paused" | "running" | "ready" | "cancelled" | "failed";

export type PreviewRequest = Pick<PreviewJob, "task" | "display">;

const PLACES = ["panel", "large"] as const;

/** A zoom gets its detail once the user pauses, so that no new figure is swapped in under a gesture. */
const ZOOM_PAUSE_MS = 400;

/** Keeps the figures in step with the settings: a newer request cancels the older, and nothing runs while hidden. */
export class Preview {
  status: Status = "empty";
  /** The share of the run that is done, where that is known. */
  progress: number | undefined;
  error: string | null = null;
  /** Whether the error came from the worker's death rather than from the settings. */
  canRetry = false;
  /** The last good outcome for each place. */
  outcomes: Partial<Record<Place, PreviewOutcome>> = {};

  private request: PreviewRequest | null = null;
  viewports: Partial<Record<Place, Viewport>> = {};
  readonly readout: Readout;
  private zooms: Partial<Record<Place, Zoom>> = {};
  private zoomTimer: ReturnType<typeof setTimeout> | undefined;
  private running: AbortController | null = null;

  constructor(
    private readonly worker: WorkerClient,
    private readonly onChange: () => void,
  ) {
    this.readout = new Readout(worker);
  }

  /** The last good outcome of either place, for what they have in common. */
  get outcome(): PreviewOutcome | undefined {
    return this.outcomes.panel ?? this.outcomes.large;
  }

  get isVisible(): boolean {
    return Object.values(this.viewports).some(Boolean);
  }

  /** Null forgets the outcomes too, as they belong to data that is no longer open. */
  show(request: PreviewRequest | null): void {
    this.request = request;
    if (request) return void this.run();
    this.outcomes = {};
    this.zooms = {};
    this.readout.pointAt(null);
    this.stop("empty");
  }

  /** For settings that cannot even be sent. */
  refuse(error: Error): void {
    this.request = null;
    this.stop("failed", error);
  }

  /** Null when the widget is hidden. */
  setViewport(place: Place, viewport: Viewport | null): void {
    if (JSON.stringify(this.viewports[place] ?? null) === JSON.stringify(viewport)) return;
    this.viewports = { ...this.viewports, [place]: viewport ?? undefined };
    if (viewport || (this.running && !this.isVisible)) this.redraw();
  }

  setZoom(place: Place, zoom: Zoom): void {
    if (JSON.stringify(zoom) === JSON.stringify(this.zooms[place] ?? {})) return;
    this.zooms[place] = zoom;
    clearTimeout(this.zoomTimer);
    this.zoomTimer = setTimeout(() => this.redraw(), ZOOM_PAUSE_MS);
  }

  /** The colour limits that suit the part of the large view that is in sight. */
  async limitsInView(): Promise<PreviewOutcome["limits"]> {
    const { request, viewports } = this;
    if (!request || !viewports.large) return undefined;
    const display: Display = { ...request.display, limits: [null, null] };
    const job = {
      kind: "preview",
      ...request,
      display,
      place: "large",
      viewport: viewports.large,
      zoom: this.zooms.large,
      fitsColors: true,
    } as const;
    return (await this.worker.run(job)).limits;
  }

  /** The worker does one job at a time, and a long preview must not hold up a file that the user asked for. */
  async interrupt<Result>(job: () => Promise<Result>): Promise<Result> {
    const wasRunning = this.running !== null;
    if (wasRunning) this.stop("paused");
    return job().catch((error) => {
      if (wasRunning && this.status === "paused") void this.run();
      throw error;
    });
  }

  cancel(): void {
    if (this.running) this.stop("cancelled");
  }

  /** Runs the latest request, or runs it again. */
  async run(): Promise<void> {
    if (!this.request) return;
    if (!this.isVisible) return this.stop("paused");
    this.stop("running");
    this.running = new AbortController();
    const { signal } = this.running;
    const onProgress = (done: number) => {
      this.progress = done;
      this.onChange();
    };
    try {
      // The small figure comes first, and does not wait for the large one. The worker convolves once for both.
      for (const place of PLACES) {
        const viewport = this.viewports[place];
        if (!viewport) continue;
        const job = { kind: "preview", ...this.request, place, viewport, zoom: this.zooms[place] } as const;
        const outcome = await this.worker.run(job, { signal, onProgress });
        signal.throwIfAborted();
        this.outcomes[place] = outcome;
        this.onChange();
      }
      for (const place of PLACES) if (!this.viewports[place]) delete this.outcomes[place];
      this.stop("ready");
      void this.readout.refresh();
    } catch (error) {
      if (!signal.aborted) this.stop("failed", error as Error);
    }
  }

  /** A new size is no reason to repeat what failed, or what the user cancelled. */
  private redraw(): void {
    if (this.status !== "cancelled" && this.status !== "failed") void this.run();
  }

  private stop(status: Status, error?: Error): void {
    this.running?.abort();
    this.running = null;
    this.status = status;
    this.error = error?.message ?? null;
    this.canRetry = error instanceof WorkerLost;
    this.progress = undefined;
    this.onChange();
  }
}

import { Signal } from "@lumino/signaling";
import type { WorkerClient } from "../worker/client.js";

/** The exact values under the pointer in the large view. The worker has the arrays, so it is asked, one place at a time. */
export class Readout {
  /** Apart from the model's, so that a moving pointer redraws nothing else. */
  readonly changed = new Signal<this, void>(this);
  fields: Record<string, string> | undefined;
  private at: [number, number] | null = null;
  private isAsking = false;

  constructor(private readonly worker: WorkerClient) {}

  pointAt(at: [x: number, y: number] | null): void {
    this.at = at;
    void this.refresh();
  }

  /** Asks again, as after a new figure. */
  async refresh(): Promise<void> {
    if (this.isAsking) return;
    const { at } = this;
    this.isAsking = true;
    // The preview reports a worker that has failed.
    const answer = at && (await this.worker.run({ kind: "probe", at }).catch(() => undefined));
    this.isAsking = false;
    this.fields = answer?.readout;
    this.changed.emit();
    if (this.at !== at) await this.refresh();
  }
}

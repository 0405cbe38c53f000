import { backendNamed, mostArenas } from "../backends/choice.js";
import type { Plan } from "../plan/plan.js";
import { Geometry } from "../problem/geometry.js";
import { Workspace } from "../tile/workspace.js";

/** Enough for every thread to keep its idle arenas and its shared one. */
const PLENTY = 40;

export function areArenasScarce(): boolean {
  return mostArenas() < PLENTY;
}

let holder: Lease | undefined;

/** One job's workspace on one thread. Where arenas are scarce, the thread's jobs take turns with one, between tiles. */
export class Lease {
  private held?: Workspace;

  constructor(
    private readonly plan: Plan,
    private readonly isScarce: boolean,
    private readonly geometry = new Geometry(plan),
  ) {}

  /** It lasts until another job computes a tile. */
  get space(): Workspace {
    if (this.held) return this.held;
    if (this.isScarce) {
      holder?.close();
      holder = this;
    }
    this.held = new Workspace(this.plan, backendNamed(this.plan.backend).open(this.plan, this.geometry));
    return this.held;
  }

  close(): void {
    this.held?.close();
    this.held = undefined;
    if (holder === this) holder = undefined;
  }
}

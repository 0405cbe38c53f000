import type { Arena } from "./arena.js";

/** WebAssembly memory cannot shrink, so the arenas that are kept for later calls are few, and have this much in all. */
const MOST_IDLE = 3;
const MOST_IDLE_BYTES = 96 * 2 ** 20;

/** Keeps arenas from one call to the next. */
export class ArenaPool<Kind extends Arena> {
  private readonly idle: Kind[] = [];

  constructor(private readonly make: () => Kind) {}

  /**
   * An empty arena. It belongs to the caller until `release`, so nested and concurrent calls never share one, and
   * an interrupted call, whose `finally` does not run, leaves only garbage behind.
   */
  acquire(): Kind {
    return this.idle.pop()?.clear() ?? this.make();
  }

  release(arena: Kind): void {
    const { idle } = this;
    if (arena.f64.byteLength > MOST_IDLE_BYTES || idle.includes(arena)) return;
    idle.push(arena);
    const bytes = () => idle.reduce((sum, { f64 }) => sum + f64.byteLength, 0);
    while (idle.length > MOST_IDLE || bytes() > MOST_IDLE_BYTES) idle.shift();
  }
}

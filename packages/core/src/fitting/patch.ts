// The long vectors of a fit. They lie in an arena, where the loops can reach them and no collector has to.
import { defaultBackend } from "../engine/backends/choice.js";
import { type Address, offsetBy } from "../engine/backends/common/address.js";
import type { FitLoops } from "../engine/backends/common/fit-loops.js";
import { ReportedError } from "../validation/errors.js";
import { call, reportOf, say } from "../validation/messages.js";

/** A vector that is 0 outside one stretch, as a narrow line is in a long spectrum. It runs `from` up to, but without, `to`. */
export class Patch {
  constructor(
    readonly space: Space,
    readonly from: number,
    readonly to: number,
    readonly room: Room,
  ) {}

  get length(): number {
    return this.to - this.from;
  }

  /** A view of the stretch, which lasts until another patch is made. */
  get data(): Float64Array {
    return this.space.loops.arena.doubles(this.room.start, this.length);
  }

  addressOf(entry: number): Address {
    return offsetBy(this.room.start, entry - this.from);
  }

  dot(other: Patch): number {
    const from = Math.max(this.from, other.from);
    const count = Math.min(this.to, other.to) - from;
    return count > 0 ? this.space.loops.routines.dotVectors(this.addressOf(from), other.addressOf(from), count) : 0;
  }

  norm(): number {
    return Math.sqrt(this.dot(this));
  }

  /** Adds factor · other, whose stretch this one covers. */
  add(other: Patch, factor: number): this {
    const { from, room, length } = other;
    if (factor !== 0 && length > 0)
      this.space.loops.routines.addScaled(this.addressOf(from), room.start, length, factor);
    return this;
  }

  copy(): Patch {
    const copy = this.space.blank(this.from, this.to);
    const { start } = this.room;
    this.space.loops.arena.f64.copyWithin(copy.room.start, start, start + this.length);
    return copy;
  }

  /** The same vector over a stretch that covers `other` too. It is this one if that does already. */
  widened(other: Patch): Patch {
    return other.from >= this.from && other.to <= this.to ? this : this.space.zerosOver([this, other]).add(this, 1);
  }
}

interface Room {
  readonly start: Address;
  readonly size: number;
}

/** An arena cannot grow much past this. */
const MOST_DOUBLES = 3 * 2 ** 27;

export class Space {
  /** In the order in which they were made. */
  private patches: Patch[] = [];
  private free: Room[] = [];
  private longest = 0;
  private taken = 0;

  constructor(readonly loops: FitLoops) {}

  /** Gives up every patch, for others of at most this length. */
  clear(longest: number): void {
    [this.patches, this.free, this.longest, this.taken] = [[], [], longest, 0];
    this.loops.arena.clear();
  }

  /** A patch of arbitrary contents. */
  blank(from: number, to: number): Patch {
    // Rooms come in few sizes, so that one that is given up soon serves again.
    const size = Math.min(2 ** (32 - Math.clz32((to - from) | 63)), this.longest);
    let index = this.free.length - 1;
    while (index >= 0 && this.free[index].size !== size) index--;
    const room = index < 0 ? this.newRoom(size) : this.free[index];
    if (index >= 0) this.free.copyWithin(index, index + 1).pop();
    const patch = new Patch(this, from, to, room);
    this.patches.push(patch);
    return patch;
  }

  private newRoom(size: number): Room {
    this.taken += size;
    if (this.taken <= MOST_DOUBLES) return { start: this.loops.arena.allocate(size), size };
    const remedies = [say`bin the data first, with ${call("rebin")}`, "fit fewer parameters at a time"];
    throw new ReportedError(reportOf("too-large", "the fit needs more than 3 GiB of working memory", remedies));
  }

  /** A copy of values for all the samples. */
  store(values: Float64Array): Patch {
    const patch = this.blank(0, values.length);
    patch.data.set(values);
    return patch;
  }

  /** Zeros over the shortest stretch that covers all of `patches`. */
  zerosOver(patches: readonly Patch[]): Patch {
    const filled = patches.filter(({ length }) => length > 0);
    if (filled.length === 0) return this.blank(0, 0);
    const zeros = this.blank(Math.min(...filled.map(({ from }) => from)), Math.max(...filled.map(({ to }) => to)));
    zeros.data.fill(0);
    return zeros;
  }

  /** The present moment, for `release`. */
  mark(): number {
    return this.patches.length;
  }

  /** Gives up the patches that were made since the mark, but for those `kept`. Later marks are void. */
  release(mark: number, kept: readonly Patch[] = []): void {
    const { patches } = this;
    let next = mark;
    for (let i = mark; i < patches.length; i++) {
      if (kept.includes(patches[i])) patches[next++] = patches[i];
      else this.free.push(patches[i].room);
    }
    while (patches.length > next) patches.pop();
  }
}

export function withSpace<Result>(action: (space: Space) => Result): Result {
  const loops = defaultBackend().fitLoops();
  try {
    return action(new Space(loops));
  } finally {
    loops.close();
  }
}

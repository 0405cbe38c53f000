const NONE = new Float64Array(0);

/** Consecutive samples, some of which may lie beyond the data's ends. Those within are a view, and are copied only once. */
export class Run {
  readonly length: number;
  private readonly parts: Float64Array[];

  /** The samples `first` to `last` of `inside`, with `outside` giving those that it lacks. */
  constructor(inside: Float64Array, first: number, last: number, outside: (i: number) => number) {
    const beyond = (from: number, to: number) =>
      to < from ? NONE : new Float64Array(to - from + 1).map((_, i) => outside(from + i));
    this.length = last - first + 1;
    this.parts = [
      beyond(first, Math.min(last, -1)),
      inside.subarray(Math.max(first, 0), Math.max(last + 1, 0)),
      beyond(Math.max(first, inside.length), last),
    ];
  }

  copyTo(target: Float64Array, offset: number): void {
    let at = offset;
    for (const part of this.parts) {
      target.set(part, at);
      at += part.length;
    }
  }

  /** It may be a view of the data. */
  toArray(): Float64Array {
    if (this.parts[1].length === this.length) return this.parts[1];
    const joined = new Float64Array(this.length);
    this.copyTo(joined, 0);
    return joined;
  }
}

/** Consecutive samples, some of which may lie beyond the data's ends. Those within are a view, and are copied only once. */
export class Padded {
  readonly length: number;
  private readonly parts: [number[], Float64Array, number[]];

  /**
   * The samples `first` to `last` of `inside`, with `outside` giving those that it lacks. They are all yet to be
   * multiplied by `scale`.
   */
  constructor(
    inside: Float64Array,
    first: number,
    last: number,
    outside: (i: number) => number,
    readonly scale = 1,
  ) {
    const beyond = (from: number, to: number) => {
      const part: number[] = [];
      for (let i = from; i <= to; i++) part.push(outside(i));
      return part;
    };
    this.length = last - first + 1;
    this.parts = [
      beyond(first, Math.min(last, -1)),
      inside.subarray(Math.max(first, 0), Math.max(last + 1, 0)),
      beyond(Math.max(first, inside.length), last),
    ];
  }

  /** Copies them unscaled. */
  copyTo(target: Float64Array): void {
    let at = 0;
    for (const part of this.parts) {
      target.set(part, at);
      at += part.length;
    }
  }

  /** The scaled samples. They may be a view of the data. */
  toArray(): Float64Array {
    if (this.parts[1].length === this.length && this.scale === 1) return this.parts[1];
    const joined = new Float64Array(this.length);
    this.copyTo(joined);
    for (let i = 0; i < joined.length; i++) joined[i] *= this.scale;
    return joined;
  }
}

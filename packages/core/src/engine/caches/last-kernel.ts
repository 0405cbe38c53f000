/** One kernel is often applied to many arrays, so each thread keeps what it last worked out from one. */
export class LastKernel<Value> {
  private last?: { key: string; taps: Float64Array; value: Value };

  /** The value that was kept, if it was for this key and equal taps. */
  recall(key: string, taps: Float64Array): Value | undefined {
    const { last } = this;
    if (last?.key !== key || last.taps.length !== taps.length) return undefined;
    for (let i = 0; i < taps.length; i++) if (taps[i] !== last.taps[i]) return undefined;
    return last.value;
  }

  keep(key: string, taps: Float64Array, value: Value): void {
    this.last = { key, taps: taps.slice(), value };
  }
}

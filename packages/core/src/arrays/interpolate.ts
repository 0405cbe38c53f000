/** The straight lines through the points (x, y), as a function that is level past both ends. x rises or falls. */
export function linearThrough(x: ArrayLike<number>, y: ArrayLike<number>): (at: number) => number {
  const last = x.length - 1;
  const sign = x[last] < x[0] ? -1 : 1;
  return (at) => {
    if (!(sign * (at - x[0]) > 0)) return y[0];
    if (sign * (at - x[last]) >= 0) return y[last];
    let [low, high] = [0, last];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (sign * (at - x[middle]) >= 0) low = middle;
      else high = middle;
    }
    return y[low] + ((y[high] - y[low]) * (at - x[low])) / (x[high] - x[low]);
  };
}

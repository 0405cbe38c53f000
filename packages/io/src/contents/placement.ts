/** The first value and the step, where the values are evenly spaced to within `slack` steps. Otherwise `first` is NaN. */
export function progressionOf(values: Float64Array, slack = 1e-6): { first: number; step: number } {
  const first = values[0];
  const step = (values[values.length - 1] - first) / (values.length - 1) || 1;
  for (let i = 0; i < values.length; i++)
    if (!(Math.abs(first + i * step - values[i]) <= slack * Math.abs(step))) return { first: Number.NaN, step: 1 };
  return { first, step };
}

// A long table's series, each smoothed on its own coordinates, as pandas' `groupby` would.
import type { FloatArray, NdArray } from "@nanvolve/core";
import {
  ArgumentError,
  counting,
  type Inputs,
  type Labels,
  option,
  resultTypeOf,
  type Smoothed,
  say,
  toView,
  WHOLE_AXIS,
  withBlockScope,
  withWarnings,
} from "@nanvolve/core/internal";
import { type Planner, type Work, withHistoryOf } from "./work.js";

/** `series` has the rows of each. */
export function bySeries(planner: Planner, series: number[][]): Planner {
  return (labels, options, isPlain) => {
    const labelsOf = (rows: number[]): Labels => {
      const x =
        labels.axisInfo[0].kind === "index"
          ? counting(rows.length)
          : Float64Array.from(rows, (row) => labels.coords[0][row]);
      return { ...labels, shape: [rows.length], coords: [x] };
    };
    // The longest speaks for all, in warnings and in the history.
    const longest = labelsOf(series.reduce((best, rows) => (rows.length > best.length ? rows : best)));
    const lead = planner(longest, options, isPlain);
    if (lead.outputs[0] !== longest.shape[0])
      throw new ArgumentError(
        "by",
        undefined,
        "keeps a table's rows, which this call would change",
        say`leave out ${option("mode")}`,
      );
    const works = withWarnings(
      () => {},
      () => series.map((rows) => planner(labelsOf(rows), options, isPlain)),
    );
    return {
      labels(source) {
        const { unit, history, correlation } = withHistoryOf(source, longest, lead.labels(longest));
        return { ...source, unit, history, correlation };
      },
      outputs: labels.shape,
      axes: [0],
      gives: lead.gives,
      halo: () => [WHOLE_AXIS],
      run: (block) =>
        withBlockScope({ blocks: 1, roomFor: () => undefined }, () => runEach(works, series, block, lead.gives)),
    };
  };
}

function runEach(works: Work[], series: number[][], block: Inputs, gives: Work["gives"]): Smoothed {
  const { shape } = block.values;
  const blank = (): NdArray => ({ data: new (resultTypeOf(block.values))(shape[0]).fill(Number.NaN), shape });
  const whole: Smoothed = { ...blank(), ...Object.fromEntries(gives.map((name) => [name, blank()])) };
  series.forEach((rows, index) => {
    const own = Object.entries(block).map(([name, view]) => {
      const data = new (resultTypeOf(view))(rows.length);
      for (let i = 0; i < rows.length; i++) data[i] = view.data[view.offset + rows[i] * view.stride[0]];
      return [name, toView(data, name)];
    });
    const result = works[index].run(Object.fromEntries(own), [0], () => {});
    scatter(result.data, rows, whole.data);
    for (const name of gives) if (result[name]) scatter(result[name].data, rows, (whole[name] as NdArray).data);
  });
  return whole;
}

function scatter(values: FloatArray, rows: number[], target: FloatArray): void {
  for (let i = 0; i < rows.length; i++) target[rows[i]] = values[i];
}

// A long table's series, each smoothed on its own coordinates, as pandas' `groupby` would.
import {
  ArgumentError,
  counting,
  type Labels,
  option,
  runEachSeries,
  say,
  WHOLE_AXIS,
  withBlockScope,
  withWarnings,
} from "@nanvolve/core/internal";
import { type Planner, withHistoryOf } from "./work.js";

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
    const each = withWarnings(
      () => {},
      () => series.map((rows) => ({ line: 0, rows, run: planner(labelsOf(rows), options, isPlain).run })),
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
      run: (block, _, onProgress) =>
        withBlockScope({ blocks: 1, roomFor: () => undefined }, () =>
          runEachSeries(each, block, lead.gives, onProgress),
        ),
    };
  };
}

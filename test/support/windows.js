// The statistics of `smooth`, as a list of each window's samples.
import { positionsOf, sum } from "./arrays.js";

const modulo = (i, n) => ((i % n) + n) % n;
const FOLDS = {
  extend: (i, n) => Math.min(Math.max(i, 0), n - 1),
  wrap: modulo,
  reflect: (i, n) => Math.min(modulo(i, 2 * n), modulo(-1 - i, 2 * n)),
  mirror: (i, n) => (n === 1 ? 0 : Math.min(modulo(i, 2 * n - 2), modulo(-i, 2 * n - 2))),
};

export function quantileOf(values, quantile) {
  const sorted = Float64Array.from(values).sort();
  const place = quantile * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low === high ? low : low * (1 - (place % 1)) + high * (place % 1);
}

/** `members` are pairs of a value and its weight. */
export function reduce(statistic, members) {
  if (members.length === 0) return NaN;
  const quantile = { min: 0, median: 0.5, max: 1 }[statistic] ?? statistic;
  if (typeof quantile === "number")
    return quantileOf(
      members.map(([y]) => y),
      quantile,
    );
  const total = (term) => sum(members.map(([y, w]) => w * term(y, w)));
  const weight = total(() => 1);
  if (statistic !== "std") return total((y) => y) / (statistic === "mean" ? weight : 1);
  const origin = members[0][0];
  const mean = total((y) => y - origin) / weight;
  if (members.length === 1) return NaN;
  return Math.sqrt(total((y) => (y - origin - mean) ** 2) / (weight - total((_, w) => w) / weight));
}

/**
 * `along[axis](i)` lists pairs of an index and its weight, for output i. An index outside the axis follows `boundary`.
 * An axis with no such function is left alone. `weightAt` takes the offsets from the output and the sample's flat index.
 */
export function naiveStatistic({ data, shape }, statistic, along, { boundary = "ignore", gaps, weightAt } = {}) {
  const outputs = positionsOf(shape).map((at, own) => {
    if (gaps !== "fill" && Number.isNaN(data[own])) return NaN;
    const lists = at.map((i, axis) => along[axis]?.(i) ?? [[i, 1]]);
    const members = [];
    for (const picks of positionsOf(lists.map(({ length }) => length))) {
      const indices = picks.map((pick, axis) => lists[axis][pick][0]);
      const isOutside = indices.some((i, axis) => i < 0 || i >= shape[axis]);
      if (isOutside && boundary === "none") return 0;
      const flat = indices.reduce((head, i, axis) => head * shape[axis] + (FOLDS[boundary]?.(i, shape[axis]) ?? i), 0);
      const value = isOutside && !FOLDS[boundary] ? (boundary === "fill" ? 0 : NaN) : data[flat];
      const extra =
        weightAt?.(
          indices.map((i, axis) => i - at[axis]),
          flat,
        ) ?? 1;
      const weight = picks.reduce((product, pick, axis) => product * lists[axis][pick][1], extra);
      if (!Number.isNaN(value) && weight > 0) members.push([value, weight]);
    }
    return reduce(statistic, members);
  });
  return { data: Float64Array.from(outputs), shape };
}

/** The weight in a box of a sample `d` after the output. */
export function shareOf(statistic, width, align, step = 1) {
  if (align === "trailing") return (d) => Number(d <= 0 && d > -width);
  if (statistic !== "sum" && statistic !== "std") return (d) => Number(Math.abs(d) <= width / 2);
  return (d) => Math.max(0, Math.min(d + step / 2, width / 2) - Math.max(d - step / 2, -width / 2)) / step;
}

export const onGrid = (share, reach) => (i) =>
  Array.from({ length: 2 * reach + 1 }, (_, k) => [i + k - reach, share(k - reach)]).filter(([, weight]) => weight > 0);

export const atPositions = (share, x) => (i) =>
  Array.from(x, (own, j) => [j, share(own - x[i])]).filter(([, weight]) => weight > 0);
